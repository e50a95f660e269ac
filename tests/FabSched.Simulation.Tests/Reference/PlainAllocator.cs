using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Tests.Reference;

/// <summary>A job: its tool, and its lots' serial numbers in ascending order.</summary>
internal sealed record PlainJob(int Tool, int[] Lots)
{
    public override string ToString() => $"tool {Tool} takes {string.Join('+', Lots)}";
}

/// <summary>What a dispatcher does besides ordering lots. Each habit is so simple that the plain allocator needs no features.</summary>
[Flags]
internal enum Habits
{
    None = 0,
    AlwaysWaits = 1,
    AlwaysGates = 2,
    TakesLongestSetup = 4,
}

/// <summary>
/// "Decisions" of docs/fab-model.md, as slowly and plainly as it can be written. It calls none of the engine's code. The dispatcher is a
/// built-in rule with some <see cref="Habits"/>.
/// </summary>
internal sealed class PlainAllocator(FabDefinition fab, SimulationModel model, string rule, Habits habits)
{
    private const double LongestWait = 8 * Duration.Hour, Patience = 6 * Duration.Hour, Review = 30 * Duration.Minute;

    private readonly int usualPriority = fab.Orders.Select(order => (order.LotType, Lots: (long)order.Releases * order.LotsPerRelease))
        .Concat(fab.InitialLots.Select(lot => (lot.LotType, Lots: 1L)))
        .GroupBy(lots => fab.LotTypes[lots.LotType].Priority, lots => lots.Lots).MaxBy(lots => (lots.Sum(), -lots.Key))!.Key;
    private readonly bool alwaysWaits = habits.HasFlag(Habits.AlwaysWaits);
    private PlainFloor floor = null!;
    private List<PlainJob> engine = [];

    /// <summary>The jobs that start. <paramref name="engineJobs"/> only settles scores that are equal but for rounding.</summary>
    public List<PlainJob> Decide(PlainFloor facts, List<PlainJob> engineJobs)
    {
        (floor, engine) = (facts, engineJobs);
        return [.. floor.Tools.Select(tool => tool.Group).Distinct().Order().SelectMany(Decide)];
    }

    private List<PlainJob> Decide(int group)
    {
        List<PlainJob> jobs = [];
        HashSet<PlainLot> waiting = [];
        while (true)
        {
            Fit[] legal = [.. floor.Lots.Where(lot => lot.Step.ToolGroup == group).Select(FitOf).OfType<Fit>()];
            waiting.UnionWith([.. MadeToWait([.. legal.Where(fit => !waiting.Contains(fit.Lot))])]);
            if (First(legal.Where(fit => !waiting.Contains(fit.Lot)), fit => fit.Tier) is not { } leader)
            {
                return jobs;
            }

            List<PlainLot> lots = Batch(leader, legal);
            jobs.Add(new(leader.Tool.Number, [.. lots.Select(lot => lot.State.Id).Order()]));
            floor.Lots.RemoveAll(lots.Contains);
            Occupy(leader.Tool, leader.Lot.Step, lots.Count);
        }
    }

    private static bool Changes(RouteStep step, PlainTool tool) => step.Setup is not null && step.Setup != tool.Setup;

    private static int Room(PlainLot lot) => lot.Step.BatchCountsLots ? 25 : lot.State.Wafers;

    private bool MayRun(PlainLot lot, PlainTool tool) => tool.Group == lot.Step.ToolGroup && lot.Tools?.Contains(tool.Number) != false
        && IsQualified(lot.Product, lot.Position, tool) && !IsClosed(tool) && HasReticle(lot.Step, tool);

    /// <summary>A step that dedicates a later one needs a tool for both.</summary>
    private bool IsQualified(Product product, int position, PlainTool tool)
    {
        RouteStep step = product.Steps[position];
        Qualification[] rows = [.. fab.Qualifications.Where(row => row.Recipe == step.Recipe)];
        bool isListed = rows.Length == 0 || rows.Any(row => (row.ToolGroup, row.Place) == (tool.Group, tool.Place));
        return (step.Recipe is null || (tool.Recipes?.Contains(step.Recipe) ?? isListed))
            && (step.DedicatesStep is not int later || IsQualified(product, later, tool));
    }

    private bool IsClosed(PlainTool tool) => Invariants.IsClosed(fab, tool.Group, tool.Place, floor.Now);

    private bool HasReticle(RouteStep step, PlainTool tool) =>
        step.Reticle is not int reticle || floor.Copies.Contains((reticle, tool.Number))
        || floor.Copies.Count(copy => copy.Reticle == reticle) < fab.Reticles[reticle].Copies;

    /// <summary>The tool that a lot would take, and its tier there; null if the lot is not legal.</summary>
    private Fit? FitOf(PlainLot lot)
    {
        IEnumerable<PlainTool> idle = floor.Tools.Where(tool => tool.IsIdle && MayRun(lot, tool)
            && !(Changes(lot.Step, tool) && tool.RunLeft > 0 && floor.Now < tool.IdleSince + Patience) && HasMinimum(lot, tool));
        bool seeksLeastSetup = alwaysWaits || GroupOf(lot).WakesByLeastSetup || !fab.ToolGroups.Any(group => group.WakesByLeastSetup);
        PlainTool? best = habits.HasFlag(Habits.TakesLongestSetup)
            ? idle.OrderByDescending(tool => (float)SetupSeconds(lot.Step, tool)).ThenBy(tool => tool.IdleSince).FirstOrDefault()
            : model.RulesTakeLowestTool
            ? idle.OrderBy(tool => Changes(lot.Step, tool)).ThenBy(tool => tool.Number).FirstOrDefault()
            : idle.OrderBy(tool => seeksLeastSetup ? SetupSeconds(lot.Step, tool) : 0).ThenBy(tool => tool.IdleSince).FirstOrDefault();
        return best is null ? null : new(lot, best, Tier(lot, best));
    }

    /// <summary>Without a tool, it leaves out what depends on the setup.</summary>
    private (double, double, double, double) Tier(PlainLot lot, PlainTool? tool)
    {
        double window = model.QueueTimeFirst && lot.State.QueueTimeStep >= 0 ? 0 : 1;
        if (model.SetupOutranksPriority)
        {
            return (tool is not null && Changes(lot.Step, tool) ? 1 : 0, window, lot.Position == 0 ? 1 : 0, -lot.State.Priority);
        }

        IReadOnlyList<Rank> list = GroupOf(lot).Ranks;
        double setup = tool is null ? 0 : SetupSeconds(lot.Step, tool);
        setup = list.Count == 0 || setup == 0 ? setup : lot.Step.SetupTime is null ? Listed(null, lot.Step.Setup) ?? 0 : 0;
        double[] tiers = list.Count == 0 ? [-lot.State.Priority, setup] :
        [
            .. list.TakeWhile(rank => rank is Rank.HighestPriority or Rank.LeastSetup)
                .Select(rank => rank == Rank.LeastSetup ? setup : -lot.State.Priority),
        ];
        return (window, tiers.ElementAtOrDefault(0), tiers.ElementAtOrDefault(1), 0);
    }

    private double Score(PlainLot lot)
    {
        double left = lot.Product.Steps.Skip(lot.Position).Sum(step => ProcessSeconds(step, lot.State.Wafers)), due = lot.State.Due;
        return (rule != "own" ? rule : GroupOf(lot).RanksByCriticalRatio ? "cr" : "fifo") switch
        {
            "fifo" => lot.State.Arrival,
            "cr" => (due - floor.Now) / left,
            "spt" => ProcessSeconds(lot.Step, lot.State.Wafers),
            "srpt" => left,
            "edd" => due,
            "ls" => due - left,
            "odd" => due - (due - lot.State.Release) * left / lot.Product.Steps.Sum(step => ProcessSeconds(step, lot.State.Wafers)),
            _ => throw new NotSupportedException(rule),
        };

        static double ProcessSeconds(RouteStep step, int wafers) => step.WaferIntervalSeconds > 0
            ? step.ProcessTime.MeanSeconds + (wafers - 1) * step.WaferIntervalSeconds
            : step.ProcessTime.MeanSeconds * (step.PerWafer ? wafers : 1);
    }

    /// <summary>By tier, score, due date and release.</summary>
    private Fit? First(IEnumerable<Fit> fits, Func<Fit, (double, double, double, double)> tier)
    {
        if (fits.GroupBy(tier).MinBy(level => level.Key) is not { } level)
        {
            return null;
        }

        // A quotient may round either way, so lots that tie on one from different numbers may go in either order.
        double lowest = level.Min(fit => Score(fit.Lot));
        bool divides = rule is "cr" or "odd" or "own";
        return level.Where(fit => Score(fit.Lot) <= lowest + (divides ? 1e-9 * (1 + Math.Abs(lowest)) : 0))
            .OrderBy(fit => fit.Lot.State.Due).ThenBy(fit => fit.Lot.State.Id)
            .DistinctBy(fit => IsQuotient(fit.Lot) ? (fit.Lot.State.Due, fit.Lot.State.Step, fit.Lot.State.Wafers)
                : (0, -1, 0))
            .MinBy(fit => (uint)engine.FindIndex(job => job.Lots.Contains(fit.Lot.State.Id)));

        bool IsQuotient(PlainLot lot) => divides && (rule != "own" || GroupOf(lot).RanksByCriticalRatio);
    }

    /// <summary>The lots that a run claims or the gate stops, those that wait for a setup or batch, and those behind the latter.</summary>
    private IEnumerable<PlainLot> MadeToWait(Fit[] legal)
    {
        Fit[] ordinary = [.. legal.Where(fit => fit.Lot.State.Priority <= usualPriority)];
        Fit[] aside = [.. ordinary.Where(fit => IsClaimed(fit) || IsGated(fit.Lot))];
        Fit[] asked = [.. ordinary.Except(aside).Where(fit => alwaysWaits && MayWait(fit))];
        IEnumerable<Fit> behind = asked.MinBy(fit => fit.Tier) is not { } first ? []
            : legal.Where(fit => fit.Tier.CompareTo(first.Tier) > 0 && Tier(fit.Lot, null).CompareTo(Tier(first.Lot, null)) > 0);
        return aside.Concat(asked).Concat(behind).Select(fit => fit.Lot);
    }

    private bool IsGated(PlainLot lot) => habits.HasFlag(Habits.AlwaysGates) && lot.Step.QueueTimeStep is not null
        && lot.State.QueueTimeStep < 0 && floor.Now + Review <= lot.State.Arrival + Duration.Day;

    private bool IsClaimed(Fit fit) => Changes(fit.Lot.Step, fit.Tool)
        && floor.Lots.Count(lot => lot.Step.ToolGroup == fit.Tool.Group && lot.Step.Setup == fit.Lot.Step.Setup)
        <= floor.Tools.Where(tool => tool.Group == fit.Tool.Group && tool.IsBeingSetUp && tool.Setup == fit.Lot.Step.Setup)
            .Sum(tool => tool.RunLeft);

    /// <summary>A wait ends when the next review would come too late.</summary>
    private bool MayWait(Fit fit)
    {
        PlainLot[] partners = [.. Partners(fit.Lot, fit.Tool)];
        bool isShort = partners.Length > 0 && partners.Sum(Room) + Room(fit.Lot) <= fit.Lot.Step.BatchMaximumWafers;
        double? since = Changes(fit.Lot.Step, fit.Tool) ? fit.Lot.State.Arrival : isShort ? partners.Max(lot => lot.State.Arrival) : null;
        return floor.Now + Review <= since + LongestWait;
    }

    private List<PlainLot> Batch(Fit leader, Fit[] legal)
    {
        List<PlainLot> batch = [leader.Lot];
        PlainLot[] partners = [.. Partners(leader.Lot, leader.Tool)];
        while (First(legal.Where(fit => partners.Contains(fit.Lot) && !batch.Contains(fit.Lot)
            && batch.Sum(Room) + Room(fit.Lot) <= leader.Lot.Step.BatchMaximumWafers), fit => Tier(fit.Lot, null)) is { } next)
        {
            batch.Add(next.Lot);
        }

        return batch;
    }

    private bool HasMinimum(PlainLot lot, PlainTool tool)
    {
        if (model.StartsPartialBatches || lot.Step.BatchMaximumWafers == 0)
        {
            return true;
        }

        int minimum = fab.Products
            .SelectMany(product => product.Steps.Select((_, position) => new PlainLot(default, product, position, null)))
            .Where(other => Shares(lot, other)).Max(other => other.Step.BatchMinimumWafers);
        return Partners(lot, tool).Sum(Room) >= Math.Min(minimum, lot.Step.BatchMaximumWafers);
    }

    /// <summary>The lot itself is among them, if its step batches.</summary>
    private IEnumerable<PlainLot> Partners(PlainLot lot, PlainTool tool) =>
        floor.Lots.Where(other => Shares(lot, other) && MayRun(other, tool));

    private bool Shares(PlainLot a, PlainLot b)
    {
        BatchCriteria criteria = model.BatchesByStepName ? BatchCriteria.SameStepName : GroupOf(a).BatchCriteria;
        return a.Step.BatchMaximumWafers > 0 && b.Step.BatchMaximumWafers > 0 && a.Step.ToolGroup == b.Step.ToolGroup
            && a.Step.Reticle == b.Step.Reticle
            && (!criteria.HasFlag(BatchCriteria.SameRouteStep) || (a.Product.Route, a.Position) == (b.Product.Route, b.Position))
            && (!criteria.HasFlag(BatchCriteria.SameProduct) || a.Product.Name == b.Product.Name)
            && (!criteria.HasFlag(BatchCriteria.SameProductFamily) || a.Product.Family == b.Product.Family)
            && (!criteria.HasFlag(BatchCriteria.SameStepName) || a.Step.Name == b.Step.Name)
            && (!criteria.HasFlag(BatchCriteria.SameSetup) || a.Step.Setup == b.Step.Setup);
    }

    /// <summary>Of a busy tool, only its reticle and its claim on lots for a minimum run matter to the rest of the decision.</summary>
    private void Occupy(PlainTool tool, RouteStep step, int lots)
    {
        if (step.Reticle is int reticle && !floor.Copies.Contains((reticle, tool.Number)))
        {
            floor.Copies.Add((reticle, tool.Number));
        }

        ToolGroup group = fab.ToolGroups[tool.Group];
        (bool changes, bool takesTime) = (Changes(step, tool), SetupSeconds(step, tool) > 0);
        (tool.IsIdle, tool.Setup, tool.IsBeingSetUp) = (false, step.Setup ?? tool.Setup, tool.IsBeingSetUp || takesTime);
        SetupRun? run = group.SetupRuns.FirstOrDefault(run => run.Setup == tool.Setup);
        bool keepsRuns = group.Rule is StationRule.Unstated or StationRule.SetupAvoidance && !model.IgnoresMinimumRuns;
        bool isSpent = run?.MaximumLots > 0 && (changes || takesTime ? 0 : tool.RunLots) + lots >= run.MaximumLots;
        tool.RunLeft = run is null || isSpent ? 0 : Math.Max(0, (!changes ? tool.RunLeft : keepsRuns ? run.MinimumLots : 0) - lots);
    }

    private double SetupSeconds(RouteStep step, PlainTool tool) => step.Setup is null || (step.Setup == tool.Setup && !step.SetupAlways)
        ? 0
        : step.SetupTime?.MeanSeconds ?? Listed(tool.Setup, step.Setup) ?? Listed(null, step.Setup) ?? 0;

    private double? Listed(string? from, string? to) =>
        fab.ChangeOvers.FirstOrDefault(row => row.From == from && row.To == to)?.Time.MeanSeconds;

    private ToolGroup GroupOf(PlainLot lot) => fab.ToolGroups[lot.Step.ToolGroup];

    private sealed record Fit(PlainLot Lot, PlainTool Tool, (double, double, double, double) Tier);
}
