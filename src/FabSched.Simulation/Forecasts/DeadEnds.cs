using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Live;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Forecasts;

/// <summary>Finds the lots of a running future that can never go on, and says why.</summary>
internal sealed class DeadEnds
{
    /// <summary>An outage that lasts longer than this stands for one without an end.</summary>
    private const double ForEverSeconds = 20 * 365 * Duration.Day;

    private readonly EventLoop engine;
    private readonly Floor floor;
    private readonly FabDefinition fab;

    /// <summary>By product: its series, and its last single order. Together they show whether any start is still to come.</summary>
    private readonly int[][] lastOrders;

    public DeadEnds(EventLoop engine, int[][] lastOrders) =>
        (this.engine, floor, fab, this.lastOrders) = (engine, engine.Floor, engine.Floor.Tables.Fab.Definition, lastOrders);

    /// <summary>What the constructor needs of a fab. A list of single lots is long, so this is worked out once for all futures.</summary>
    public static int[][] LastOrders(FabTables tables)
    {
        ILookup<int, int> byProduct =
            Enumerable.Range(0, tables.Orders.Length).ToLookup(order => tables.LotTypes[tables.Orders[order].LotType].Product);
        return [.. tables.Routes.FirstStep.Select((_, product) =>
            byProduct[product].Where(order => tables.Orders[order].Releases > 1).Union(byProduct[product].TakeLast(1)).ToArray())];
    }

    /// <summary>By product: whether any of its lots could get stuck for ever before this time.</summary>
    public bool[] MayLieAhead(double until)
    {
        HashSet<int> weakened = [.. Enumerable.Range(0, floor.Tools.Length).Where(IsLost).Select(tool => floor.Tools[tool].Group)];
        weakened.UnionWith(floor.Eligibility.Today.Select(own => floor.Tools[own.Tool].Group));
        return [.. fab.Products.Select((product, index) =>
            (weakened.Count + fab.Reticles.Count > 0
                && product.Steps.Any(step => weakened.Contains(step.ToolGroup) || (step.Reticle is { } reticle && IsAway(reticle))))
            || (!lastOrders[index].Any(order => LastsUntil(order, until)) && product.Steps.Any(step => step.BatchMinimumWafers > 0)))];
    }

    /// <summary>The causes by serial number, for the lots that are at a dead end now.</summary>
    public Dictionary<int, string> Find()
    {
        int[] slots = [.. Enumerable.Range(0, floor.SlotsUsed).Where(slot => floor.Lots[slot].Phase != LotPhase.Vacant)];
        Dictionary<int, string> causes = [];
        foreach (int slot in slots)
        {
            if (NoTool(slot) is { } cause)
            {
                causes[slot] = cause;
            }
        }

        int[] free = [.. slots.Where(slot => !causes.ContainsKey(slot) && floor.Lots[slot].Arrival < Lot.Never)];
        foreach (int slot in InBatchesThatCannotFill(free))
        {
            causes[slot] = $"the batch at {Place(slot)} cannot fill: it needs {BatchMinimum(StepOf(slot))}, and no more lots will come";
        }

        return causes.ToDictionary(found => floor.Lots[found.Key].Id, found => found.Value);
    }

    private static string BatchMinimum(in Step step) =>
        step.BatchCountsLots ? $"{step.BatchMinimumWafers / RouteStep.StandardLotWafers} lots" : $"{step.BatchMinimumWafers} wafers";

    private static bool Lifts(Bar bar) => bar is Bar.None or Bar.Closed or Bar.Reticle;

    private ref Step StepOf(int slot) => ref floor.Steps[floor.Lots[slot].Step];

    private string Place(int slot)
    {
        Product product = fab.Products[StepOf(slot).Product];
        RouteStep step = product.Steps[floor.Tables.Routes.Position(floor.Lots[slot].Step)];
        return $"step {step.Id} of {product.Name} ({fab.ToolGroups[step.ToolGroup].Name})";
    }

    private bool IsLost(int tool) => floor.Tools[tool].Until - floor.Now > ForEverSeconds;

    private bool IsAway(int reticle) => floor.Reticles.CopiesOf(reticle).ToArray().All(copy => copy.Until - floor.Now > ForEverSeconds);

    private bool LastsUntil(int order, double time) =>
        floor.Tables.Orders[order] is var own && own.StartSeconds + (own.Releases - 1) * own.Interval.MeanSeconds > time;

    /// <summary>The tools of its group that may run a lot, now or later.</summary>
    private IEnumerable<int> ToolsFor(int slot) => Bars(slot).Where(tool => Lifts(tool.Bar)).Select(tool => tool.Tool);

    private IEnumerable<(int Tool, Bar Bar)> Bars(int slot)
    {
        Group group = floor.Tables.Groups[StepOf(slot).Group];
        return Enumerable.Range(group.FirstTool, group.Tools).Select(tool => (tool, floor.Eligibility.BarOf(slot, StepOf(slot), tool)));
    }

    /// <summary>Every future asks this of every waiting lot, and nearly always the first tool will do.</summary>
    private bool HasTool(int slot)
    {
        ref Group group = ref floor.Tables.Groups[StepOf(slot).Group];
        for (int tool = group.FirstTool; tool < group.FirstTool + group.Tools; tool++)
        {
            if (Lifts(floor.Eligibility.BarOf(slot, StepOf(slot), tool)) && !IsLost(tool))
            {
                return true;
            }
        }

        return false;
    }

    private string? NoTool(int slot)
    {
        ref Lot lot = ref floor.Lots[slot];
        if (lot.Phase == LotPhase.InProcess && lot.Arrival - floor.Now > ForEverSeconds && lot.Tool < floor.Tools.Length)
        {
            return $"the job is on {floor.ToolName(lot.Tool)}, which stays down";
        }

        if (lot.Phase != LotPhase.Waiting)
        {
            return null;
        }

        if (HasTool(slot))
        {
            return floor.Tables.Reticles.OfStep[lot.Step] is var reticle and not Step.None && IsAway(reticle)
                ? $"no copy of the reticle {fab.Reticles[reticle].Name} comes back for {Place(slot)}"
                : null;
        }

        string group = fab.ToolGroups[StepOf(slot).Group].Name;
        string[] lost = [.. ToolsFor(slot).Select(floor.ToolName)];
        return lost.Length > 0 ? $"every tool of {group} that may run the step stays down ({StateDoubts.Some(lost)})"
            : Bars(slot).All(tool => tool.Bar == Bar.Qualification) ? $"no tool is qualified for {Place(slot)}"
            : Bars(slot).Any(tool => tool.Bar == Bar.Qualification) ? $"no tool that the lot is kept to is qualified for {Place(slot)}"
            : $"no tool may run {Place(slot)}, since the dedicated tool is not among the lot's tools";
    }

    /// <summary>
    /// The lots whose batch can never fill. It still can while a product that shares it has a future start, or a lot that can move.
    /// </summary>
    private HashSet<int> InBatchesThatCannotFill(int[] slots)
    {
        HashSet<int> live = [.. Enumerable.Range(0, lastOrders.Length).Where(product =>
            lastOrders[product].Any(order => engine.Releases.Occurrences[order] < floor.Tables.Orders[order].Releases))];
        ILookup<int, int> queues = slots.Where(slot => floor.Lots[slot].Phase == LotPhase.Waiting && StepOf(slot).Batches)
            .Where(slot => !live.Contains(StepOf(slot).Product)).ToLookup(slot => StepOf(slot).BatchKey);
        HashSet<int> stranded = [.. queues.SelectMany(ShortOfPartners)];
        if (stranded.Count == 0)
        {
            return [];
        }

        ILookup<int, int> sharers =
            floor.Steps.Where(step => queues.Contains(step.BatchKey)).ToLookup(step => step.BatchKey, step => (int)step.Product);
        do
        {
            live.UnionWith(slots.Except(stranded).Select(slot => (int)StepOf(slot).Product));
        }
        while (stranded.RemoveWhere(slot => sharers[StepOf(slot).BatchKey].Any(live.Contains)) > 0);
        return stranded;
    }

    private IEnumerable<int> ShortOfPartners(IEnumerable<int> queue)
    {
        Dictionary<int, int> wafers = queue
            .SelectMany(ToolsFor, (slot, tool) => (tool, Room: StepOf(slot).BatchRoom(floor.Lots[slot].Wafers)))
            .AggregateBy(lot => lot.tool, 0, (sum, lot) => sum + lot.Room).ToDictionary();
        return queue.Where(slot => engine.Queues.ShortStarters[StepOf(slot).BatchKey] == 0
            && ToolsFor(slot).All(tool => IsLost(tool) || wafers[tool] < StepOf(slot).BatchMinimumWafers));
    }
}
