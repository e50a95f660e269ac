using FabSched.Simulation.State;

namespace FabSched.Simulation.Mechanics;

/// <summary>Records each outage with its actual start and end.</summary>
internal class OutageLog(Floor floor) : Observer
{
    private readonly List<Outage> outages = [];

    /// <summary>By tool: the indices of outages that have not ended. A breakdown can still delay them.</summary>
    private readonly Dictionary<int, List<int>> unfinished = [];

    /// <summary>In the order in which they were called.</summary>
    public IReadOnlyList<Outage> Outages => outages;

    public override void OnOutage(in Outage outage, bool interrupts)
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
