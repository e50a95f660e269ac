using FabSched.History.Records;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.History.Reading;

/// <summary>Turns the rows of <c>events</c> into the ends of stays, and into holds.</summary>
internal static class EventPairing
{
    /// <param name="events">In any order.</param>
    /// <param name="stays">Lot by lot in the order of time. Those that events began have no end yet.</param>
    /// <param name="raw">Counts what is left out.</param>
    public static List<(Hold Hold, int Row)> Apply(Transaction[] events, Span<Stay> stays, RawHistory raw)
    {
        Array.Sort(events, (a, b) => (a.Lot, a.Time, a.Kind, a.Step, a.Row).CompareTo((b.Lot, b.Time, b.Kind, b.Step, b.Row)));
        List<(Hold Hold, int Row)> holds = [];
        int next = 0;
        for (int index = 0; index < events.Length; index++)
        {
            Transaction one = events[index];
            while (next < stays.Length && (stays[next].Lot, stays[next].Start).CompareTo((one.Lot, one.Time)) <= 0)
            {
                next++;
            }

            string? fault = index > 0 && events[index - 1] with { Row = one.Row } == one ? LeftOut.Repeated
                : one.Kind is LotEvent.Hold or LotEvent.Release ? Apply(one, holds)
                : Apply(one, stays[..next]);
            if (fault is not null)
            {
                raw.LeftOut.Add(fault, () => raw.Origins.Describe(one.Row));
            }
        }

        return holds;
    }

    private static string? Apply(Transaction one, List<(Hold Hold, int Row)> holds)
    {
        if (one.Kind == LotEvent.Hold)
        {
            holds.Add((new(one.Lot, one.Time, double.PositiveInfinity), one.Row));
        }
        else if (holds is [.., ({ End: double.PositiveInfinity } open, int row)] && open.Lot == one.Lot)
        {
            holds[^1] = (open with { End = one.Time }, row);
        }
        else
        {
            return "A release has no hold before it.";
        }

        return null;
    }

    private static string? Apply(Transaction one, Span<Stay> begun)
    {
        // A lot may be tracked in at its next step in the same second as it is tracked out of this one.
        int last = begun.Length - 1;
        while (one.Kind == LotEvent.TrackOut && last > 0 && begun[last].Step != one.Step && begun[last].Start == one.Time)
        {
            last--;
        }

        if (last < 0 || begun[last].Lot != one.Lot
            || (one.Kind == LotEvent.TrackOut && (begun[last].Step != one.Step || begun[last].HasEnded)))
        {
            return "A track-out, scrap or shipment has no track-in before it.";
        }

        ref Stay stay = ref begun[last];
        stay.End = Math.Min(stay.End, one.Time);
        stay.WafersOut = one.Kind switch { LotEvent.TrackOut => one.Wafers, LotEvent.Scrap => 0, _ => stay.WafersOut };
        stay.Shipped |= one.Kind == LotEvent.Ship;
        return null;
    }
}
