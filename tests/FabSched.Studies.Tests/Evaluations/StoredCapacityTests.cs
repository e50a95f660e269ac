using FabSched.Simulation;
using FabSched.Simulation.Capacities;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Reports;
using FabSched.Studies.Stages;

namespace FabSched.Studies.Tests.Evaluations;

public class StoredCapacityTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_study_that_is_opened_anew_for_each_stage_gives_the_librarys_result(bool hasRealTools)
    {
        Fab fab = hasRealTools ? Fab.Foundry : Fab.Demo;
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        CapacitySettings settings = new() { Warmup = 10, Settle = 1, Days = 3, Seeds = 2, Loads = [0.9] };
        CapacitySteps steps = new(fab, [Rules.Own, Rules.Odd], settings);
        using TempFolder folder = new();
        FolderStore store = new(folder.Path);

        for (StoredStudy study = Open(); await study.NextStageAsync() is { } stage; study = Open())
        {
            for (int task = 0; task < stage.Tasks; task++)
            {
                await study.RunTaskAsync(stage, task, cancellation);
            }
        }

        Capacity expected = Capacity.Run(fab, [Rules.Own, Rules.Odd], settings, threads: 1, cancellation: cancellation);
        Assert.Equal(expected.ToJson(), await store.RequireAsync(CapacityReport.JsonFile));
        Assert.Equal(10, expected.AddedTools.Count);
        Assert.Equal(hasRealTools ? 3 : 0, expected.Upgrades.Count(upgrade => upgrade.IsOnFreshSeeds));

        StoredStudy Open() => new(store, CapacityReport.JsonFile, stages => new CapacityReport(steps.Run(stages)));
    }
}
