using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Forecasts;

/// <summary>What the quantiles need of one rollout, in a form that a host can store as JSON. Days count from the state's time.</summary>
/// <param name="FinishDays">By lot of the state; <see cref="Never"/> if it is stuck, scrapped, or was left once it was late.</param>
/// <param name="Overruns">The lots of the state that overran the window that they were in.</param>
/// <param name="Outs">By day, then product.</param>
/// <param name="WaferOuts">By day, then product.</param>
/// <param name="Wip">By day.</param>
/// <param name="Queues">By day, then tool group.</param>
internal sealed record Future(float[] FinishDays, int[] Overruns, int[] Outs, int[] WaferOuts, int[] Wip, float[] Queues)
{
    /// <summary>The coming days, for which maintenance is listed.</summary>
    public const int PlannedDays = 14;

    /// <summary>JSON has no infinity.</summary>
    public const float Never = 1e9f;

    /// <summary>The lots whose finish is a guess. Null in the second release's futures, which guessed all beyond the horizon.</summary>
    public int[]? Projected { get; init; }

    /// <summary>The lots of the state that were scrapped, in ascending order.</summary>
    public int[] Scrapped { get; init; } = [];

    public DeadEnd[] DeadEnds { get; init; } = [];

    /// <summary>By lot of the state, if any had its due date drawn; otherwise empty.</summary>
    public float[] DueDays { get; init; } = [];

    /// <summary>The calendars whose maintenance the dispatcher timed within those days, in ascending order.</summary>
    public int[] Maintained { get; init; } = [];

    /// <summary>When the first of each started.</summary>
    public float[] MaintenanceDays { get; init; } = [];

    public double DueOf(int id, LotState lot) => lot.HasDates ? lot.DueSeconds / Duration.Day : DueDays[id];

    public bool IsLate(int id, LotState lot) => FinishDays[id] > DueOf(id, lot);

    public bool Scraps(int id) => Array.BinarySearch(Scrapped, id) >= 0;

    public bool IsProjected(int id, LotState lot, double horizon) =>
        Projected?.Contains(id) ?? (FinishDays[id] is var days && days > horizon && days < Never && DueOf(id, lot) > horizon);
}

/// <summary>Lots of the state that can never finish, and why.</summary>
internal sealed record DeadEnd(string Cause, int[] Lots);
