using FabSched.Studies.Artifacts;
using FabSched.Studies.Stages;

namespace FabSched.Service.Runs;

/// <summary>All that the engine needs to know of a kind of study.</summary>
internal interface IRunKind
{
    RunKind Kind { get; }

    /// <summary>Turns the definition that is stored in a run's folder into its work.</summary>
    Task<IStagedWork> OpenAsync(IArtifactStore files);
}
