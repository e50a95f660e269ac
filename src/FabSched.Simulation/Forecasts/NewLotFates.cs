using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.WhatIfs;

namespace FabSched.Simulation.Forecasts;

/// <summary>What becomes of one future's new starts within the horizon, and of its quoted orders. It also adds up what is due.</summary>
internal sealed class NewLotFates
{
    /// <summary>A new start is followed until it has had this many times its raw process time, and twice its allowance.</summary>
    private const double MostXFactor = 20;

    private readonly Floor floor;
    private readonly ChangedOrders? orders;
    private readonly double begin, end;
    private readonly int firstId;
    private readonly StartsTally[] starts;
    private readonly QuoteFate[] quotes;

    /// <summary>By quote: the lots that have yet to start, and those that have yet to leave the fab.</summary>
    private readonly int[] unstarted, left;
    private readonly int[] dueWafers;

    /// <param name="floor">It stands at the forecast's start.</param>
    /// <param name="orders">Those of a what-if.</param>
    /// <param name="settings">They give the horizon.</param>
    public NewLotFates(Floor floor, ChangedOrders? orders, ForecastSettings settings)
    {
        (this.floor, this.orders, begin, end, firstId) = (floor, orders, floor.Now, floor.Now + settings.Days * Duration.Day, floor.Wip);
        starts = new StartsTally[floor.Tables.Routes.FirstStep.Length];
        quotes = new QuoteFate[orders?.Quotes.Count ?? 0];
        unstarted = [.. quotes.Select((_, quote) => orders!.LotsOf(quote))];
        left = [.. unstarted];
        dueWafers = new int[settings.WeekCount * starts.Length];
        for (int slot = 0; slot < floor.SlotsUsed; slot++)
        {
            AddDue(floor.Lots[slot]);
        }
    }

    public bool HasQuoteToStart => Array.Exists(unstarted, lots => lots > 0);

    public void Starts(in Lot lot)
    {
        AddDue(lot);
        if (QuoteOf(lot) is { } quote)
        {
            unstarted[quote]--;
        }
        else if (IsCounted(lot))
        {
            ref StartsTally tally = ref starts[ProductOf(lot)];
            (tally.Lots, tally.Wafers) = (tally.Lots + 1, tally.Wafers + lot.Wafers);
        }
    }

    public void Leaves(in Lot lot, bool isScrap)
    {
        if (QuoteOf(lot) is { } quote)
        {
            left[quote]--;
            quotes[quote] = isScrap ? quotes[quote] : new((float)((floor.Now - begin) / Duration.Day), quotes[quote].Wafers + lot.Wafers);
        }
        else if (IsCounted(lot) && !isScrap)
        {
            ref StartsTally tally = ref Time(lot);
            if (floor.Now <= lot.Due)
            {
                (tally.OnTimeLots, tally.OnTimeWafers) = (tally.OnTimeLots + 1, tally.OnTimeWafers + lot.Wafers);
            }
        }
    }

    /// <summary>Whether the future must go on for the sake of this lot in the fab.</summary>
    public bool IsOpen(in Lot lot) => QuoteOf(lot) is not null || (IsCounted(lot) && floor.Now - lot.Release
        < Math.Max(2 * (lot.Due - lot.Release), MostXFactor * floor.Tables.Routes.RawProcessSeconds(ProductOf(lot), lot.Wafers)));

    /// <summary>Call it once, when the future has stopped.</summary>
    public Future AddTo(Future future, bool wasFollowed)
    {
        foreach (Lot lot in wasFollowed ? floor.LotsInFab().Where(lot => IsCounted(lot) && QuoteOf(lot) is null) : [])
        {
            Time(lot).Unfinished++;
        }

        return future with
        {
            Starts = wasFollowed ? starts : null,
            Quotes = [.. quotes.Select((own, at) => left[at] > 0 || own.Wafers == 0 ? own with { FinishDays = Future.Never } : own)],
            DueWafers = dueWafers,
        };
    }

    private ref StartsTally Time(in Lot lot)
    {
        ref StartsTally tally = ref starts[ProductOf(lot)];
        (tally.Timed, tally.CycleDays) = (tally.Timed + 1, tally.CycleDays + (floor.Now - lot.Release) / Duration.Day);
        return ref tally;
    }

    private void AddDue(in Lot lot)
    {
        if (lot.Phase != LotPhase.Vacant && lot.Due <= end)
        {
            int week = (int)Math.Max(0, Math.Ceiling((lot.Due - begin) / (7 * Duration.Day)) - 1);
            dueWafers[Math.Min(week, dueWafers.Length / starts.Length - 1) * starts.Length + ProductOf(lot)] += lot.Wafers;
        }
    }

    private int ProductOf(in Lot lot) => floor.Steps[lot.Step].Product;

    private bool IsCounted(in Lot lot) => lot.Id >= firstId && lot.Release < end;

    private int? QuoteOf(in Lot lot) => lot.Id >= firstId ? orders?.QuoteOf(lot.Order - 1) : null;
}
