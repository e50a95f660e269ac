namespace FabSched.Simulation.Shifts;

/// <summary>What one random future of a shift did. The arrays of numbers go by tool group, and times are seconds into the shift.</summary>
/// <param name="Moves">The lots that left its tools.</param>
/// <param name="Queue">The lots that wait at the end.</param>
/// <param name="QueueGrowth">How much longer each tool needs for the queue at the end than for that at the start.</param>
/// <param name="Starved">The share of its open, working tools' time in which they were idle and no lot waited.</param>
/// <param name="StarvedFrom">When a tool first had no lot to run. Negative if that never happened.</param>
/// <param name="Overruns">Each window whose deadline passed.</param>
/// <param name="Kept">For each job of the schedule, how closely this future followed it: a <see cref="Keeping"/>.</param>
internal sealed record ShiftFuture(
    int[] Moves, int[] Queue, float[] QueueGrowth, float[] Starved, float[] StarvedFrom, Overrun[] Overruns, byte[] Kept);

/// <summary>How closely a future kept to a planned start.</summary>
internal enum Keeping : byte
{
    Missed,
    OnTime,
    OnTimeAndTool,
}

/// <summary>A queue-time window that ran out.</summary>
/// <param name="Lot">Its name.</param>
/// <param name="Id">The lot's serial number. Only a lot of the state has the same number in every future.</param>
/// <param name="Step">The step that closes the window.</param>
/// <param name="Deadline">In seconds into the shift.</param>
/// <param name="Late">The seconds from there until that step started, or the shift ended.</param>
/// <param name="Delay">What delayed the lot most.</param>
internal sealed record Overrun(string Lot, int Id, int Step, double Deadline, double Late, Delay Delay);

/// <summary>What keeps a lot from going on.</summary>
/// <param name="Kind">The reason.</param>
/// <param name="Group">Where the lot is.</param>
/// <param name="Tool">The tool that is out, or that the lot is dedicated to; negative if there is none.</param>
internal sealed record Delay(DelayKind Kind, int Group, int Tool = -1);

internal enum DelayKind
{
    Queue,
    Batch,
    Dedication,
    Setup,
    Qualification,
    Reticle,
    Closed,
    Down,
    Maintenance,
    Hold,

    /// <summary>The lot is on a tool, or on its way.</summary>
    Processing,
}
