using System.Collections.Concurrent;
using FabSched.Simulation;
using FabSched.Simulation.Stages;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Reports;

namespace FabSched.Studies.Stages;

/// <summary>
/// Any study over stored artifacts. To find a stage, it runs the study from its start on the results that are stored, and halts it there.
/// A study that runs to its end has its report stored, of which <paramref name="resultFile"/> is the last file.
/// </summary>
internal sealed class StoredStudy(IArtifactStore store, string resultFile, Func<IStages, IReport> study) : IStagedWork
{
    /// <summary>Brief tasks are stored together, up to about this many simulated days.</summary>
    private const double DaysPerBlock = 180;
    private const int MostPerBlock = 25;

    private readonly ConcurrentDictionary<string, WarmStarts> starts = [];
    private readonly Recent<(StageKind, int), Halt?> open = new(capacity: 1);

    public async Task<Stage?> NextStageAsync() => await store.ExistsAsync(resultFile) ? null : (await ReplayAsync(until: null))?.Stage;

    public async Task<double> RunTaskAsync(Stage stage, int task, CancellationToken cancellation)
    {
        await (await open.GetAsync(stage.Place, () => ReplayAsync(stage)))!.RunTaskAsync(task, cancellation);
        return 0;
    }

    private async Task<Halt?> ReplayAsync(Stage? until)
    {
        try
        {
            Replay replay = new(store, starts, until);
            foreach ((string name, byte[] content) in await Compute.RunAsync(() => study(replay).Files().ToArray(), default))
            {
                await store.WriteAsync(name, content);
            }
            return null;
        }
        catch (Halt halt)
        {
            return until is null || halt.Stage.Place == until.Place
                ? halt
                : throw new FileNotFoundException("A stored result of an earlier stage is missing.");
        }
    }

    private sealed class Halt(Stage stage, Func<int, CancellationToken, Task> runTask) : Exception
    {
        public Stage Stage => stage;

        public Func<int, CancellationToken, Task> RunTaskAsync => runTask;
    }

    private sealed record Block<T>(T[] Seeds);

    /// <summary>It has a thread of its own, so it may wait for the store.</summary>
    private sealed class Replay(IArtifactStore store, ConcurrentDictionary<string, WarmStarts> starts, Stage? until) : IStages
    {
        private int warmUpsSoFar, stagesSoFar;

        public CancellationToken Cancellation => default;

        public Snapshot[] WarmUp(WarmUps warmUps)
        {
            WarmStarts stored = starts.GetOrAdd(warmUps.Name, _ => new(store, warmUps));
            Stage stage = new(StageKind.Preparing, warmUpsSoFar++, warmUps.Count, DaysPerTask: 0, DaysLeft: 0);
            return stage.Place != until?.Place && Wait(stored.AreStoredAsync())
                ? Wait(stored.LoadAllAsync())
                : throw new Halt(stage, stored.WarmUpAsync);
        }

        public T[] Run<T>(StudyStage<T> stage) where T : class
        {
            if (!stage.IsBrief)
            {
                return Stored(stage);
            }

            int size = (int)Math.Clamp(DaysPerBlock / stage.DaysPerTask, 1, MostPerBlock);
            int[][] tasks = [.. Enumerable.Range(0, stage.Tasks).Chunk(size)];
            StudyStage<Block<T>> blocks =
                new(stage.Name, stage.Model, tasks.Length, (block, stop) => new([.. tasks[block].Select(task => stage.Run(task, stop))]));
            return [.. Stored(blocks with { DaysPerTask = size * stage.DaysPerTask, TasksAfter = stage.TasksAfter / size })
                .SelectMany(block => block.Seeds)];
        }

        private static T Wait<T>(Task<T> task) => task.GetAwaiter().GetResult();

        private T[] Stored<T>(StudyStage<T> asked) where T : class
        {
            TaskResults<T> results = new(store, asked.Name, asked.Model, asked.Tasks);
            double daysLeft = (asked.Tasks + asked.TasksAfter) * asked.DaysPerTask;
            Stage stage = new(StageKind.Evaluating, stagesSoFar++, asked.Tasks, asked.DaysPerTask, daysLeft, Wait(results.StoredAsync()));
            return stage.Place != until?.Place && stage.Stored == stage.Tasks && Wait(results.AllAsync()) is { } all
                ? all
                : throw new Halt(stage, RunAsync);

            Task RunAsync(int task, CancellationToken stop) =>
                results.EnsureAsync(task, () => Compute.RunAsync(() => asked.Run(task, stop), stop));
        }
    }
}
