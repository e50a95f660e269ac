using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using static System.FormattableString;

namespace FabSched.Simulation.WhatIfs;

/// <summary>
/// Finds the changes of a what-if that cannot have any effect, so that the user does not mistake "no effect" for a result.
/// </summary>
/// <param name="changed">The what-if.</param>
/// <param name="days">The days that are counted.</param>
/// <param name="dispatchers">All that are simulated.</param>
/// <param name="live">In a forecast, any one of the states that its futures start from.</param>
internal sealed class IdleChanges(ChangedFab changed, double days, IEnumerable<Dispatcher> dispatchers, StartState? live = null)
{
    private readonly FabDefinition fab = changed.Before.Fab.Definition;

    private IEnumerable<RouteStep> Steps => fab.Products.SelectMany(product => product.Steps);

    /// <summary>A change with a <c>*</c> is named only if it matters for none of the names that it matches.</summary>
    public IEnumerable<string> Warnings(bool noFigureChanged)
    {
        IEnumerable<string> idle =
            from change in changed.All<Change>()
            group Finding(change) by change.Written into findings
            where findings.All(finding => finding is not null)
            select $"{findings.Key} changes nothing{findings.First()}.";
        return noFigureChanged ? idle.DefaultIfEmpty("No figure changed on any seed. Does it touch any lot in these days?") : idle;
    }

    /// <summary>A forecast follows its lots beyond the horizon, where a later outage may still meet them.</summary>
    private string? Finding(Change change) => change is Change.Down down && down.FromDay >= days
        ? Invariant($" in the {days} days that are counted: the outage begins later")
        : Reason(change) is { } reason ? $": {reason}" : null;

    /// <summary>Before the change. A live state may list a tool's recipes for today, and a new tool has them all.</summary>
    private bool IsQualified(Change.Qualify change, int place)
    {
        (int first, int tools) = (changed.Before.Groups[change.Group].FirstTool, changed.Before.Groups[change.Group].Tools);
        return place >= tools
            || (live?.Recipes.FirstOrDefault(today => today.Tool == first + place)?.Recipes.Contains(change.Recipe)
                ?? changed.Before.Recipes.IsQualified(change.Recipe, change.Group, place));
    }

    private string? Reason(Change change) => change switch
    {
        Change.OfGroup { Group: var at } when !Steps.Any(step => step.ToolGroup == at) => $"no route uses {fab.ToolGroups[at].Name}",
        Change.Qualify own when own.Places.All(place => IsQualified(own, place) == own.IsQualified) =>
            own.IsQualified ? "the tool may run that recipe already" : "the tool is not qualified for that recipe now",
        Change.Copies { Reticle: var at } when !Steps.Any(step => step.Reticle == at) => $"no step needs {fab.Reticles[at].Name}",
        Change.Copies { Reticle: var at } when changed.After.Fab.Definition.Reticles[at] == fab.Reticles[at] =>
            $"{fab.Reticles[at].Name} has as many copies as before",
        Change.HoldTime when !Steps.Any(step => step.HoldChance > 0) => "no route has a HOLD, and holds that are under way keep their ends",
        Change.Hold { Days: 0 } => "the hold lasts 0 days",
        Change.MaintenanceMove { Days: 0 } => "it moves by 0 days",
        Change.Tools { Group: var at } when changed.After.Groups[at].Tools == fab.ToolGroups[at].Tools =>
            $"{fab.ToolGroups[at].Name} has as many tools as before",
        Change.Starts starts when !changed.Orders.Planned.Any(order => starts.Covers(changed.Orders.LotTypes[order.LotType].Product)) =>
            "there are no such starts",
        Change.ProcessTime { Factor: 1 } or Change.RepairTime { Factor: 1 } or Change.Starts { Factor: 1 }
            or Change.HoldTime { Factor: 1 } => "the factor is 1",
        Change.Plan plan when plan.Orders.Orders.ToHashSet().SetEquals(fab.Orders) => "it is the fab's own plan",
        Change.MaintenanceWindow window when window.Periods == changed.Before.Model.MaintenanceWindow => "that is the window already",
        Change.MaintenanceWindow when fab.Calendars.All(calendar => calendar.Kind == OutageKind.Breakdown || calendar.Window is not null) =>
            "no maintenance takes its window from this setting",
        Change.MaintenanceWindow when dispatchers.All(dispatcher => dispatcher.Maintain is null) =>
            "the dispatcher does not time maintenance. Add +pm to its name",
        Change.Priority priority when priority.Value == live?.Lots.First(lot => lot.Id == priority.Lot).Priority =>
            "the lot has that priority already",
        _ => null,
    };
}
