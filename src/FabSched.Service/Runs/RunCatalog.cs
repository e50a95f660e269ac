using FabSched.Learning;
using FabSched.Learning.Training;
using FabSched.Service.Nightly;
using FabSched.Service.Registry;
using FabSched.Simulation;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Evaluations;
using FabSched.Studies.Fabs;
using FabSched.Studies.Stages;
using FabSched.Studies.Training;

namespace FabSched.Service.Runs;

/// <summary>Turns a run's stored definition into its work, and publishes what the work made.</summary>
internal sealed class RunCatalog(IArtifactStore store, FabRegistry fabs, PolicyRegistry policies, NightlyHistory nights)
{
    /// <summary>An open run holds its fab, its snapshots and a simulator for each thread.</summary>
    private const int RunsKeptOpen = 16;

    private readonly Recent<RunId, IStagedWork> open = new(RunsKeptOpen);

    public Task<IStagedWork> OpenAsync(RunId run) =>
        open.GetAsync(run, () => run.Kind == RunKind.Training ? OpenTrainingAsync(FilesOf(run)) : OpenEvaluationAsync(FilesOf(run)));

    /// <summary>A training becomes the policy that its id names, and a nightly evaluation joins the history.</summary>
    public async Task PublishAsync(RunId run)
    {
        IArtifactStore files = FilesOf(run);
        if (run.Kind == RunKind.Training)
        {
            (FabVersion fab, TrainingSettings settings) = await files.RequireJsonAsync<TrainingDefinition>(TrainingDefinition.File);
            Policy policy = Policy.Parse(await files.RequireAsync(StoredTraining.PolicyFile), StoredTraining.PolicyFile);
            await policies.AddAsync(run.Name, policy, new(fab.Name, settings.Model, settings.Objective, run.Name));
        }
        else if (await files.RequireJsonAsync<EvaluationDefinition>(EvaluationDefinition.File) is { Night: not null } nightly)
        {
            await nights.RecordAsync(run, nightly, (await StoredEvaluation.ResultAsync(files))!);
        }
    }

    private IArtifactStore FilesOf(RunId run) => store.Within(run.Folder());

    private async Task<IStagedWork> OpenTrainingAsync(IArtifactStore files)
    {
        TrainingDefinition definition = await files.RequireJsonAsync<TrainingDefinition>(TrainingDefinition.File);
        return new StoredTraining(files, new() { Fab = await fabs.LoadAsync(definition.Fab) }, definition.Settings);
    }

    private async Task<IStagedWork> OpenEvaluationAsync(IArtifactStore files)
    {
        EvaluationDefinition definition = await files.RequireJsonAsync<EvaluationDefinition>(EvaluationDefinition.File);
        Fab fab = await fabs.LoadAsync(definition.Fab);
        Dispatcher[] dispatchers = await Task.WhenAll(definition.Dispatchers.Select(async chosen => chosen.Policy is { } version
            ? (await policies.LoadAsync(version)).ToDispatcher(chosen.Name)
            : Rules.Find(chosen.Name)!));
        return new StoredEvaluation(
            files, fab.Name, definition.Settings, StoredEvaluation.StartsFor(files, fab, definition.Settings), dispatchers);
    }
}
