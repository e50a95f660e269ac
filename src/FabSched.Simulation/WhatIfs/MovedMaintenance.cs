using System.Runtime.InteropServices;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.WhatIfs;

/// <summary>Moves tools' next maintenance in a state. One that counts wafers moves by the tool's planned wafers of those days.</summary>
internal sealed class MovedMaintenance(FabTables tables, Tool[] tools, CalendarState[] calendars, double now)
{
    public void Apply(IEnumerable<Change.MaintenanceMove> moves, List<Event> events)
    {
        ILookup<int, double> days = moves.ToLookup(move => tables.Groups[move.Group].FirstTool + move.Tool, move => move.Days);
        HashSet<int> moved = [];
        foreach (IGrouping<int, int> own in Enumerable.Range(0, calendars.Length)
            .Where(index => days.Contains(tables.Calendars[index].Tool) && tables.Calendars[index].Calendar.Kind != OutageKind.Breakdown)
            .GroupBy(index => tables.Calendars[index].Tool))
        {
            int next = own.MinBy(SecondsLeft);
            Move(next, days[own.Key].Sum() * Duration.Day);
            moved.Add(next);
        }

        foreach (ref Event pending in CollectionsMarshal.AsSpan(events))
        {
            if (pending.Kind == EventKind.Outage && moved.Contains(pending.Subject))
            {
                pending = Event.At(Math.Max(now, calendars[pending.Subject].Due), EventKind.Outage, pending.Subject);
            }
        }
    }

    private double Pace(int index) => tables.Plan.Groups[tables.GroupOfTool[tables.Calendars[index].Tool]].WafersPerSecond;

    private double WafersLeft(int index) => calendars[index].WafersBeyondNearest + tools[tables.Calendars[index].Tool].WafersToMaintenance;

    private double SecondsLeft(int index) => !tables.Calendars[index].CountsWafers ? calendars[index].Due - now
        : Pace(index) > 0 ? WafersLeft(index) / Pace(index)
        : double.PositiveInfinity;

    /// <summary>Moves one calendar's next maintenance, but never to before now.</summary>
    private void Move(int index, double seconds)
    {
        if (!tables.Calendars[index].CountsWafers)
        {
            calendars[index].Due += Math.Max(seconds, Math.Min(0, now - calendars[index].Due));
            return;
        }

        calendars[index].WafersBeyondNearest += Math.Max(Math.Round(seconds * Pace(index)), Math.Min(0, -WafersLeft(index)));
        int tool = tables.Calendars[index].Tool;
        double nearest = tables.WaferCalendarsOfTool[tool].Min(own => calendars[own].WafersBeyondNearest);
        tools[tool].WafersToMaintenance += nearest;
        foreach (int own in tables.WaferCalendarsOfTool[tool])
        {
            calendars[own].WafersBeyondNearest -= nearest;
        }
    }
}
