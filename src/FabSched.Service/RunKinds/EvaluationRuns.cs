using FabSched.Service.Registry;
using FabSched.Service.Runs;
using FabSched.Simulation;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Evaluations;
using FabSched.Studies.Reports;
using FabSched.Studies.Stages;

namespace FabSched.Service.RunKinds;

/// <summary>Evaluations in the service, the nightly ones included.</summary>
internal sealed class EvaluationRuns(FabRegistry fabs, DispatcherChoice choice) : IRunKind
{
    public RunKind Kind => RunKind.Evaluation;

    public async Task<string> SummariseAsync(IArtifactStore files) =>
        await StoredEvaluation.ResultAsync(files) is { } result ? new Answer(result).Headline : "";

    public async Task<IStagedWork> OpenAsync(IArtifactStore files)
    {
        EvaluationDefinition definition = await files.RequireJsonAsync<EvaluationDefinition>(EvaluationDefinition.File);
        Fab fab = await fabs.LoadAsync(definition.Fab);
        Dispatcher[] dispatchers = await Task.WhenAll(definition.Dispatchers.Select(choice.OpenAsync));
        return new StoredEvaluation(
            files, fab.Name, definition.Settings, StoredEvaluation.StartsFor(files, fab, definition.Settings), dispatchers);
    }
}
