using FabSched.History.Records;

namespace FabSched.History.Reading;

/// <summary>Turns the rows of <c>states</c> into outages that do not overlap.</summary>
internal static class StateLog
{
    /// <summary>Each tool's together, in the order of time.</summary>
    public static IEnumerable<Outage> Outages(RawHistory raw) => raw.Outages.GroupBy(row => row.Outage.Tool)
        .SelectMany(tool => OfTool(Usable(tool, raw), raw.UpTimes.GetValueOrDefault(tool.Key, [])));

    private static List<Outage> Usable(IEnumerable<(Outage Outage, int Row)> rows, RawHistory raw)
    {
        List<Outage> usable = [];
        foreach ((Outage outage, int row) in rows.OrderBy(row => (row.Outage.Start, row.Outage.End, row.Outage.State)))
        {
            string? fault = outage.End < outage.Start ? LeftOut.Backwards
                : usable is [.., var last] && (last.Start, last.State) == (outage.Start, outage.State) ? LeftOut.Repeated
                : null;
            if (fault is null)
            {
                usable.Add(outage);
            }
            else
            {
                raw.LeftOut.Add(fault, () => raw.Origins.Describe(row));
            }
        }

        return usable;
    }

    /// <summary>
    /// One tool's outages. Each lasts until its own end or the tool's next change of state. An outage with a given end resumes after a
    /// shorter one inside it, as a maintenance does after a repair.
    /// </summary>
    private static List<Outage> OfTool(List<Outage> rows, List<double> upTimes)
    {
        upTimes.Sort();
        List<Outage> outages = [];
        Outage? outer = null;
        foreach (var (index, row) in rows.Index())
        {
            int found = upTimes.BinarySearch(Math.BitIncrement(row.Start)), nextUp = found < 0 ? ~found : found;
            double change = Math.Min(
                nextUp < upTimes.Count ? upTimes[nextUp] : double.PositiveInfinity,
                index + 1 < rows.Count ? rows[index + 1].Start : double.PositiveInfinity);
            outages.Add(row with { End = Math.Min(row.End, change) });
            if (outer is { } resumed && row.End < Math.Min(resumed.End, change))
            {
                outages.Add(resumed with { Start = row.End, End = Math.Min(resumed.End, change) });
            }

            outer = double.IsFinite(row.End) && !(outer?.End > row.End) ? row : outer;
        }

        return outages;
    }
}
