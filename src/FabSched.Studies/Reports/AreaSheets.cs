using FabSched.Simulation.Shifts;

namespace FabSched.Studies.Reports;

/// <summary>One printed sheet for each area. Its lists are cut so that they fit, and its chart takes the room that is left.</summary>
internal sealed class AreaSheets(ShiftPlan plan, ShiftTables tables, HtmlPage page)
{
    private const int MostActions = 4;
    private const int MostRisks = 8;
    private const int MostGroups = 22;

    public void Add()
    {
        foreach (AreaMoves area in plan.Moves)
        {
            page.AddBlock("sheet", () => AddSheet(area));
        }
    }

    private void AddSheet(AreaMoves area)
    {
        page.Add("h3", area.Area);
        page.Add("p", $"Target: {area.Moves.P50:N0} moves (80% range: {ShiftTables.Range(area.Moves)})", "target");
        page.AddNote($"{plan.Fab}, {tables.Span()}. Trust the schedule until {tables.Clock(plan.Trust.Until)}.");
        ShiftAction[] actions = [.. plan.Actions.Where(action => action.Area == area.Area)];
        page.AddList(actions.Take(MostActions).Select(action => action.Text));
        if (actions.Length > MostActions)
        {
            page.AddNote($"More to act on: {actions.Length - MostActions:N0}. They are in shift-actions.csv.");
        }

        AddCut(
            "Lots at risk",
            ["Lot", "Chance", "Deadline", "Cause"],
            plan.QueueTimeRisks.Where(risk => risk.Area == area.Area && ShiftTables.IsWorthWatching(risk)),
            MostRisks,
            risk => [risk.Lot, ShiftTables.Percent(risk.Probability), tables.Clock(risk.Deadline), risk.Cause]);
        page.AddBlock("side-by-side", () =>
        {
            GroupOutlook[] groups = [.. plan.ToolGroups.Where(group => group.Area == area.Area)];
            AddCut(
                "Tool groups",
                ["Group", "Target", "80% range", "Waiting", "Outlook"],
                groups,
                MostGroups,
                group =>
                    [group.Name, $"{group.Moves.P50:N0}", ShiftTables.Range(group.Moves), $"{group.QueueNow:N0}", tables.Outlook(group)]);
            AddCut(
                "Maintenance",
                ["Tool", "Due", "Start", "Advice"],
                plan.Maintenance.Where(each => each.Area == area.Area),
                Math.Clamp(groups.Length, MostGroups / 2, MostGroups),
                each => [each.Tool, tables.Clock(each.Due), each.Start is { } start ? tables.Clock(start) : "later", each.Advice]);
        });
    }

    private void AddCut<T>(string title, string[] columns, IEnumerable<T> items, int most, Func<T, string[]> cells)
    {
        if (items.ToArray() is [_, ..] all)
        {
            string caption = all.Length > most ? $"{title}: the first {most} of {all.Length:N0}" : title;
            page.AddPrintedTable(ShiftTables.Filled(new(caption, columns) { LabelColumns = columns.Length }, all.Take(most), cells));
        }
    }
}
