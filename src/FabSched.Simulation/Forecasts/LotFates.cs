using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Forecasts;

/// <summary>
/// What becomes of the state's lots in one future. It runs the future on past its horizon until each lot is settled, so that a chance
/// of being late does not depend on how many days were asked for. <see cref="Following"/> says which futures may stop sooner.
/// </summary>
internal sealed class LotFates
{
    private readonly EventLoop engine;
    private readonly Floor floor;
    private readonly ForecastStart start;
    private readonly DeadEnds deadEnds;
    private readonly double begin;
    private readonly float[] finishDays;
    private readonly float[] dueDays;

    /// <summary>As they are in this future, which may have drawn them or expedited a lot.</summary>
    private readonly int[] priorities;
    private readonly List<int> overruns = [];
    private readonly List<int> scrapped = [];

    /// <summary>The deadlines of the windows that are open in the state and have not closed since.</summary>
    private readonly Dictionary<int, double> deadlines = [];

    /// <summary>The engine stands at the forecast's start.</summary>
    public LotFates(EventLoop engine, ForecastStart start, int[][] lastOrders)
    {
        (this.engine, floor, this.start, begin) = (engine, engine.Floor, start, engine.Floor.Now);
        deadEnds = new(engine, lastOrders);
        (finishDays, priorities) = (new float[start.Lots.Count], new int[start.Lots.Count]);
        Array.Fill(finishDays, Future.Never);
        dueDays = start.Lots.All(lot => lot.HasDates) ? [] : [.. start.Lots.Select(lot => (float)(lot.DueSeconds / Duration.Day))];
        foreach (int slot in Unfinished())
        {
            ref Lot lot = ref floor.Lots[slot];
            priorities[lot.Id] = lot.Priority;
            if (lot.Id < dueDays.Length)
            {
                dueDays[lot.Id] = Days(lot.Due);
            }

            if (start.Lots[lot.Id].QueueTimeDeadlineSeconds is not null)
            {
                deadlines[lot.Id] = lot.QueueTimeDeadline;
            }
        }
    }

    public void IsScrapped(in Lot lot)
    {
        if (lot.Id < finishDays.Length)
        {
            scrapped.Add(lot.Id);
        }
    }

    public void Finishes(in Lot lot)
    {
        if (lot.Id < finishDays.Length)
        {
            finishDays[lot.Id] = Days(floor.Now);
        }
    }

    public void ClosesWindow(in Lot lot)
    {
        if (IsInFirstWindow(lot) && deadlines.Remove(lot.Id) && floor.Now > lot.QueueTimeDeadline)
        {
            overruns.Add(lot.Id);
        }
    }

    /// <summary>Runs on from the horizon, a day at a time, and adds what it finds to the future.</summary>
    /// <param name="future">As far as the horizon.</param>
    /// <param name="reach">How far to go.</param>
    /// <param name="newLots">A future that is followed waits for these too.</param>
    /// <param name="cancellation">Stops it.</param>
    public Future Settle(Future future, Reach reach, NewLotFates newLots, CancellationToken cancellation)
    {
        (Dictionary<int, string> stuck, bool[] mayNotFinish) = (deadEnds.Find(), MayNotFinish());
        double lotDays = reach.LotDays - future.Wip.Sum(wip => (double)wip);
        for (int day = (int)Days(floor.Now) + 1; day <= ForecastSettings.MaximumDays && lotDays > 0 && AnyIsOpen(); day++)
        {
            cancellation.ThrowIfCancellationRequested();
            engine.RunUntil(Math.Max(floor.Now, begin + day * Duration.Day));
            lotDays -= floor.Wip;
            mayNotFinish = MayNotFinish();
            stuck = mayNotFinish.Contains(true) ? deadEnds.Find() : stuck;
        }

        List<int> unfinished = Unfinished();
        int[] guessed = Project(unfinished, slot => !stuck.ContainsKey(floor.Lots[slot].Id) && MayBeOnTime(floor.Lots[slot]));
        overruns.AddRange(unfinished.Where(slot => WillOverrun(floor.Lots[slot])).Select(slot => floor.Lots[slot].Id));
        return newLots.AddTo(future, reach.IsFollowed) with
        {
            FinishDays = finishDays,
            Overruns = [.. overruns],
            Scrapped = [.. scrapped.Order()],
            DueDays = dueDays,
            Projected = guessed,
            IsCut = reach is { IsFollowed: false, LotDays: > 0 } && guessed.Length > 0,
            Days = Days(floor.Now),
            DeadEnds =
            [
                .. stuck.Where(lot => lot.Key < finishDays.Length).GroupBy(lot => lot.Value, lot => lot.Key)
                    .Select(lots => new DeadEnd(lots.Key, [.. lots])),
            ],
        };

        bool AnyIsOpen()
        {
            for (int slot = 0; slot < floor.SlotsUsed; slot++)
            {
                ref Lot lot = ref floor.Lots[slot];
                if (lot.Phase != LotPhase.Vacant && lot.Arrival < Lot.Never && IsOpen(lot) && !stuck.ContainsKey(lot.Id))
                {
                    return true;
                }
            }

            return reach.IsFollowed && newLots.HasQuoteToStart;
        }

        bool IsOpen(in Lot lot) => lot.Id >= finishDays.Length
            ? reach.IsFollowed && newLots.IsOpen(lot)
            : (reach.IsFollowed && (MayBeOnTime(lot) || reach.Named.Contains(lot.Id))) || mayNotFinish[floor.Steps[lot.Step].Product]
                || (IsInFirstWindow(lot) && FreeFrom(lot) <= lot.QueueTimeDeadline);

        bool WillOverrun(in Lot lot) => IsInFirstWindow(lot) && (stuck.ContainsKey(lot.Id) || FreeFrom(lot) > lot.QueueTimeDeadline);
    }

    private float Days(double time) => (float)((time - begin) / Duration.Day);

    /// <summary>The slots of the state's lots that are in the fab, without those that the state itself shows to be stuck.</summary>
    private List<int> Unfinished()
    {
        List<int> slots = new(finishDays.Length);
        for (int slot = 0; slot < floor.SlotsUsed; slot++)
        {
            ref Lot lot = ref floor.Lots[slot];
            if (lot.Phase != LotPhase.Vacant && lot.Id < finishDays.Length && lot.Arrival < Lot.Never)
            {
                slots.Add(slot);
            }
        }

        return slots;
    }

    /// <summary>By product: whether a lot that is already late must be followed to its end, since it may never finish.</summary>
    private bool[] MayNotFinish() =>
    [
        .. deadEnds.MayLieAhead(begin + ForecastSettings.MaximumDays * Duration.Day)
            .Zip(start.MayBeScrapped, (mayStop, mayBeScrapped) => mayStop || mayBeScrapped),
    ];

    private double FreeFrom(in Lot lot) => lot.Phase == LotPhase.OnHold ? lot.Arrival : floor.Now;

    private bool MayBeOnTime(in Lot lot) => FreeFrom(lot) <= lot.Due;

    private bool IsInFirstWindow(in Lot lot) =>
        lot.QueueTimeStep != Step.None && deadlines.TryGetValue(lot.Id, out double deadline) && deadline == lot.QueueTimeDeadline;

    private double RawDays(int step, int wafers) => floor.Steps[step].Remaining.For(wafers) / Duration.Day;

    /// <summary>
    /// A lot that is still open goes on at the pace of the lots of its priority. Its own pace is mostly luck, and tells only once it
    /// has been held up for months. Returns the serial numbers of those lots, in ascending order.
    /// </summary>
    private int[] Project(List<int> unfinished, Predicate<int> isOpen)
    {
        const double OthersRawDays = 100;
        double?[] left = new double?[finishDays.Length];
        unfinished.ForEach(slot => left[floor.Lots[slot].Id] = RawDays(floor.Lots[slot].Step, floor.Lots[slot].Wafers));
        (double Days, double RawDays)[] progress = new (double, double)[finishDays.Length];
        Dictionary<int, (double Days, double RawDays)> byPriority = [];
        for (int id = 0; id < finishDays.Length; id++)
        {
            if (finishDays[id] < Future.Never || left[id] is not null)
            {
                LotState lot = start.Lots[id];
                double free = Math.Min(finishDays[id], Days(floor.Now)) - Math.Max(0, lot.HoldUntilSeconds ?? 0) / Duration.Day;
                double done = RawDays(floor.Tables.Routes.FirstStep[lot.Product] + lot.Step, lot.Wafers) - left[id].GetValueOrDefault();
                progress[id] = (Math.Max(0, free), Math.Max(0, done));
                (double days, double rawDays) = byPriority.GetValueOrDefault(priorities[id]);
                byPriority[priorities[id]] = (days + progress[id].Days, rawDays + progress[id].RawDays);
            }
        }

        List<int> open = [];
        foreach (int slot in unfinished.FindAll(isOpen))
        {
            ref Lot lot = ref floor.Lots[slot];
            (var own, var alike) = (progress[lot.Id], byPriority[priorities[lot.Id]]);
            double usual = alike.RawDays > 0 ? alike.Days / alike.RawDays : 1;
            double pace = Math.Max(1, (own.Days + OthersRawDays * usual) / (own.RawDays + OthersRawDays));
            finishDays[lot.Id] = (float)(Days(FreeFrom(lot) + Duration.Minute) + left[lot.Id]!.Value * pace);
            open.Add(lot.Id);
        }

        open.Sort();
        return [.. open];
    }
}
