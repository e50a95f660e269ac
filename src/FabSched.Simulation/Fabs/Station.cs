namespace FabSched.Simulation.Fabs;

/// <summary>A tool's own name, and its speed. A speed of 2 halves its process times.</summary>
internal sealed record Station(string Name, double Speed = 1);

/// <summary>A tool may run a recipe. A recipe that has no qualification at all runs on any tool of its step's group.</summary>
/// <param name="Recipe">As the routes spell it.</param>
/// <param name="ToolGroup">The tool's group.</param>
/// <param name="Place">The tool's place in its group, from 0.</param>
/// <param name="Speed">It multiplies the tool's own speed.</param>
internal sealed record Qualification(string Recipe, int ToolGroup, int Place, double Speed = 1);

/// <summary>Each copy is on one tool at a time, from the start of a job to its end.</summary>
internal sealed record Reticle(string Name, int Copies);

/// <summary>A stretch of every week in which tools start no job.</summary>
/// <param name="ToolGroup">Their group.</param>
/// <param name="Place">One tool's place in the group, from 0; null for all its tools.</param>
/// <param name="FromSeconds">Since Monday at 00:00, on the fab's clocks.</param>
/// <param name="LengthSeconds">At most a week. It may run over into the next week.</param>
internal sealed record ClosedHours(int ToolGroup, int? Place, int FromSeconds, int LengthSeconds)
{
    public const int WeekSeconds = 7 * 86_400;

    public bool Covers(double secondOfWeek) => (secondOfWeek - FromSeconds + WeekSeconds) % WeekSeconds < LengthSeconds;
}
