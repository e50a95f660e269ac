using FabSched.Learning;
using FabSched.Learning.Pretext;
using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Evaluations;
using FabSched.Studies.Stages;

namespace FabSched.Studies.Training;

/// <summary>The outcome of a training. <paramref name="WasFinished"/> tells that the folder held it already.</summary>
internal sealed record FinishedTraining(Policy Policy, IReadOnlyList<CurvePoint> Curve, Evaluation Evaluation, bool WasFinished);

/// <summary>How far a local training has come in a stage. All the generations count as one stage, which may stop early.</summary>
internal sealed record TrainingProgress(StageKind Stage, int Generation, double Done, double Total)
{
    /// <summary>After the last generation comes one more round, which only validates.</summary>
    public static TrainingProgress Of(Stage stage, int tasksDone, int generations) => stage.Kind == StageKind.Evolving
        ? new(stage.Kind, stage.Number, stage.Number + (double)tasksDone / stage.Tasks, generations + 1)
        : new(stage.Kind, stage.Number, tasksDone, stage.Tasks);
}

/// <summary>
/// Trains on this machine's threads, into a folder. Run again on the same folder, it carries on from the last checkpoint.
/// </summary>
internal static class LocalTraining
{
    /// <exception cref="InputException">
    /// The folder cannot be written, is in use, or holds another training. No work has been done.
    /// </exception>
    public static async Task<FinishedTraining> RunAsync(
        TrainingInputs inputs,
        TrainingSettings settings,
        string outFolder,
        int threads,
        Action<TrainingProgress>? progress,
        CancellationToken cancellation)
    {
        _ = Encoders.Named(settings.Encoder);
        _ = inputs.SimulatedFabs(settings);
        using IDisposable folderLock = FolderLock.Take(outFolder, "out", "training");
        FolderStore store = new(outFolder);
        TrainingDefinition definition = await ClaimAsync(store, outFolder, inputs, settings);
        store.DeleteDrafts();

        // The fab keeps the name that it was first given, though its folder may have been renamed.
        Fab named = new(definition.Fab.Name, inputs.Fab.Definition);
        StoredTraining training = new(store, new() { Fab = named, OtherFabs = inputs.OtherFabs, From = inputs.From }, settings);
        bool wasFinished = await store.ExistsAsync(Reports.Report.JsonFile);
        while (await training.NextStageAsync() is { } stage)
        {
            await training.CloseStageAsync(stage, await RunStageAsync(training, stage, threads, Report, cancellation));

            void Report(int done) => progress?.Invoke(TrainingProgress.Of(stage, done, settings.Generations));
        }

        Policy policy =
            Policy.Parse(await store.RequireAsync(StoredTraining.PolicyFile), Path.Combine(outFolder, StoredTraining.PolicyFile));
        return new(policy, await StoredTraining.CurveAsync(store), (await StoredEvaluation.ResultAsync(store))!, wasFinished);
    }

    /// <summary>What the training in a folder began with, if it holds one. Those settings stand in for today's defaults.</summary>
    public static async Task<TrainingDefinition?> BegunWithAsync(string folder) =>
        File.Exists(Path.Combine(folder, TrainingDefinition.File))
            ? await new FolderStore(folder).RequireJsonAsync<TrainingDefinition>(TrainingDefinition.File)
            : null;

    private static async Task<double[]> RunStageAsync(
        StoredTraining training, Stage stage, int threads, Action<int> report, CancellationToken cancellation)
    {
        double[] costs = new double[stage.Tasks];
        Lock reporting = new();
        int done = 0;
        report(done);
        ParallelOptions parallel = new() { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
        await Parallel.ForAsync(0, stage.Tasks, parallel, async (task, stop) =>
        {
            costs[task] = await training.RunTaskAsync(stage, task, stop);
            lock (reporting)
            {
                report(++done);
            }
        });
        return costs;
    }

    /// <summary>Makes the folder this training's, or finds that it is already.</summary>
    private static async Task<TrainingDefinition> ClaimAsync(
        FolderStore store, string folder, TrainingInputs inputs, TrainingSettings settings)
    {
        TrainingDefinition wanted = TrainingDefinition.Of(inputs, settings);
        if (await store.ReadJsonAsync<TrainingDefinition>(TrainingDefinition.File) is not { } stored)
        {
            string[] outputs = [.. StoredTraining.Outputs, .. Reports.ReportCsv.Optional];
            string[] taken = [.. (await store.ListAsync("")).Intersect(outputs, StringComparer.OrdinalIgnoreCase)];
            if (taken.Length > 0)
            {
                throw new InputException(
                    $"The folder '{folder}' holds {string.Join(", ", taken)}, which a training would overwrite. Choose another folder.",
                    "out");
            }

            await store.WriteJsonAsync(TrainingDefinition.File, wanted);
            return wanted;
        }

        List<string> differences = [.. Differences.Between(stored.Settings, wanted.Settings)];
        if (!inputs.Fab.AnswersTo(stored.Fab.Fingerprint))
        {
            differences.Insert(0, stored.Fab.Name == wanted.Fab.Name
                ? $"the fab {stored.Fab.Name} had other contents"
                : $"the fab is {stored.Fab.Name}, not {wanted.Fab.Name}");
        }

        differences.AddRange(inputs.OtherFabs
            .Where(fab => stored.OtherFabs?.GetValueOrDefault(fab.Key) is { } version && !fab.Value.AnswersTo(version.Fingerprint))
            .Select(fab => $"the fab {fab.Key} had other contents"));
        if (stored.Settings.From == settings.From && stored.FromFile != wanted.FromFile)
        {
            differences.Add($"{settings.From} had other contents");
        }

        return differences is []
            ? stored
            : throw new InputException(
                $"The folder '{folder}' holds a training where {string.Join("; ", differences)}. " +
                "Give the same fab and settings to resume it, or choose another folder.",
                "out");
    }
}
