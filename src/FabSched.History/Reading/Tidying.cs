using FabSched.History.Records;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Reading;

/// <summary>Sorts the rows of a history, and leaves out those that repeat or contradict others.</summary>
internal sealed class Tidying(RawHistory raw)
{
    public FabHistory Finish(Zone zone)
    {
        var (lots, products, steps, tools) = (raw.Lots.Sorted(), raw.Products.Sorted(), raw.Steps.Sorted(), raw.Tools.Sorted());
        var (recipes, reticles, reasons) = (raw.Recipes.Sorted(), raw.Reticles.Sorted(), raw.Reasons.Sorted());
        Memory<Stay> stays = raw.Stays.Take(stay => stay with
        {
            Lot = lots.Place(stay.Lot),
            Product = products.Place(stay.Product),
            Step = steps.Place(stay.Step),
            Tool = tools.Place(stay.Tool),
            Recipe = recipes.Place(stay.Recipe),
            Reticle = reticles.Place(stay.Reticle),
        });
        stays = WithoutRepeats(stays);
        Transaction[] events = raw.Events.Take(one => one with { Lot = lots.Place(one.Lot), Step = steps.Place(one.Step) });
        List<(Hold Hold, int Row)> holds = EventPairing.Apply(events, stays.Span, raw);
        holds.AddRange(raw.Holds.Select(row => (row.Hold with { Lot = lots.Place(row.Hold.Lot) }, row.Row)));
        Period period = new(stays.Span);
        stays = Keep(stays, (all, index) => period.IsStray(all[index]) ? "The row's time is far from all the others." : null);
        stays = WithoutLostEnds(stays, tools.Names.Length);
        Outage[] outages =
        [
            .. StateLog.Outages(raw)
            .Select(outage => outage with { Tool = tools.Place(outage.Tool), Reason = reasons.Place(outage.Reason) })
                .OrderBy(outage => outage.Tool),
        ];
        Hold[] held = Holds(holds, stays.Span, lots.Names.Length);
        (double begin, double end) = Extent(stays.Span, period.BusyFrom, held, outages);
        double Known(double time) => time <= end ? time : double.PositiveInfinity;
        var placements = raw.Placements.ToLookup(rows => tools.Place(rows.Key.Tool));
        return new()
        {
            Stays = stays,
            Holds = [.. held.Where(hold => hold.Start <= end).Select(hold => hold with { End = Known(hold.End) })],
            Outages = [.. outages.Where(outage => outage.Start <= end).Select(outage => outage with { End = Known(outage.End) })],
            RecordsHolds = raw.RecordsHolds,
            RecordsStates = raw.Outages.Count + raw.UpTimes.Count > 0,
            Begin = begin,
            End = end,
            Lots = lots.Names,
            Products = products.Names,
            Steps = steps.Names,
            Tools =
            [
                .. tools.Names.Select((name, tool) => new HistoryTool(
                    name,
                    Commonest(placements[tool].Select(rows => (rows.Key.Group, rows.Value))),
                    Commonest(placements[tool].Select(rows => (rows.Key.Area, rows.Value))))),
            ],
            Recipes = recipes.Names,
            Reticles = reticles.Names,
            Reasons = reasons.Names,
            Zone = zone,
            Rows = raw.Rows,
            LeftOut = raw.LeftOut.Causes,
            Warnings = [.. raw.Warnings, .. period.Holes().Select(hole => Explain(hole, zone))],
            Origins = raw.Origins,
        };
    }

    /// <summary>An export holds the stays that ended in its period, so the first end marks its beginning.</summary>
    private static (double Begin, double End) Extent(ReadOnlySpan<Stay> stays, double busyFrom, Hold[] holds, Outage[] outages)
    {
        (double begin, double end) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (ref readonly Stay stay in stays)
        {
            (begin, end) = (stay.End >= busyFrom ? Math.Min(begin, stay.End) : begin, Math.Max(end, stay.HasEnded ? stay.End : stay.Start));
        }

        // A hold or an outage may begin after the last move. One that begins much later is a plan, or a slip.
        double[] others = [.. holds.Select(hold => hold.Start), .. outages.Select(outage => outage.Start)];
        end = stays.IsEmpty ? others.DefaultIfEmpty().Max() : others.Where(time => time < end + Duration.Hour).Append(end).Max();
        return (stays.IsEmpty ? others.DefaultIfEmpty().Min() : Math.Min(begin, end), end);
    }

    private static string Explain((double From, double To) hole, Zone zone) =>
        $"Stays are missing from {Clock.Text(hole.From, zone)} to {Clock.Text(hole.To, zone)}. "
        + (zone.IsUtc && hole.To - hole.From == Duration.Hour ? "If the clocks went forward then, give the zone." : "Is a file missing?");

    private string? Commonest(IEnumerable<(int Place, int Rows)> votes) => votes.Where(vote => vote.Place != Stay.Unknown)
        .GroupBy(vote => raw.Places[vote.Place], vote => vote.Rows)
        .OrderByDescending(rows => rows.Sum()).ThenBy(rows => rows.Key, StringComparer.Ordinal).FirstOrDefault()?.Key;

    /// <summary>Of two rows for one stay, one with an end beats one without, and otherwise the later row corrects the earlier.</summary>
    private Memory<Stay> WithoutRepeats(Memory<Stay> stays)
    {
        stays = Keep(stays, (all, index) => all[index].End < all[index].Start ? LeftOut.Backwards : null);
        stays.Span.Sort((a, b) => a.Lot != b.Lot ? a.Lot - b.Lot
            : a.Start != b.Start ? a.Start.CompareTo(b.Start)
            : (a.Step, a.Tool, a.HasEnded, a.Row).CompareTo((b.Step, b.Tool, b.HasEnded, b.Row)));
        return Keep(stays, (all, index) => index + 1 < all.Length && Key(all[index]) == Key(all[index + 1]) ? LeftOut.Repeated : null);

        static (int, double, int, int) Key(in Stay stay) => (stay.Lot, stay.Start, stay.Step, stay.Tool);
    }

    private Memory<Stay> WithoutLostEnds(Memory<Stay> stays, int tools)
    {
        double[] lastBegun = [.. Enumerable.Repeat(double.NegativeInfinity, tools)];
        foreach (ref readonly Stay stay in stays.Span)
        {
            lastBegun[stay.Tool] = stay.HasEnded ? Math.Max(lastBegun[stay.Tool], stay.Start) : lastBegun[stay.Tool];
        }

        return Keep(stays, (all, index) => !all[index].HasEnded
            && ((index + 1 < all.Length && all[index + 1].Lot == all[index].Lot)
                || all[index].Start + Duration.Day < lastBegun[all[index].Tool])
                ? "The stay has no end, though its lot or its tool has gone on."
                : null);
    }

    private Memory<Stay> Keep(Memory<Stay> stays, Func<Span<Stay>, int, string?> fault)
    {
        Span<Stay> all = stays.Span;
        int kept = 0;
        for (int index = 0; index < all.Length; index++)
        {
            if (fault(all, index) is { } cause)
            {
                LeaveOut(cause, all[index].Row);
            }
            else
            {
                all[kept++] = all[index];
            }
        }

        return stays[..kept];
    }

    private Hold[] Holds(List<(Hold Hold, int Row)> rows, ReadOnlySpan<Stay> stays, int lots)
    {
        double[] lastStart = [.. Enumerable.Repeat(double.NegativeInfinity, lots)];
        foreach (ref readonly Stay stay in stays)
        {
            lastStart[stay.Lot] = stay.Start;
        }

        List<Hold> holds = [];
        foreach ((Hold hold, int row) in rows.OrderBy(row => (row.Hold.Lot, row.Hold.Start, row.Hold.End)))
        {
            Hold? before = holds is [.., var last] && last.Lot == hold.Lot ? last : null;
            string? fault = hold.End < hold.Start ? LeftOut.Backwards
                : before?.Start == hold.Start ? LeftOut.Repeated
                : double.IsInfinity(hold.End) && lastStart[hold.Lot] > hold.Start ? "The hold has no end, though its lot has gone on."
                : null;
            if (fault is not null)
            {
                LeaveOut(fault, row);
            }
            else if (before is { } open && hold.Start < open.End)
            {
                holds[^1] = open with { End = Math.Max(open.End, hold.End) };
            }
            else
            {
                holds.Add(hold);
            }
        }

        return [.. holds];
    }

    private void LeaveOut(string cause, int row) => raw.LeftOut.Add(cause, () => raw.Origins.Describe(row));
}
