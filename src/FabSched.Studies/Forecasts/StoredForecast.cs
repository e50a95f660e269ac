using FabSched.Simulation;
using FabSched.Simulation.Forecasts;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Reports;
using FabSched.Studies.Stages;

namespace FabSched.Studies.Forecasts;

/// <summary>A forecast over stored artifacts: the futures of a few seeds for each task, and then the report.</summary>
internal sealed class StoredForecast : IStagedWork
{
    public const string FutureFolder = "futures";

    /// <summary>A short future takes less time than storing it, so a task runs about this many days.</summary>
    private const double DaysPerTask = 180;

    private readonly IArtifactStore store;
    private readonly ForecastSteps steps;
    private readonly TaskResults<Block> blocks;
    private readonly int seedsPerTask;

    public StoredForecast(IArtifactStore store, ForecastSteps steps)
    {
        (this.store, this.steps) = (store, steps);
        seedsPerTask = (int)Math.Clamp(DaysPerTask / DaysPerSeed, 1, 25);
        blocks = new(store, FutureFolder, steps.Settings.Model!, Tasks);
    }

    private double DaysPerSeed => steps.Settings.Days * steps.Settings.Scenarios;

    private int Tasks => (steps.Settings.Seeds + seedsPerTask - 1) / seedsPerTask;

    public static async Task<Forecast?> ResultAsync(IArtifactStore store) =>
        await store.ReadAsync(ForecastReport.JsonFile) is { } json ? Forecast.Parse(json) : null;

    public async Task<Stage?> NextStageAsync()
    {
        double days = seedsPerTask * DaysPerSeed;
        return await store.ExistsAsync(ForecastReport.JsonFile)
            ? null
            : new(StageKind.Evaluating, 0, Tasks, days, Tasks * days, await blocks.StoredAsync());
    }

    public async Task<double> RunTaskAsync(Stage stage, int task, CancellationToken cancellation)
    {
        await blocks.EnsureAsync(task, () => Compute.RunAsync(() => Run(task, cancellation), cancellation));
        return 0;
    }

    public async Task CloseStageAsync(Stage stage, double[] costs)
    {
        if (await blocks.AllAsync() is not { } all)
        {
            return;
        }

        Forecast forecast =
            await Compute.RunAsync(() => steps.Summarise([.. all.SelectMany(block => block.Seeds)]), CancellationToken.None);
        foreach ((string name, byte[] content) in ForecastReport.Files(forecast))
        {
            await store.WriteAsync(name, content);
        }
    }

    private Block Run(int task, CancellationToken cancellation)
    {
        Simulator simulator = steps.NewSimulator();
        IEnumerable<int> seeds = Enumerable.Range(0, steps.Settings.Seeds).Skip(task * seedsPerTask).Take(seedsPerTask);
        return new([.. seeds.Select(index => steps.Run(index, simulator, cancellation))]);
    }

    private sealed record Block(Future[][] Seeds);
}
