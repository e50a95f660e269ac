using FabSched.Studies.Artifacts;

namespace FabSched.Service.Runs;

/// <summary>Is told of each finished run before that counts as completed. It may be told more than once.</summary>
internal interface IRunPublisher
{
    Task PublishAsync(RunId run, IArtifactStore files);
}
