using System.Text;
using FabSched.Simulation.Live;
using FabSched.Simulation.Shifts;
using FabSched.Simulation.Stages;
using FabSched.Simulation.Tests.Forecasts;

namespace FabSched.Simulation.Tests.Shifts;

/// <summary>Shift plans small enough to work by hand, with the states of <see cref="WorkedForecast"/>.</summary>
internal static class WorkedShift
{
    public static ShiftPlan Plan(WorkedFab fab, string[] lots, string[] tools, ShiftSettings? settings = null, Dispatcher? rule = null)
    {
        string json = $"{{ 'time': {WorkedForecast.At(0)}, 'lots': [{string.Join(',', lots)}], 'tools': [{string.Join(',', tools)}] }}";
        StateDocument state = StateDocument.Parse(Encoding.UTF8.GetBytes(json.Replace('\'', '"')));
        return Plan(fab.Text().Load(), state, rule ?? Rules.Fifo, settings ?? new() { Seeds = 4 });
    }

    public static ShiftPlan Plan(Fab fab, StateDocument? state, Dispatcher dispatcher, ShiftSettings settings, int threads = 1) =>
        new ShiftSteps(fab, state, dispatcher, settings).Run(new LocalStages(threads, null, default));

    /// <summary>A lot that began to wait so many minutes from now. Its due date spares the plan a rollout to draw one.</summary>
    public static string Lot(string id, int step, double since = 0, string more = "") =>
        WorkedForecast.Lot(id, step, $"'due': {WorkedForecast.At(9_000)}, 'waitingSince': {WorkedForecast.At(since)}, {more}");

    public static string Tool(string id, string state = "idle", string more = "") =>
        $"{{ {more} 'id': '{id}', 'group': '{id[..1]}', 'state': '{state}' }}";

    public static StateDocument StateOf(Fab fab, double days)
    {
        Simulator simulator = new TracedRun(Snapshot.WarmUp(fab, SimulationModel.Testbed, 0, 0), Rules.Own, seed: 0, days).Simulator;
        return new StateWriter(simulator.Engine, inWholeSeconds: true).Write();
    }
}
