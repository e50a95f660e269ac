namespace FabSched.Simulation.State;

/// <summary>One breakdown or maintenance. Times are seconds since the fab's start.</summary>
/// <param name="Calendar">An index into <see cref="Tables.FabTables.Calendars"/>.</param>
/// <param name="Number">Which of that calendar's outages it is, from 1.</param>
/// <param name="CalledSeconds">From when the tool took no new job.</param>
/// <param name="StartSeconds">When it began, after the tool's job and earlier outages.</param>
/// <param name="EndSeconds">When it ended, which a breakdown in the meantime puts off.</param>
/// <param name="Late">The seconds, or the wafers, by which it was called after it was due. Negative if it was early.</param>
internal readonly record struct Outage(int Calendar, int Number, double CalledSeconds, double StartSeconds, double EndSeconds, double Late);

/// <summary>How far a maintenance is through its window, from 0 to 1, and how long that stays open at the planned pace.</summary>
internal readonly record struct OpenWindow(int Calendar, double Share, double SecondsLeft);
