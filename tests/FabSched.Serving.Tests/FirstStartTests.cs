using FabSched.Learning;
using FabSched.Learning.Features;
using FabSched.Simulation;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Live;
using FabSched.Simulation.Shifts;
using FabSched.Simulation.Stages;

namespace FabSched.Serving.Tests;

/// <summary>A shift's schedule begins with the very starts that dispatch gives.</summary>
public class FirstStartTests
{
    [Theory]
    [InlineData("demo", "own")]
    [InlineData("foundry", "odd+wait+pm")]
    [InlineData("foundry", "policy")]
    public void Also_where_the_state_has_gaps_and_lists_only_some_tools(string name, string rule)
    {
        Fab fab = name == "demo" ? Fab.Demo : Fab.Foundry;
        Dispatcher dispatcher = rule == "policy"
            ? TestPolicies.Random(Architecture.Linear, FeatureSet.Full.Names, fab.Areas).ToDispatcher(rule)
            : rule == "own" ? Rules.Own : Rules.Odd.WithWaiting().WithMaintenanceTiming();
        SimulationModel model = SimulationModel.Testbed with { MaintenanceWindow = 0.1 };
        Simulator rollout = new(fab, model);
        rollout.Restore(Snapshot.WarmUp(fab, model, 5, 0, TestContext.Current.CancellationToken), Rules.Fifo, seed: 0);
        using DispatchService service = new(fab, dispatcher);
        int starts = 0;
        for (int seed = 0; seed < 12; seed++)
        {
            rollout.Run(0.45, TestContext.Current.CancellationToken);
            StateDocument state = WithFreeTools(new StateWriter(rollout.Engine, inWholeSeconds: true).Write(), seed);
            DispatchAnswer answer = service.Dispatch(state);

            ShiftPlan plan = new ShiftSteps(fab, state, dispatcher, new() { Hours = 1, Seeds = 1, Remedies = 0 })
                .Run(new LocalStages(1, null, default));

            Assert.Equal(
                answer.Starts.Select(job => $"{job.Tool} {string.Join('+', job.Lots)}").Order(),
                plan.Schedule.Where(job => job.Start == plan.Time && !job.IsRunning)
                    .Select(job => $"{job.Tool} {string.Join('+', job.Lots)}").Order());
            Assert.Equal(
                answer.Maintenance.Select(own => own.Tool).Order(),
                plan.Maintenance.Where(own => own.Start == plan.Time).Select(own => own.Tool).Order());
            starts += answer.Starts.Count;
        }

        Assert.True(starts > 60, $"Only {starts} starts were compared.");
    }

    /// <summary>Takes the lots off their tools, so that there is much to decide. Odd seeds also leave out tools and dates.</summary>
    private static StateDocument WithFreeTools(StateDocument state, int seed) => state with
    {
        Lots =
        [
            .. state.Lots.Select(lot => lot.Activity != LotActivity.Processing ? lot : new()
            {
                Id = lot.Id,
                Product = lot.Product,
                Step = lot.Step,
                Due = seed % 2 == 0 ? lot.Due : null,
            }),
        ],
        Tools =
        [
            .. state.Tools!.Where((_, index) => seed % 2 == 0 || index % 3 > 0).Select(tool => tool.State != ToolStatus.Busy ? tool : new()
            {
                Id = tool.Id,
                Group = tool.Group,
                State = ToolStatus.Idle,
                Setup = tool.Setup,
                Maintenance = tool.Maintenance,
            }),
        ],
    };
}
