using FabSched.Simulation;
using FabSched.Simulation.Capacities;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Evaluations;

namespace FabSched.Studies.Tests.Evaluations;

public class StoredCapacityTests
{
    [Fact]
    public async Task A_study_that_is_opened_anew_for_each_stage_gives_the_librarys_result()
    {
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        CapacitySettings settings = new() { Warmup = 10, Settle = 1, Days = 3, Seeds = 2, Loads = [0.9] };
        using TempFolder folder = new();
        FolderStore store = new(folder.Path);

        for (StoredCapacity study = Open(); await study.NextStageAsync() is { } stage; study = Open())
        {
            for (int task = 0; task < stage.Tasks; task++)
            {
                await study.RunTaskAsync(stage, task, cancellation);
            }
            await study.CloseStageAsync(stage, []);
        }

        Capacity expected = Capacity.Run(Fab.Demo, [Rules.Own, Rules.Odd], settings, threads: 1, cancellation: cancellation);
        Assert.Equal(expected.ToJson(), (await StoredCapacity.ResultAsync(store))!.ToJson());
        Assert.Equal(10, expected.AddedTools.Count);

        StoredCapacity Open() => new(store, Fab.Demo, [Rules.Own, Rules.Odd], settings);
    }
}
