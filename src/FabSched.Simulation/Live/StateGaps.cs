using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>Says what a state left out, and what a forecast takes or draws instead.</summary>
internal static class StateGaps
{
    public static IEnumerable<string> Assumptions(CheckedState state, FabTables tables, Completion completion)
    {
        (int Count, string Text)[] gaps =
        [
            .. OfLots(state.Lots),
            (state.Floor.Lots.Count(lot => lot is { Activity: LotActivity.Hold, HoldUntilSeconds: null, IsHeldForEver: false }),
                "What is left of each hold (# lots) is drawn from the route, given how long it has lasted"),
            (completion.DrawsDedications ? 1 : 0, "No lot has dedications: a lot that would have one gets a tool at random"),
            (completion.DrawsSetups ? 1 : 0, "No tool has a setup: each gets that of its job, or one of its group's at random"),
            .. OfTools(state.Floor.Tools, tables),
        ];
        return gaps.Where(gap => gap.Count > 0).Select(gap => gap.Text.Replace("#", $"{gap.Count:N0}", StringComparison.Ordinal) + ".");
    }

    /// <summary>Null unless the state itself shows that a lot can never go on.</summary>
    public static string? WhyStuck(LotState lot) => !Completion.IsStuck(lot) ? null : $"it is {Plight(lot)}";

    public static IEnumerable<string> Warnings(CheckedState state, FabTables tables)
    {
        IEnumerable<IGrouping<string, string>> stuck = state.Floor.Lots.Zip(state.Lots).Where(lot => Completion.IsStuck(lot.First))
            .GroupBy(lot => Plight(lot.First), lot => lot.Second.Id).OrderBy(same => same.Key, StringComparer.Ordinal);
        foreach (IGrouping<string, string> same in stuck)
        {
            yield return $"Lots that are {same.Key} never finish, and stay where they are: {StateDoubts.Some([.. same])}.";
        }

        HashSet<int> repaired = [.. tables.Calendars.Select(calendar => calendar.Tool)];
        string[] lost = [.. state.Floor.Tools.Where(tool => tool is { Status: ToolStatus.Down, BackAtSeconds: not > 0 })
            .Where(tool => !repaired.Contains(tool.Tool)).Select(tool => state.ToolIds[tool.Tool]!)];
        if (lost.Length > 0)
        {
            yield return "Tools that are down without backAt, and have no calendar to draw a repair from, stay down: "
                + $"{StateDoubts.Some(lost)}.";
        }
    }

    private static string Plight(LotState lot) => lot.AllowedTools is [] ? "kept to an empty list of tools"
        : lot.HoldSinceSeconds is null ? "on hold without holdUntil"
        : "on hold without holdUntil where the route has no HOLD";

    private static (int Count, string Text)[] OfLots(IReadOnlyList<LiveLot> lots) =>
    [
        (lots.Count(lot => lot is { State: null, Activity: LotActivity.Waiting }), "Lots without a state (#) are waiting"),
        (lots.Count(lot => lot is { Release: null, Due: null }),
            "Lots without a release or a due date (#) take those, and any missing priority, from simulated lots at the same step"),
        (lots.Count(lot => lot is { Release: not null, Due: null }), "Lots without a due date (#) have the allowance of their orders"),
        (lots.Count(lot => !lot.HasPriority && (lot.Release ?? lot.Due) is not null),
            "Lots with a date and without a priority (#) have their product's lowest"),
        (lots.Count(lot => lot.Wafers is null), "Lots without wafers (#) have their product's usual size"),
        (lots.Count(lot => lot is { Activity: LotActivity.Waiting, WaitingSince: null }),
            "Lots without waitingSince (#) have just arrived"),
        (lots.Count(lot => lot is { Activity: LotActivity.Processing, Tool: null }),
            "Lots in process without a tool (#) are spread over their group, in full batches"),
        (lots.Count(lot => lot is { Activity: LotActivity.Processing, StartedAt: null }),
            "Lots in process without startedAt (#) are at a random point of their step"),
        (lots.Count(lot => lot is { Activity: LotActivity.Processing, StartedAt: not null }),
            "What is left of each job (# lots) is drawn, given how long it has run"),
        (lots.Count(lot => lot.Activity == LotActivity.Moving), "Moving lots (#) are at a random point of their way"),
    ];

    private static (int Count, string Text)[] OfTools(IReadOnlyList<ToolState> tools, FabTables tables)
    {
        int Real(IEnumerable<ToolState> some) =>
            some.Count(tool => !tables.Fab.Definition.ToolGroups[tables.GroupOfTool[tool.Tool]].IsDelay);
        int breakdowns = tables.Calendars.Count(calendar => calendar.Calendar.Kind == OutageKind.Breakdown);
        return
        [
            (tables.Fab.Definition.ToolCount - Real(tools.Where(tool => tool.IsStated)),
                "Tools without a state, or not listed (#), are down as often as usual, and otherwise free unless a lot is on them"),
            (tools.Count(tool => tool is { Status: ToolStatus.Down, BackAtSeconds: not > 0 }),
                "Tools that are down without a backAt to come (#) are at a random point of one of their outages"),
            (tables.Calendars.Length - breakdowns - tools.Sum(tool => tool.Maintenance.Count),
                "Maintenance that has no due time or wafer count (# calendars on tools) is at a random point of its period"),
            (breakdowns, "Each tool's next breakdown is drawn afresh in each future"),
        ];
    }
}
