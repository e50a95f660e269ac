using FabSched.Simulation;

namespace FabSched.Studies.Stages;

/// <summary>
/// Counts the corrections that changed a model's results. Results of two revisions must never be paired or compared, or a correction
/// would pass for a difference between dispatchers.
/// </summary>
internal static class ModelRevision
{
    /// <summary>The revision of whatever was stored without one.</summary>
    public const int First = 1;

    private const int Testbed = 2;

    public static int Of(string model) => model == SimulationModel.Testbed.Name ? Testbed : First;
}
