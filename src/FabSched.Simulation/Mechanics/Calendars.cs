using System.Runtime.CompilerServices;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Mechanics;

/// <summary>The progress of one outage calendar on one tool.</summary>
internal struct CalendarState
{
    /// <summary>The outages so far. This count also selects the random numbers of the next outage.</summary>
    public int Occurrences;

    /// <summary>How many wafers after the tool's nearest wafer-count maintenance this one is due.</summary>
    public double WafersBeyondNearest;

    /// <summary>When the next outage by the clock is due. That is in the past while a maintenance is put off.</summary>
    public double Due;

    /// <summary>A calendar of which nothing is known, so that its maintenance is never due.</summary>
    public static CalendarState Unknown => new() { Due = Lot.Never, WafersBeyondNearest = Lot.Never };

    /// <summary>
    /// The state for a due time from a live state, or for a number of wafers left. An overdue maintenance is done once, however late it is.
    /// </summary>
    public static CalendarState Given(in ToolCalendar own, double due, double now) =>
        own.CountsWafers ? new() { WafersBeyondNearest = Math.Max(due, -own.Leeway) } : new() { Due = Math.Max(due, now - own.Leeway) };
}

/// <summary>Where each tool stands in each of its calendars, and so which maintenance it may start.</summary>
internal sealed class Calendars(Floor floor)
{
    /// <summary>About one wafer a day. It avoids a division by zero for a tool that has no planned work.</summary>
    private const double LeastWafersPerSecond = 1e-5;

    private readonly ToolCalendar[] calendars = floor.Tables.Calendars;

    /// <summary>
    /// By tool, for a quick test: no window opens before this time, or while <see cref="Tool.WafersToMaintenance"/> is above this.
    /// </summary>
    private readonly (double Seconds, double Wafers)[] opens = new (double, double)[floor.Tools.Length];

    public CalendarState[] States { get; } = new CalendarState[floor.Tables.Calendars.Length];

    /// <summary>Whether the dispatcher times maintenance. If not, each is done when it is due.</summary>
    public bool AreTimed { get; private set; }

    public void Clear(bool areTimed)
    {
        AreTimed = areTimed;
        Array.Fill(States, CalendarState.Unknown);
        Array.Fill(opens, (double.NegativeInfinity, 0));
    }

    /// <summary>The seconds, or the wafers, until a maintenance is due.</summary>
    public double Left(int index) => Left(States[index], calendars[index].CountsWafers, floor.Tools[calendars[index].Tool]);

    /// <summary>The seconds, or the wafers, by which a maintenance may be put off.</summary>
    public double Grace(int index) => AreTimed ? calendars[index].Leeway : 0;

    /// <summary>Sets a tool's wafer countdown to its nearest maintenance. Call it after any of its wafer calendars changes.</summary>
    public void Rebase(int tool)
    {
        ref Tool state = ref floor.Tools[tool];
        double nearest = double.MaxValue;
        foreach (int index in floor.Tables.WaferCalendarsOfTool[tool])
        {
            nearest = Math.Min(nearest, States[index].WafersBeyondNearest += state.WafersToMaintenance);
        }

        foreach (int index in floor.Tables.WaferCalendarsOfTool[tool])
        {
            States[index].WafersBeyondNearest -= nearest;
        }

        opens[tool].Wafers += nearest - state.WafersToMaintenance;
        state.WafersToMaintenance = nearest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayHaveOpenWindow(int tool) =>
        floor.Now >= opens.At(tool).Seconds || floor.Tools.At(tool).WafersToMaintenance <= opens.At(tool).Wafers;

    /// <summary>Of a tool's open windows, the one that closes first.</summary>
    public OpenWindow? MostPressing(int tool)
    {
        ref Tool state = ref floor.Tools[tool];
        (OpenWindow? first, double seconds, double wafers) = (null, double.PositiveInfinity, double.NegativeInfinity);
        foreach ((int index, bool countsWafers, double leeway) in floor.Tables.Windows[tool])
        {
            double left = Left(States[index], countsWafers, state);
            seconds = countsWafers ? seconds : double.MinNative(seconds, States[index].Due - leeway);
            wafers = countsWafers ? double.MaxNative(wafers, leeway - States[index].WafersBeyondNearest) : wafers;
            if (countsWafers ? left <= leeway : floor.Now >= States[index].Due - leeway)
            {
                double pace = countsWafers ? Math.Max(LeastWafersPerSecond, floor.Tables.Plan.Groups[state.Group].WafersPerSecond) : 1;
                OpenWindow open = new(index, Math.Clamp((leeway - left) / (2 * leeway), 0, 1), Math.Max(0, left + leeway) / pace);
                first = first?.SecondsLeft <= open.SecondsLeft ? first : open;
            }
        }

        // Add one wafer as a margin, so that a rounding error cannot hide an open window.
        opens[tool] = (seconds, wafers + 1);
        return first;
    }

    private double Left(in CalendarState state, bool countsWafers, in Tool tool) =>
        countsWafers ? state.WafersBeyondNearest + tool.WafersToMaintenance : state.Due - floor.Now;
}
