using System.Text;
using System.Text.Json;
using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Simulation.Capacities;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Live;
using FabSched.Simulation.Stages;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Reports;
using FabSched.Studies.Stages;

namespace FabSched.Studies.Tests.Stages;

/// <summary>A study of a new kind, written as the architecture page says, whose second stage depends on its first.</summary>
public sealed class StoredStudyTests : IDisposable
{
    private const string ResultFile = "sum.json";

    private readonly TempFolder folder = new();
    private int tasksRun;

    private FolderStore Store => new(folder.Path);

    [Fact]
    public async Task A_new_study_gives_one_result_in_memory_and_in_a_store_and_runs_each_task_once()
    {
        List<Stage> stages = [];
        while (await Open().NextStageAsync() is { } stage)
        {
            stages.Add(stage);
            await RunAsync(stage);
            await RunAsync(stage);
        }

        Assert.Equal([(0, 3), (1, 2)], stages.Select(stage => (stage.Number, stage.Tasks)));
        Assert.Equal(3 + 30, tasksRun);
        Assert.Equal("435", Encoding.UTF8.GetString(await Store.RequireAsync(ResultFile)));
        Assert.Equal(new Sum(435), Study(new LocalStages(2, null, TestContext.Current.CancellationToken)));
    }

    [Fact]
    public async Task A_result_that_is_lost_is_made_again()
    {
        await RunAsync((await Open().NextStageAsync())!);
        Stage second = (await Open().NextStageAsync())!;
        await Store.DeleteAsync("first/revision-2/000001.json");

        await Assert.ThrowsAsync<FileNotFoundException>(() => RunAsync(second));
        Assert.Equal((0, 1), await Open().NextStageAsync() is { } again ? (again.Number, again.Stored) : default);
    }

    [Fact]
    public void A_stage_in_a_released_orchestrations_history_keeps_its_number() => Assert.Equal(
        new(StageKind.Evaluating, 1, 55, 360, 19_800, 4),
        JsonSerializer.Deserialize<Stage>("""{"Kind":2,"Generation":1,"Tasks":55,"DaysPerTask":360,"DaysLeft":19800,"Stored":4}"""));

    [Theory]
    [InlineData(typeof(EvaluationSettings))]
    [InlineData(typeof(CapacitySettings))]
    [InlineData(typeof(ForecastSettings))]
    [InlineData(typeof(TrainingSettings))]
    [InlineData(typeof(StateDocument))]
    public void Every_study_has_every_option_of_the_model(Type settings) =>
        Assert.All(typeof(ModelOptions).GetConstructors()[0].GetParameters(), option => Assert.NotNull(settings.GetProperty(option.Name!)));

    [Fact]
    public void A_training_simulates_and_compares_with_queue_time_lots_first()
    {
        TrainingSettings settings = new() { QueueTimeFirst = true, Warmup = 1, Also = [new() { Starts = 0.9 }] };

        Snapshot warm = TrainingSteps.WarmUp(Fab.Demo, settings, 0, planned: 1, null, TestContext.Current.CancellationToken);

        Assert.True(warm.Model.QueueTimeFirst);
        Assert.True(settings.ToEvaluation().QueueTimeFirst);
    }

    public void Dispose() => folder.Dispose();

    private StoredStudy Open() => new(Store, ResultFile, Study);

    private async Task RunAsync(Stage stage)
    {
        foreach (int task in Enumerable.Range(0, stage.Tasks))
        {
            await Open().RunTaskAsync(stage, task, TestContext.Current.CancellationToken);
        }
    }

    internal Sum Study(IStages stages)
    {
        Part[] first = stages.Run(new StudyStage<Part>("first", "testbed", 3, (_, _) => Count(10)));
        StudyStage<Part> second = new("second", "testbed", first.Sum(part => part.Value), (task, _) => Count(task)) { IsBrief = true };
        return new(stages.Run(second).Sum(part => part.Value));
    }

    private Part Count(int value)
    {
        Interlocked.Increment(ref tasksRun);
        return new(value);
    }

    private sealed record Part(int Value);

    internal sealed record Sum(int Value) : IReport
    {
        public IEnumerable<string> Warnings => [];

        public byte[] ToJson() => JsonSerializer.SerializeToUtf8Bytes(Value);

        public IEnumerable<(string Name, byte[] Content)> Files() => [(ResultFile, ToJson())];
    }
}
