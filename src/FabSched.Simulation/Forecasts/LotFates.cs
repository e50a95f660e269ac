using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Forecasts;

/// <summary>
/// What becomes of the state's lots in one future. It runs the future on past its horizon until each lot is settled, so that a chance
/// of being late does not depend on how many days were asked for.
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
        finishDays = [.. start.Lots.Select(_ => Future.Never)];
        dueDays = start.Lots.All(lot => lot.HasDates) ? [] : [.. start.Lots.Select(lot => (float)(lot.DueSeconds / Duration.Day))];
        priorities = new int[start.Lots.Count];
        foreach (Lot lot in Unfinished())
        {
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

    public static bool MayBeScrapped(Product product) => product.Steps.Any(step => step.ScrapChance > 0 || step.WaferLossChance > 0);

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
    /// <param name="lotDays">Bounds the work: the sum of each day's WIP, from the first day on.</param>
    /// <param name="cancellation">Stops it.</param>
    public Future Settle(Future future, double lotDays, CancellationToken cancellation)
    {
        (Dictionary<int, string> stuck, bool[] mayNotFinish) = (Stuck(), MayNotFinish());
        lotDays -= future.Wip.Sum(wip => (double)wip);
        for (int day = (int)Days(floor.Now) + 1; day <= ForecastSettings.MaximumDays && lotDays > 0 && Unfinished().Any(IsOpen); day++)
        {
            cancellation.ThrowIfCancellationRequested();
            engine.RunUntil(Math.Max(floor.Now, begin + day * Duration.Day));
            lotDays -= floor.Wip;
            mayNotFinish = MayNotFinish();
            stuck = mayNotFinish.Contains(true) ? Stuck() : stuck;
        }

        Lot[] guessed = [.. Unfinished().Where(lot => !stuck.ContainsKey(lot.Id) && MayBeOnTime(lot))];
        Project(guessed);
        overruns.AddRange(
            from lot in Unfinished()
            where IsInFirstWindow(lot) && (stuck.ContainsKey(lot.Id) || FreeFrom(lot) > lot.QueueTimeDeadline)
            select lot.Id);
        return future with
        {
            FinishDays = finishDays,
            Overruns = [.. overruns],
            Scrapped = [.. scrapped.Order()],
            DueDays = dueDays,
            Projected = [.. guessed.Select(lot => lot.Id)],
            DeadEnds = [.. stuck.GroupBy(lot => lot.Value, lot => lot.Key).Select(lots => new DeadEnd(lots.Key, [.. lots]))],
        };

        bool IsOpen(Lot lot) => !stuck.ContainsKey(lot.Id) && (MayBeOnTime(lot) || mayNotFinish[floor.Steps[lot.Step].Product]
            || (IsInFirstWindow(lot) && FreeFrom(lot) <= lot.QueueTimeDeadline));
    }

    private float Days(double time) => (float)((time - begin) / Duration.Day);

    /// <summary>Without those that the state itself shows to be stuck.</summary>
    private IEnumerable<Lot> Unfinished() => floor.LotsInFab().Where(lot => lot.Id < finishDays.Length && lot.Arrival < Lot.Never);

    private Dictionary<int, string> Stuck() => deadEnds.Find(finishDays.Length);

    /// <summary>By product: whether a lot that is already late must be followed to its end, since it may never finish.</summary>
    private bool[] MayNotFinish() =>
    [
        .. deadEnds.MayLieAhead(begin + ForecastSettings.MaximumDays * Duration.Day)
            .Zip(floor.Tables.Fab.Definition.Products, (mayStop, product) => mayStop || MayBeScrapped(product)),
    ];

    private double FreeFrom(in Lot lot) => lot.Phase == LotPhase.OnHold ? lot.Arrival : floor.Now;

    private bool MayBeOnTime(Lot lot) => FreeFrom(lot) <= lot.Due;

    private bool IsInFirstWindow(in Lot lot) =>
        lot.QueueTimeStep != Step.None && deadlines.TryGetValue(lot.Id, out double deadline) && deadline == lot.QueueTimeDeadline;

    /// <summary>
    /// A lot that is still open goes on at the pace of the lots of its priority. Its own pace is mostly luck, and tells only once it
    /// has been held up for months.
    /// </summary>
    private void Project(Lot[] lots)
    {
        if (lots is [])
        {
            return;
        }

        double RawDays(int step, int wafers) => floor.Steps[step].Remaining.For(wafers) / Duration.Day;
        Dictionary<int, double> left = Unfinished().ToDictionary(lot => lot.Id, lot => RawDays(lot.Step, lot.Wafers));
        (double Days, double RawDays) Progress(int id)
        {
            LotState lot = start.Lots[id];
            double free = Math.Min(finishDays[id], Days(floor.Now)) - Math.Max(0, lot.HoldUntilSeconds ?? 0) / Duration.Day;
            double done = RawDays(floor.Tables.Routes.FirstStep[lot.Product] + lot.Step, lot.Wafers) - left.GetValueOrDefault(id);
            return (Math.Max(0, free), Math.Max(0, done));
        }

        ILookup<int, (double Days, double RawDays)> byPriority = Enumerable.Range(0, finishDays.Length)
            .Where(id => finishDays[id] < Future.Never || left.ContainsKey(id)).ToLookup(id => priorities[id], Progress);
        Dictionary<int, double> paces = byPriority.ToDictionary(
            alike => alike.Key, alike => alike.Sum(lot => lot.RawDays) is > 0 and var raw ? alike.Sum(lot => lot.Days) / raw : 1);
        foreach (Lot lot in lots)
        {
            const double OthersRawDays = 100;
            (double days, double rawDays) = Progress(lot.Id);
            double pace = Math.Max(1, (days + OthersRawDays * paces[lot.Priority]) / (rawDays + OthersRawDays));
            finishDays[lot.Id] = (float)(Days(FreeFrom(lot) + Duration.Minute) + left[lot.Id] * pace);
        }
    }
}
