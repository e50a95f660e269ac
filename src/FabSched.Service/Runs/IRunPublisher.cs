using FabSched.Studies.Artifacts;

namespace FabSched.Service.Runs;

/// <summary>Is shown each run that has finished, before it counts as completed, and perhaps more than once.</summary>
internal interface IRunPublisher
{
    Task PublishAsync(RunId run, IArtifactStore files);
}
