using FabSched.Simulation.Fabs;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.WhatIfs;

/// <summary>
/// A fab after a what-if's changes. Its tools, calendars and orders may have new numbers, but each keeps the key of its random draws. So
/// whatever a change does not touch gets the same random events. Immutable.
/// </summary>
internal sealed class ChangedFab
{
    private readonly WhatIf whatIf;
    private readonly double nowSeconds, holdFactor;
    private readonly ILookup<int, double> timeFactors, repairFactors;

    /// <param name="whatIf">The changes.</param>
    /// <param name="before">The unchanged fab.</param>
    /// <param name="nowSeconds">When the changes take effect, which is the time of every snapshot that is carried over.</param>
    /// <param name="countsFromSeconds">Day 0 for a tool that is down.</param>
    public ChangedFab(WhatIf whatIf, FabTables before, double nowSeconds, double countsFromSeconds)
    {
        (this.whatIf, Before, this.nowSeconds) = (whatIf, before, nowSeconds);
        FabDefinition old = before.Fab.Definition;
        FabDefinition equipped = new ChangedTools(old, whatIf.Changes).Fab;
        Orders = new(whatIf.Changes, before, nowSeconds);
        timeFactors = All<Change.ProcessTime>().ToLookup(change => change.Group, change => change.Factor);
        repairFactors = All<Change.RepairTime>().ToLookup(change => change.Group, change => change.Factor);
        holdFactor = Product(All<Change.HoldTime>().Select(change => change.Factor));
        Calendar[] calendars = [.. old.Calendars.Select(Repaired), .. All<Change.Down>().Select(down => Outage(down, countsFromSeconds))];
        FabDefinition changed = equipped with
        {
            Products = [.. old.Products.Select(product => product with { Steps = [.. product.Steps.Select(Timed)] })],
            LotTypes = Orders.LotTypes,
            Orders = Orders.All ?? old.Orders,
            Calendars = calendars,
            Pairing = new(
                [.. old.ToolGroups.Select(group => group.Tools)],
                [.. CalendarKeys(calendars, equipped.ToolGroups)],
                Orders.Keys),
        };
        double window = All<Change.MaintenanceWindow>().LastOrDefault()?.Periods ?? before.Model.MaintenanceWindow;
        After = FabTables.Of(new(before.Fab.Name, changed), before.Model with { MaintenanceWindow = window });
    }

    public FabTables Before { get; }

    public FabTables After { get; }

    public ChangedOrders Orders { get; }

    public Simulator NewSimulator() => new(After.Fab, After.Model);

    /// <summary>Converts a snapshot of the unchanged fab to this fab. The rollout's seed draws the state of anything new.</summary>
    public Snapshot Carry(Snapshot snapshot, long seed) => new(
        After.Fab,
        After.Model,
        new StateTransfer(this, snapshot.State, seed).Run(),
        [.. After.LotTypes.Select((_, type) => type < snapshot.FlowFactors.Length ? snapshot.FlowFactors[type] : 1)]);

    /// <summary>The number that a tool has now; negative if it was removed. A group loses its last tools, and gains after them.</summary>
    public int ToolOf(int old)
    {
        int group = Before.GroupOfTool[old], place = old - Before.Groups[group].FirstTool;
        return place < After.Groups[group].Tools ? After.Groups[group].FirstTool + place : -1;
    }

    public IEnumerable<T> All<T>() => whatIf.Changes.OfType<T>();

    private static double Product(IEnumerable<double> factors) => factors.Aggregate(1.0, (product, factor) => product * factor);

    private Calendar Repaired(Calendar calendar) => calendar.Kind != OutageKind.Breakdown
        ? calendar
        : calendar with { Length = calendar.Length.Times(Product(repairFactors[calendar.ToolGroup])) };

    private Calendar Outage(Change.Down down, double countsFromSeconds) =>
        new("what-if", OutageKind.Breakdown, down.Group, new((down.ToDay - down.FromDay) * Duration.Day))
        {
            OnlyTool = down.Tool,
            First = new(countsFromSeconds - nowSeconds + down.FromDay * Duration.Day),
            Period = new(FabLimits.TimeDays * Duration.Day),
        };

    private RouteStep Timed(RouteStep step)
    {
        double factor = Product(timeFactors[step.ToolGroup]);
        return step with
        {
            ProcessTime = step.ProcessTime.Times(factor),
            WaferIntervalSeconds = step.WaferIntervalSeconds * factor,
            LotIntervalSeconds = step.LotIntervalSeconds * factor,
            HoldTime = step.HoldTime.Times(holdFactor),
        };
    }

    /// <summary>For each of <see cref="FabTables.Calendars"/>: its old index, or one beyond them all.</summary>
    private IEnumerable<int> CalendarKeys(Calendar[] calendars, IReadOnlyList<ToolGroup> groups)
    {
        (int first, int fresh) = (0, Before.Calendars.Length);
        foreach (Calendar calendar in calendars)
        {
            (int before, int after) =
                calendar.OnlyTool is null ? (Before.Groups[calendar.ToolGroup].Tools, groups[calendar.ToolGroup].Tools) : (0, 1);
            for (int tool = 0; tool < after; tool++)
            {
                yield return tool < before ? first + tool : fresh++;
            }

            first += before;
        }
    }
}
