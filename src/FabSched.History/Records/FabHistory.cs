using FabSched.Simulation.Clocks;

namespace FabSched.History.Records;

/// <summary>What a fab's MES recorded, without its repeated and unusable rows. Threads may share it.</summary>
internal sealed record FabHistory
{
    /// <summary>Lot by lot, and each lot's in the order of time.</summary>
    public required ReadOnlyMemory<Stay> Stays { get; init; }

    /// <summary>Lot by lot, and each lot's in the order of time. They do not overlap.</summary>
    public required Hold[] Holds { get; init; }

    /// <summary>Tool by tool, and each tool's in the order of time. They do not overlap.</summary>
    public required Outage[] Outages { get; init; }

    /// <summary>Whether the export records holds at all. If so, a lot without one was never held.</summary>
    public required bool RecordsHolds { get; init; }

    /// <summary>Whether the export has a state log.</summary>
    public required bool RecordsStates { get; init; }

    /// <summary>From when the record is complete. Stays that were under way then start earlier.</summary>
    public required double Begin { get; init; }

    /// <summary>The last moment that is known.</summary>
    public required double End { get; init; }

    public required IReadOnlyList<string> Lots { get; init; }

    public required IReadOnlyList<string> Products { get; init; }

    public required IReadOnlyList<string> Steps { get; init; }

    public required IReadOnlyList<HistoryTool> Tools { get; init; }

    public required IReadOnlyList<string> Recipes { get; init; }

    public required IReadOnlyList<string> Reticles { get; init; }

    public required IReadOnlyList<string> Reasons { get; init; }

    /// <summary>The zone of the export's own times.</summary>
    public Zone Zone { get; init; } = Zone.Utc;

    /// <summary>The rows of all tables, used or not.</summary>
    public required long Rows { get; init; }

    public required IReadOnlyList<LeftOutRows> LeftOut { get; init; }

    /// <summary>What is doubtful in the files, such as a column that is not used.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    public required Origins Origins { get; init; }

    /// <summary>Each lot's part of <see cref="Stays"/>.</summary>
    public IEnumerable<Range> Journeys()
    {
        for (int first = 0, next = 1; first < Stays.Length; next++)
        {
            if (next == Stays.Length || Stays.Span[next].Lot != Stays.Span[first].Lot)
            {
                yield return first..next;
                first = next;
            }
        }
    }

    /// <summary>What was known at a time: nothing that began later, and no end that came later.</summary>
    public FabHistory Until(double time)
    {
        if (time >= End)
        {
            return this;
        }

        int count = 0;
        foreach (ref readonly Stay stay in Stays.Span)
        {
            count += stay.Start <= time ? 1 : 0;
        }

        Stay[] known = new Stay[count];
        count = 0;
        foreach (ref readonly Stay stay in Stays.Span)
        {
            if (stay.Start <= time)
            {
                known[count++] = stay.AsKnownAt(time);
            }
        }

        double Known(double end) => end <= time ? end : double.PositiveInfinity;
        return this with
        {
            Stays = known,
            Holds = [.. Holds.Where(hold => hold.Start <= time).Select(hold => hold with { End = Known(hold.End) })],
            Outages = [.. Outages.Where(outage => outage.Start <= time).Select(outage => outage with { End = Known(outage.End) })],
            End = time,
        };
    }

    /// <summary>A time for a person, in the export's zone.</summary>
    public string Show(double time) => Clock.Text(time, Zone);

    /// <summary>A stay as an example for a person.</summary>
    public string Describe(in Stay stay) =>
        $"{Origins.Describe(stay.Row)}: lot {Lots[stay.Lot]}, step {Steps[stay.Step]}, tool {Tools[stay.Tool].Name}";
}
