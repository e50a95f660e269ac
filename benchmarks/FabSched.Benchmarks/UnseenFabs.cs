using FabSched.Learning;
using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Invention;

namespace FabSched.Benchmarks;

/// <summary>
/// How well policies do on invented fabs that no training has seen. On each fab, they meet the best plain rule and a formula that was
/// trained on that fab alone. Those formulas are kept in a folder, so a second run only evaluates.
/// </summary>
internal sealed class UnseenFabs(string[] names, string? trainedFolder, EvaluationSettings settings)
{
    private const string Trained = "trained for it";

    private readonly Dispatcher[] policies =
        [.. names.Select(name => (ShippedPolicies.Find(name) ?? Policy.Load(name)).ToDispatcher(name))];

    public void Run(int firstSeed, int count)
    {
        string[] columns = trainedFolder is null ? names : [.. names, Trained];
        Console.WriteLine("Cycle time below the best rule's, and the share of queue-time windows that were overrun, both in percent.\n");
        Console.WriteLine($"| Fab | Best rule | {string.Join(" | ", columns)} |\n|---|---|{string.Concat(columns.Select(_ => "---:|"))}");
        double[][] gains = [.. Enumerable.Range(firstSeed, count).Select(seed => Measure(InventedFab.Of(seed).Fab))];
        WriteSummary("Mean", column => gains.Average(fab => fab[column]));
        WriteSummary("Worst", column => gains.Min(fab => fab[column]));
        if (trainedFolder is not null)
        {
            WriteSummary("Share of the trained formulas' gain", column => 100 * gains.Sum(fab => fab[column]) / gains.Sum(fab => fab[^1]));
        }

        void WriteSummary(string title, Func<int, double> figure) =>
            Console.WriteLine($"| {title} | | {string.Join(" | ", columns.Select((_, column) => $"{figure(column):F1}"))} |");
    }

    /// <summary>Writes the fab's row, and returns each policy's gain.</summary>
    private double[] Measure(Fab fab)
    {
        Dispatcher[] own = trainedFolder is null ? [] : [TrainedFor(fab, trainedFolder).ToDispatcher(Trained)];
        IReadOnlyList<DispatcherResult> results = Comparison.Run(fab, [.. Rules.All, .. policies, .. own], settings).Results;
        DispatcherResult best = results.Take(Rules.All.Count).MinBy(CycleTime)!;
        DispatcherResult[] learned = [.. results.Skip(Rules.All.Count)];
        double[] gains = [.. learned.Select(result => 100 * (1 - CycleTime(result) / CycleTime(best)))];
        IEnumerable<string> cells = learned.Zip(gains, (result, gain) => $"{gain:F1}, {result.QueueTimeViolationPercent.Mean:F1}");
        Console.WriteLine($"| {fab.Name} | `{best.Dispatcher}`, {best.QueueTimeViolationPercent.Mean:F1} | {string.Join(" | ", cells)} |");
        return gains;

        static double CycleTime(DispatcherResult result) => result.CycleTimeDays.Mean ?? double.PositiveInfinity;
    }

    private static Policy TrainedFor(Fab fab, string folder)
    {
        string path = Path.Combine(Directory.CreateDirectory(folder).FullName, $"{fab.Name}.json");
        if (!File.Exists(path))
        {
            File.WriteAllBytes(path, Trainer.Train(fab, TrainingSettings.Default with { Architecture = Architecture.Linear }).ToJson());
        }

        return Policy.Load(path);
    }
}
