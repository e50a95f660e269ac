using FabSched.Simulation.Comparisons;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Reports;

namespace FabSched.Studies.Evaluations;

internal static class StoredEvaluation
{
    /// <summary>What an evaluation or a training has left in its store; null until it has finished.</summary>
    public static async Task<Evaluation?> ResultAsync(IArtifactStore store) =>
        await store.ReadAsync(Report.JsonFile) is { } json ? Evaluation.Parse(json) : null;
}
