using FabSched.Simulation.Fabs;
using static System.FormattableString;

namespace FabSched.Simulation.WhatIfs;

/// <summary>Finds the changes of a what-if that cannot matter as written, so that "no effect" is not taken for a finding.</summary>
/// <param name="changed">The what-if.</param>
/// <param name="days">The days that are counted.</param>
/// <param name="dispatchers">All that are simulated.</param>
/// <param name="priorityOf">In a forecast, a lot's priority by its serial number.</param>
internal sealed class IdleChanges(ChangedFab changed, double days, IEnumerable<Dispatcher> dispatchers, Func<int, int>? priorityOf = null)
{
    private readonly FabDefinition fab = changed.Before.Fab.Definition;

    /// <summary>A change with a <c>*</c> is named only if it matters for none of the names that it matches.</summary>
    public IEnumerable<string> Warnings() =>
        from change in changed.All<Change>()
        group Reason(change) by change.Written into reasons
        where reasons.All(reason => reason is not null)
        select $"{reasons.Key} changes nothing: {reasons.First()}.";

    private string? Reason(Change change) => change switch
    {
        Change.Down down when down.FromDay >= days => Invariant($"the outage begins after the {days} days that are counted"),
        Change.OfGroup { Group: var at } when !fab.Products.Any(product => product.Steps.Any(step => step.ToolGroup == at)) =>
            $"no route uses {fab.ToolGroups[at].Name}",
        Change.Tools { Group: var at } when changed.After.Groups[at].Tools == fab.ToolGroups[at].Tools =>
            $"{fab.ToolGroups[at].Name} has as many tools as before",
        Change.Starts starts when !fab.Orders.Any(order => starts.Covers(fab.LotTypes[order.LotType].Product)) =>
            "there are no such starts",
        Change.ProcessTime { Factor: 1 } or Change.RepairTime { Factor: 1 } or Change.Starts { Factor: 1 } => "the factor is 1",
        Change.MaintenanceWindow window when window.Periods == changed.Before.Model.MaintenanceWindow => "that is the window already",
        Change.MaintenanceWindow when fab.Calendars.All(calendar => calendar.Kind == OutageKind.Breakdown || calendar.Window is not null) =>
            "no maintenance takes its window from this setting",
        Change.MaintenanceWindow when dispatchers.All(dispatcher => dispatcher.Maintain is null) =>
            "the dispatcher does not time maintenance. Add +pm to its name",
        Change.Priority priority when priority.Value == priorityOf?.Invoke(priority.Lot) => "the lot has that priority already",
        _ => null,
    };
}
