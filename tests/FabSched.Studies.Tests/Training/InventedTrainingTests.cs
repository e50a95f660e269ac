using System.Text.Json.Nodes;
using FabSched.Learning;
using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Studies.Stages;
using FabSched.Studies.Training;

namespace FabSched.Studies.Tests.Training;

public class InventedTrainingTests
{
    [Fact]
    public void Each_pair_meets_the_next_fab_of_the_pool_and_the_validation_meets_others()
    {
        CaseMix mix = new(new() { Invented = 100, InventedShare = 0.8, Population = 20, ValidationSeeds = 2 });

        int?[][] pairs = [.. Enumerable.Range(0, 200).Select(member => mix.InventedOfMember(member / 20, member % 20)).Chunk(2)];

        Assert.All(pairs, pair => Assert.Equal(pair[0], pair[1]));
        Assert.InRange(pairs.Count(pair => pair[0] is not null), 78, 82);
        Assert.Distinct(pairs.Select(pair => pair[0]).OfType<int>());
        Assert.Equal([null, null, .. Enumerable.Range(100, 25)], Enumerable.Range(0, mix.Validations).Select(mix.InventedOfValidation));
    }

    [Fact]
    public async Task A_training_that_is_stopped_resumes_from_its_stored_fabs_to_the_policy_of_one_in_memory()
    {
        JsonObject given = TinyTraining.Settings(generations: 3);
        (given["invented"], given["terms"], given["population"], given["days"]) = (2, 4, 4, 2);
        TrainingSettings settings = TrainingSettings.Resolve(given);
        using TempFolder folder = new();
        using CancellationTokenSource stop = new();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => TrainAsync(StopInSecondGeneration, stop.Token));
        DateTime made = File.GetLastWriteTimeUtc(folder["invented/1000000.zip"]);
        FinishedTraining resumed = await TrainAsync(null, TestContext.Current.CancellationToken);
        Policy inMemory = Trainer.Train(Fab.Demo, settings, 1, null, TestContext.Current.CancellationToken);

        Assert.Equal(inMemory.ToJson(), resumed.Policy.ToJson());
        Assert.Equal((made, 3), (File.GetLastWriteTimeUtc(folder["invented/1000000.zip"]), Directory.GetFiles(folder["invented"]).Length));
        Assert.Equal(1, resumed.Curve[0].ValidationCost!.Value, 1e-12);

        Task<FinishedTraining> TrainAsync(Action<TrainingProgress>? progress, CancellationToken cancellation) =>
            LocalTraining.RunAsync(new() { Fab = Fab.Demo }, settings, folder.Path, threads: 2, progress, cancellation);

        void StopInSecondGeneration(TrainingProgress progress)
        {
            if (progress is { Stage: StageKind.Evolving, Generation: 1 })
            {
                stop.Cancel();
            }
        }
    }
}
