using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.History.Reruns;

/// <summary>A simulated job starts with its setup. An MES records its start only after the setup and the loading.</summary>
internal static class TrackIns
{
    /// <summary>When a lot that is on a tool is tracked in, if no breakdown comes between.</summary>
    public static double Of(FabTables tables, in Lot lot)
    {
        ref Step step = ref tables.Routes.Steps[lot.Step];
        ToolGroup group = tables.Fab.Definition.ToolGroups[step.Group];
        return lot.Started + lot.SetupSeconds + Math.Max(0, step.HandlingSeconds - group.UnloadSeconds);
    }
}
