using FabSched.Simulation.Clocks;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.Simulation.Live;

/// <summary>Options that come with a state, such as flags. Each overrides what the state itself says.</summary>
/// <param name="Time">When it was taken.</param>
/// <param name="Zone">The zone of its times that have none.</param>
/// <param name="Map">Renames its columns and codes.</param>
internal sealed record StateReading(Stamp? Time = null, Zone? Zone = null, NameMap? Map = null)
{
    /// <summary>The map that is kept for the fab. The sender's map overrides it, and so does one among the tables.</summary>
    public NameMap? FabMap { get; init; }

    public bool? SkipInvalid { get; init; }

    public StateDocument ApplyTo(StateDocument state) =>
        state with { Time = Time ?? state.Time, Zone = Zone?.Id ?? state.Zone, SkipInvalid = SkipInvalid ?? state.SkipInvalid };
}
