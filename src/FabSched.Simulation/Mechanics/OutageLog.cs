using FabSched.Simulation.State;

namespace FabSched.Simulation.Mechanics;

/// <summary>One breakdown or maintenance. Times are seconds since the fab's start.</summary>
/// <param name="Calendar">An index into <see cref="Tables.FabTables.Calendars"/>.</param>
/// <param name="Number">Which of that calendar's outages it is, from 1.</param>
/// <param name="CalledSeconds">From when the tool took no new job.</param>
/// <param name="StartSeconds">When it began, after the tool's job and earlier outages.</param>
/// <param name="EndSeconds">When it ended, which a breakdown in the meantime puts off.</param>
/// <param name="Late">The seconds, or the wafers, by which it was called after it was due. Negative if it was early.</param>
internal readonly record struct Outage(int Calendar, int Number, double CalledSeconds, double StartSeconds, double EndSeconds, double Late);

/// <summary>Keeps the outages that are called while it listens, with their true times.</summary>
internal sealed class OutageLog(Floor floor)
{
    private readonly List<Outage> outages = [];

    /// <summary>By tool: the maintenances that a breakdown may yet put off.</summary>
    private readonly Dictionary<int, List<int>> unfinished = [];

    /// <summary>In the order in which they were called.</summary>
    public IReadOnlyList<Outage> Outages => outages;

    /// <param name="outage">Just called.</param>
    /// <param name="interrupts">Whether it goes ahead of what the tool is doing, as a breakdown does.</param>
    public void Add(in Outage outage, bool interrupts)
    {
        int tool = floor.Tables.Calendars[outage.Calendar].Tool;
        List<int> others = unfinished.TryGetValue(tool, out List<int>? known) ? known : unfinished[tool] = [];
        others.RemoveAll(index => outages[index].EndSeconds <= floor.Now);
        if (interrupts)
        {
            double length = outage.EndSeconds - outage.StartSeconds;
            foreach (int index in others)
            {
                Outage later = outages[index];
                double start = later.StartSeconds + (later.StartSeconds > floor.Now ? length : 0);
                outages[index] = later with { StartSeconds = start, EndSeconds = later.EndSeconds + length };
            }
        }
        else
        {
            others.Add(outages.Count);
        }

        outages.Add(outage);
    }
}
