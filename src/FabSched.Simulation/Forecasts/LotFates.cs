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
    private readonly List<int> overruns = [];
    private readonly List<int> scrapped = [];

    /// <summary>The deadlines of the windows that are open in the state and have not closed since.</summary>
    private readonly Dictionary<int, double> deadlines = [];

    /// <summary>By product: whether a lot that is already late must be followed to its end, since it may never finish.</summary>
    private readonly bool[] mayNotFinish;

    /// <summary>The engine stands at the forecast's start.</summary>
    public LotFates(EventLoop engine, ForecastStart start, int[][] lastOrders)
    {
        (this.engine, floor, this.start, begin) = (engine, engine.Floor, start, engine.Floor.Now);
        deadEnds = new(engine, lastOrders);
        mayNotFinish = deadEnds.MayLieAhead(begin + ForecastSettings.MaximumDays * Duration.Day);
        mayNotFinish = [.. mayNotFinish.Zip(floor.Tables.Fab.Definition.Products, (mayStop, product) => mayStop || MayBeScrapped(product))];
        finishDays = [.. start.Lots.Select(_ => Future.Never)];
        dueDays = start.Lots.All(lot => lot.HasDates) ? [] : [.. start.Lots.Select(lot => (float)(lot.DueSeconds / Duration.Day))];
        foreach (Lot lot in Unfinished())
        {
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
        Dictionary<int, string> stuck = Stuck();
        lotDays -= future.Wip.Sum(wip => (double)wip);
        for (int day = (int)Days(floor.Now) + 1; day <= ForecastSettings.MaximumDays && lotDays > 0 && Unfinished().Any(IsOpen); day++)
        {
            cancellation.ThrowIfCancellationRequested();
            engine.RunUntil(Math.Max(floor.Now, begin + day * Duration.Day));
            lotDays -= floor.Wip;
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

    private double FreeFrom(in Lot lot) => lot.Phase == LotPhase.OnHold ? lot.Arrival : floor.Now;

    private bool MayBeOnTime(Lot lot) => FreeFrom(lot) <= lot.Due;

    private bool IsInFirstWindow(in Lot lot) =>
        lot.QueueTimeStep != Step.None && deadlines.TryGetValue(lot.Id, out double deadline) && deadline == lot.QueueTimeDeadline;

    /// <summary>
    /// A lot that is still open at the limit goes on at its own pace so far, which allows for its priority. One that is still on hold has
    /// shown none, and takes that of the lots that finished.
    /// </summary>
    private void Project(Lot[] lots)
    {
        RouteTable routes = floor.Tables.Routes;
        double RawDays(LotState lot) => routes.Steps[routes.FirstStep[lot.Product] + lot.Step].Remaining.For(lot.Wafers) / Duration.Day;
        double HeldDays(int id) => Math.Max(0, start.Lots[id].HoldUntilSeconds ?? 0) / Duration.Day;

        int[] finished = [.. Enumerable.Range(0, lots.Length > 0 ? finishDays.Length : 0).Where(id => finishDays[id] < Future.Never)];
        double usualPace = finished.Sum(id => finishDays[id] - HeldDays(id)) / finished.Sum(id => RawDays(start.Lots[id]));
        foreach (Lot lot in lots)
        {
            double left = floor.Steps[lot.Step].Remaining.For(lot.Wafers) / Duration.Day;
            double pace = lot.Phase == LotPhase.OnHold ? usualPace
                : (Days(floor.Now) - HeldDays(lot.Id)) / Math.Max(0, RawDays(start.Lots[lot.Id]) - left);
            finishDays[lot.Id] = (float)Math.Min(Future.Never, Days(FreeFrom(lot) + Duration.Minute) + left * (pace > 1 ? pace : 1));
        }
    }
}
