using FabSched.Learning;
using FabSched.Learning.Training;
using FabSched.Service.Registry;
using FabSched.Service.Runs;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Evaluations;
using FabSched.Studies.Fabs;
using FabSched.Studies.Stages;
using FabSched.Studies.Training;

namespace FabSched.Service.RunKinds;

/// <summary>Trainings in the service. A finished one becomes a version of the policy that its id names.</summary>
internal sealed class TrainingRuns(FabRegistry fabs, PolicyRegistry policies) : IRunKind, IRunPublisher
{
    public RunKind Kind => RunKind.Training;

    public static async Task<bool> GoesLiveAsync(IArtifactStore files) =>
        (await files.ReadJsonAsync<RunReceipt>(RunReceipt.File))?.Use != false;

    public async Task<IStagedWork> OpenAsync(IArtifactStore files)
    {
        TrainingDefinition definition = await files.RequireJsonAsync<TrainingDefinition>(TrainingDefinition.File);
        return new StoredTraining(files, await definition.OpenAsync(fabs.LoadAsync), definition.Settings);
    }

    public async Task<string> SummariseAsync(IArtifactStore files) => (await StoredEvaluation.ResultAsync(files))?.Verdict ?? "";

    public async Task PublishAsync(RunId run, IArtifactStore files)
    {
        if (run.Kind == Kind)
        {
            (FabVersion fab, TrainingSettings settings) = await files.RequireJsonAsync<TrainingDefinition>(TrainingDefinition.File);
            Policy policy = Policy.Parse(await files.RequireAsync(StoredTraining.PolicyFile), StoredTraining.PolicyFile);
            PolicyOrigin origin = new(fab.Name, settings.Model, settings.Objective, run.Name);
            (PolicyVersion version, _) = await policies.AddAsync(run.Name, policy.ToDispatcher(run.Name), origin);

            // This may be called again, and must not undo a roll-back that was made in between.
            if (await GoesLiveAsync(files) && !(await policies.UsesAsync(run.Name)).Contains(version.Version))
            {
                await policies.PointAtAsync(version);
            }
        }
    }
}
