using FabSched.Simulation;
using FabSched.Simulation.Fabs;

using static FabSched.Simulation.Stages.SettingChecks;

namespace FabSched.History.Replays;

/// <summary>How often a history is replayed, and under which simulation model.</summary>
internal sealed record ReplaySettings
{
    /// <summary>Fewer seeds cannot show how much is chance.</summary>
    private const int LeastSeeds = 3;
    private const int MostSeeds = 1_000;

    public int Seeds { get; init; } = 20;

    public long FirstSeed { get; init; }

    public string? Model { get; init; } = ModelOptions.Usual.Model;

    public bool? QueueTimeFirst { get; init; }

    public double? MaintenanceWindow { get; init; }

    public SimulationModel ToModel() => new ModelOptions(Model, QueueTimeFirst, MaintenanceWindow).ToModel();

    public ReplaySettings Validate()
    {
        ToModel().CheckWindow();
        Require(Seeds is >= LeastSeeds and <= MostSeeds, "seeds", $"from {LeastSeeds} to {MostSeeds:N0}", Seeds);
        RequireSeed(FirstSeed, "firstSeed");
        return this;
    }
}
