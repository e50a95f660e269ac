using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Stages;
using FabSched.Studies.Training;

namespace FabSched.Studies.Tests.Training;

public sealed class LocalTrainingTests(LocalTrainingTests.Undisturbed undisturbed)
    : IClassFixture<LocalTrainingTests.Undisturbed>, IDisposable
{
    private static readonly TrainingSettings Settings = TrainingSettings.Resolve(TinyTraining.Settings());

    private static readonly TrainingInputs Demo = new() { Fab = Fab.Demo };

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void It_ends_with_a_policy_and_its_comparison_with_the_rules_and_its_start()
    {
        Assert.Equal(undisturbed.Result.Policy.ToJson(), undisturbed.Files["policy.json"]);
        Assert.NotEqual(undisturbed.Files["starting-policy.json"], undisturbed.Files["policy.json"]);
        Assert.Equal([0, 1, 2, 3, 4], undisturbed.Result.Curve.Select(point => point.Generation));
        Assert.Equal(
            ["policy", "fifo", "cr", "odd", "start", "spt"], undisturbed.Result.Evaluation.Results.Select(result => result.Dispatcher));
    }

    [Fact]
    public void It_writes_nothing_that_it_has_not_checked_to_be_free()
    {
        string[] expected = [.. StoredTraining.Outputs, TrainingDefinition.File, FolderLock.FileName];

        Assert.All(undisturbed.Files.Keys, path => Assert.Contains(path.Split(Path.DirectorySeparatorChar)[0], expected));
    }

    [Fact]
    public async Task One_thread_writes_the_same_bytes_as_two()
    {
        await TrainAsync(threads: 1);

        Assert.Equal(undisturbed.Files, FilesIn(folder.Path));
    }

    [Fact]
    public async Task Interrupted_in_each_stage_it_resumes_to_the_same_bytes()
    {
        foreach ((StageKind stage, double done) in new[] { (StageKind.Preparing, 1), (StageKind.Evolving, 2.3), (StageKind.Evaluating, 3) })
        {
            using CancellationTokenSource stop = new();
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => LocalTraining.RunAsync(
                Demo, Settings, folder.Path, 1, at => (at.Stage == stage && at.Done >= done ? stop : null)?.Cancel(), stop.Token));
        }

        List<TrainingProgress> last = [];
        await TrainAsync(progress: last.Add);

        Assert.All(last, progress => Assert.Equal(StageKind.Evaluating, progress.Stage));
        Assert.Equal(undisturbed.Files, FilesIn(folder.Path));
    }

    [Fact]
    public async Task A_training_on_several_cases_resumes_to_the_policy_that_the_library_trains()
    {
        TrainingSettings settings = Settings with { From = "cr", Settle = 2, Also = [new() { Starts = 0.9 }, new() { Days = 2 }] };
        using CancellationTokenSource stop = new();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            LocalTraining.RunAsync(Demo, settings, folder.Path, 2, at => (at.Generation == 2 ? stop : null)?.Cancel(), stop.Token));

        FinishedTraining finished =
            await LocalTraining.RunAsync(Demo, settings, folder.Path, 2, null, TestContext.Current.CancellationToken);

        Assert.Equal(Trainer.Train(Fab.Demo, settings, 1, null, TestContext.Current.CancellationToken).ToJson(), finished.Policy.ToJson());
        Assert.Equal((1, 2), (finished.Curve[0].ValidationCost, finished.Evaluation.Settings.Settle));
    }

    [Fact]
    public async Task The_closing_comparison_has_the_weights_that_were_trained_with()
    {
        TrainingSettings settings = Settings with { Generations = 1, WaitingWeight = 2, LatenessWeight = 2, QueueTimeWeight = 2 };

        FinishedTraining doubled =
            await LocalTraining.RunAsync(Demo, settings, folder.Path, 2, null, TestContext.Current.CancellationToken);

        Assert.Equal(2 * undisturbed.Result.Evaluation.Results[1].FlowCost.Mean, doubled.Evaluation.Results[1].FlowCost.Mean);
    }

    [Fact]
    public async Task A_half_written_checkpoint_and_a_lost_snapshot_are_made_again()
    {
        Restore("training.json", "encoding.json", "snapshots/training-0.snapshot", "checkpoints/000000.json", "checkpoints/000001.json");
        File.WriteAllBytes(folder["checkpoints/000002.json"], undisturbed.Files[Path.Combine("checkpoints", "000002.json")][..5_000]);
        File.WriteAllText(folder[".0123.fabsched-draft"], "{ \"formatVer");

        List<TrainingProgress> seen = [];
        await TrainAsync(progress: seen.Add);

        Assert.Equal(1, seen.First(progress => progress.Stage == StageKind.Evolving).Generation);
        Assert.Equal(undisturbed.Files, FilesIn(folder.Path));
    }

    [Fact]
    public async Task A_finished_training_is_returned_with_no_work()
    {
        Restore([.. undisturbed.Files.Keys]);

        FinishedTraining again = await TrainAsync(progress: _ => Assert.Fail("It worked again."));

        Assert.True(again.WasFinished);
        Assert.Equal(undisturbed.Result.Evaluation.ToJson(), again.Evaluation.ToJson());
    }

    [Fact]
    public async Task Other_settings_or_another_fab_are_refused_by_name()
    {
        Restore("training.json");
        Fab other = new("other", Fab.Demo.Definition with { InitialLots = [] });

        Assert.Contains("days is 4, not 9; seed is 0, not 7", await RefusalAsync(Fab.Demo, Settings with { Days = 9, Seed = 7 }));
        Assert.Contains("the fab is demo, not other", await RefusalAsync(other, Settings));
    }

    [Fact]
    public async Task A_training_from_a_newer_version_is_refused()
    {
        File.WriteAllText(folder["training.json"], """{ "formatVersion": 2 }""");

        Assert.Contains("newer FabSched", await RefusalAsync(Fab.Demo, Settings));
    }

    [Fact]
    public async Task Unrelated_files_are_left_alone_and_one_in_the_way_is_not_overwritten()
    {
        File.WriteAllText(folder["notes.txt"], "mine");
        File.WriteAllText(folder["policy.json"], "mine too");

        Assert.Contains("policy.json, which a training would overwrite", await RefusalAsync(Fab.Demo, Settings));
        File.Move(folder["policy.json"], folder["old.json"]);
        await TrainAsync();

        Assert.Equal(("mine", "mine too"), (File.ReadAllText(folder["notes.txt"]), File.ReadAllText(folder["old.json"])));
    }

    [Fact]
    public async Task A_folder_that_is_in_use_or_cannot_be_written_is_refused_before_any_work()
    {
        using IDisposable rival = FolderLock.Take(folder.Path, "out", "training");
        File.WriteAllText(folder["file"], "");

        Assert.Contains("Another training", await RefusalAsync(Fab.Demo, Settings));
        Assert.Contains("Cannot write", await RefusalAsync(Fab.Demo, Settings, folder["file/run"]));
    }

    private static SortedDictionary<string, byte[]> FilesIn(string root) => new(Directory
        .GetFiles(root, "*", SearchOption.AllDirectories)
        .ToDictionary(path => Path.GetRelativePath(root, path), File.ReadAllBytes));

    private Task<FinishedTraining> TrainAsync(int threads = 2, Action<TrainingProgress>? progress = null) =>
        LocalTraining.RunAsync(Demo, Settings, folder.Path, threads, progress, TestContext.Current.CancellationToken);

    private async Task<string> RefusalAsync(Fab fab, TrainingSettings settings, string? path = null)
    {
        Task training =
            LocalTraining.RunAsync(new() { Fab = fab }, settings, path ?? folder.Path, 1, _ => Assert.Fail("It began to work."), default);
        return (await Assert.ThrowsAsync<InputException>(() => training)).Message;
    }

    private void Restore(params string[] paths)
    {
        foreach (string path in paths)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(folder[path])!);
            File.WriteAllBytes(folder[path], undisturbed.Files[path.Replace('/', Path.DirectorySeparatorChar)]);
        }
    }

    public sealed class Undisturbed : IAsyncLifetime
    {
        internal FinishedTraining Result { get; private set; } = null!;

        internal SortedDictionary<string, byte[]> Files { get; private set; } = null!;

        public async ValueTask InitializeAsync()
        {
            using TempFolder output = new();
            Result = await LocalTraining.RunAsync(Demo, Settings, output.Path, threads: 2, progress: null, CancellationToken.None);
            Files = FilesIn(output.Path);
        }

        public ValueTask DisposeAsync() => ValueTask.CompletedTask;
    }
}
