using FabSched.Simulation.Engine;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>Notes where a state's lots disagree with the qualifications, as its tools have them today.</summary>
internal static class TodaysRecipes
{
    public static void Check(FabTables tables, FloorState state, IReadOnlyList<LiveLot> entries, StateDoubts doubts)
    {
        ToolRecipes[] today =
            [.. from tool in state.Tools where tool.Recipes is not null orderby tool.Tool select new ToolRecipes(tool.Tool, tool.Recipes!)];
        if (today is [] && tables.Fab.Definition.Qualifications.Count == 0)
        {
            return;
        }

        RecipeTable recipes = tables.Recipes;
        bool[] cells = today is [] ? recipes.Cells : new bool[recipes.Cells.Length];
        if (today is not [])
        {
            recipes.Qualify(cells, today);
            foreach (RecipeRow row in recipes.Rows.Where(row => row.Recipe is not null && !Cells(row).Contains(true)))
            {
                doubts.Add("No tool may run these recipes today, so lots stop before them", row.Recipe!);
            }
        }

        foreach ((LotState lot, LiveLot entry) in state.Lots.Zip(entries))
        {
            bool MayRun(int step, int tool) =>
                cells[recipes.Rows[recipes.RowOfStep[tables.Routes.FirstStep[lot.Product] + step]].Offset + tool];
            if (lot.Tool is { } running && !MayRun(lot.Step, running))
            {
                doubts.Add("These lots are processing on a tool that is not qualified for their step. They finish that job", entry.Id);
            }

            if (lot.Dedications.Any(own => !MayRun(own.Step, own.Tool) && (own.Step > lot.Step || lot.Tool is null)))
            {
                doubts.Add("These lots are dedicated to a tool that is not qualified for that step, so no tool may run it", entry.Id);
            }

            if (lot is { Activity: LotActivity.Waiting or LotActivity.Hold, AllowedTools: [_, ..] own }
                && !own.Any(tool => MayRun(lot.Step, tool)))
            {
                doubts.Add("None of these lots' tools is qualified for their step, so no tool may run it", entry.Id);
            }
        }

        Span<bool> Cells(RecipeRow row) => cells.AsSpan(row.Offset + tables.Groups[row.Group].FirstTool, tables.Groups[row.Group].Tools);
    }
}
