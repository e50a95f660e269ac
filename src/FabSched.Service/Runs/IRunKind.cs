using FabSched.Studies.Artifacts;
using FabSched.Studies.Stages;

namespace FabSched.Service.Runs;

/// <summary>All that the engine needs to know of a kind of study.</summary>
internal interface IRunKind
{
    RunKind Kind { get; }

    /// <summary>Turns the definition that is stored in a run's folder into its work.</summary>
    Task<IStagedWork> OpenAsync(IArtifactStore files);

    /// <summary>A completed run's result in a sentence.</summary>
    Task<string> SummariseAsync(IArtifactStore files);
}
