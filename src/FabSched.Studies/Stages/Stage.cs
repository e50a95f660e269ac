using System.Text.Json.Serialization;

namespace FabSched.Studies.Stages;

/// <summary>Orchestrations' histories hold these as numbers, so a new one goes at the end.</summary>
internal enum StageKind
{
    /// <summary>Warm-ups, and for a training the pretext task and the starting policy.</summary>
    Preparing,
    Evolving,
    Evaluating,
}

/// <summary>Tasks that may run at once, in any order, anywhere, and more than once.</summary>
/// <param name="Kind">What the tasks do.</param>
/// <param name="Number">Tells it from others of its kind. In a training, it is the generations behind it, and histories call it so.</param>
/// <param name="Tasks">They are numbered from 0.</param>
/// <param name="DaysPerTask">The simulated days in one task, or 0 where the tasks are not alike.</param>
/// <param name="DaysLeft">The simulated days from the start of this stage to the end of the run, unless it stops early.</param>
/// <param name="Stored">The tasks below this number have stored their results already, and a driver may leave them out.</param>
internal sealed record Stage(
    StageKind Kind, [property: JsonPropertyName("Generation")] int Number, int Tasks, double DaysPerTask, double DaysLeft, int Stored = 0)
{
    internal (StageKind, int) Place => (Kind, Number);
}
