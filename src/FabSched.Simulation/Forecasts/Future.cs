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

    /// <summary>The lots whose finish is a guess, in ascending order. Null in the second release, which guessed past the horizon.</summary>
    public int[]? Projected { get; init; }

    /// <summary>The lots of the state that were scrapped, in ascending order.</summary>
    public int[] Scrapped { get; init; } = [];

    public DeadEnd[] DeadEnds { get; init; } = [];

    /// <summary>Whether <see cref="Projected"/> has lots only because this is not one of the futures that are followed.</summary>
    public bool IsCut { get; init; }

    /// <summary>The day on which its simulation stopped.</summary>
    public float Days { get; init; }

    /// <summary>By product: what became of the lots that started within the horizon. Null unless the future was followed.</summary>
    public StartsTally[]? Starts { get; init; }

    public QuoteFate[] Quotes { get; init; } = [];

    /// <summary>By week, then product: the wafers that fall due. The first week has those that are due already.</summary>
    public int[] DueWafers { get; init; } = [];

    /// <summary>By lot of the state, if any had its due date drawn; otherwise empty.</summary>
    public float[] DueDays { get; init; } = [];

    /// <summary>The calendars whose maintenance the dispatcher timed within those days, in ascending order.</summary>
    public int[] Maintained { get; init; } = [];

    /// <summary>When the first of each started.</summary>
    public float[] MaintenanceDays { get; init; } = [];

    public double DueOf(int id, LotState lot) => lot.HasDates ? lot.DueSeconds / Duration.Day : DueDays[id];

    public bool IsLate(int id, LotState lot) => FinishDays[id] > DueOf(id, lot);

    public bool Scraps(int id) => Array.BinarySearch(Scrapped, id) >= 0;

    public bool IsProjected(int id, LotState lot, double horizon) => Projected is not null
        ? Array.BinarySearch(Projected, id) >= 0
        : FinishDays[id] is var days && days > horizon && days < Never && DueOf(id, lot) > horizon;
}

/// <summary>The new lots of one product in one future.</summary>
/// <param name="Lots">Those that started.</param>
/// <param name="Wafers">Their wafers.</param>
/// <param name="Timed">The lots that were not scrapped.</param>
/// <param name="CycleDays">The sum of their cycle times. A lot that is unfinished counts with its age.</param>
/// <param name="Unfinished">The lots that were still in the fab when the future stopped.</param>
/// <param name="OnTimeLots">The lots that came out by their due dates.</param>
/// <param name="OnTimeWafers">The wafers that those came out with.</param>
internal record struct StartsTally(int Lots, int Wafers, int Timed, double CycleDays, int Unfinished, int OnTimeLots, int OnTimeWafers);

/// <summary>When the last lot of a quoted order left the fab, or <see cref="Future.Never"/>, and the wafers that came out.</summary>
internal readonly record struct QuoteFate(float FinishDays, int Wafers);

/// <summary>Lots of the state that can never finish, and why.</summary>
internal sealed record DeadEnd(string Cause, int[] Lots);
