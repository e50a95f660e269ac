using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Records;
using FabSched.History.Samples;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.History.Downtime;

/// <summary>
/// Finds a group's kinds of maintenance in the state log, and whether each comes by the calendar or after a number of wafers.
/// </summary>
internal static class Maintenance
{
    private const int MostKinds = 8;

    public static void Fit(GroupLog log)
    {
        Visit[] visits = [.. log.Group.Tools.SelectMany(tool => Visits(log, tool)).Where(visit => visit.Seconds >= 1)];
        IGrouping<int, Visit>[] byReason = [.. visits.GroupBy(visit => visit.Reason).OrderBy(kind => kind.Key)];

        // Use the reasons as kinds of maintenance only if there are few. Many different reasons are probably free text.
        bool areNamed = byReason.Length <= MostKinds && byReason.All(kind => kind.Key != Stay.Unknown);
        Visit[][] kinds = areNamed ? [.. byReason.Select(kind => kind.ToArray())] : [.. ByLength(visits)];
        foreach (var (index, kind) in kinds.Index())
        {
            string name = areNamed ? log.Fab.History.Reasons[kind[0].Reason] : kinds.Length == 1 ? "PM" : $"PM{index + 1}";
            Add(log, name.StartsWith(log.Group.Name + "_", StringComparison.OrdinalIgnoreCase) ? name : $"{log.Group.Name}_{name}", kind);
        }
    }

    /// <summary>A breakdown in the middle of a maintenance cuts it in two, and the parts are joined again.</summary>
    private static List<Visit> Visits(GroupLog log, ToolDraft tool)
    {
        List<Visit> visits = [];
        (List<Job> jobs, int next, double wafers, double downUntil) = (log.ByTool[tool], 0, 0, double.NegativeInfinity);
        bool wasBrokenOff = false;
        foreach (Outage outage in tool.Outages)
        {
            wasBrokenOff &= outage.Start <= downUntil + 1;
            double seconds = Math.Min(outage.End, tool.InUse.Until) - Math.Max(outage.Start, tool.InUse.From);
            if (outage.State != E10State.Scheduled)
            {
                wasBrokenOff |= visits.Count > 0 && outage.Start <= visits[^1].End + 1;
            }
            else if (wasBrokenOff && visits[^1].Reason == outage.Reason)
            {
                visits[^1] = visits[^1] with { Seconds = visits[^1].Seconds + seconds, End = outage.End };
            }
            else
            {
                for (; next < jobs.Count && jobs[next].Start <= outage.Start; next++)
                {
                    wafers += jobs[next].Wafers;
                }

                visits.Add(new(tool, outage.Reason, outage.Start, outage.End, seconds, wafers));
                wasBrokenOff = false;
            }

            downUntil = outage.End;
        }

        return visits;
    }

    /// <summary>Splits maintenances into kinds by their length, wherever there is a wide gap between two common lengths.</summary>
    private static IEnumerable<Visit[]> ByLength(Visit[] visits)
    {
        Visit[] sorted = [.. visits.OrderBy(visit => visit.Seconds)];
        int strays = 1 + sorted.Length / 100, least = Math.Max(3, sorted.Length / 25), first = 0;
        for (int next = least; next <= sorted.Length - least; next++)
        {
            if (next - first >= least && sorted[next + strays - 1].Seconds > (1.15 + 2.0 / sorted.Length) * sorted[next - 1].Seconds)
            {
                next = Enumerable.Range(next, strays).MaxBy(cut => sorted[cut].Seconds / sorted[cut - 1].Seconds);
                yield return sorted[first..next];
                first = next;
            }
        }

        if (sorted.Length > 0)
        {
            yield return sorted[first..];
        }
    }

    private static void Add(GroupLog log, string name, Visit[] visits)
    {
        Visit[] whole = [.. visits.Where(visit => visit.Start > visit.Tool.InUse.From && visit.End < visit.Tool.InUse.Until)];
        RandomTime length = RandomTime.Of(new((whole.Length > 0 ? whole : visits).Select(visit => visit.Seconds)));
        (Visit First, Visit Second)[] pairs =
            [.. visits.GroupBy(visit => visit.Tool, (_, own) => own.OrderBy(visit => visit.Start)).SelectMany(own => own.Zip(own.Skip(1)))];
        Sample days = new(pairs.Select(pair => pair.Second.Start - pair.First.Start));
        Sample wafers = new(pairs.Select(pair => pair.Second.Wafers - pair.First.Wafers));
        static double Irregularity(Sample gaps) =>
            gaps.Count < 2 || gaps.Median <= 0 ? double.PositiveInfinity : gaps.RobustDeviation / gaps.Median;
        bool countsWafers = Irregularity(wafers) < Irregularity(days);
        Sample gaps = countsWafers ? wafers : days;

        // The number of maintenances gives a safe period. If their gaps are regular and agree with it, they give a more exact one.
        double byCount = (countsWafers ? log.Jobs.Sum(job => (double)job.Wafers) : log.ToolSeconds) / visits.Length;
        bool isRegular =
            Irregularity(gaps) < 0.15 && Math.Abs(gaps.Median / byCount - 1) < 0.1 + (double)log.Group.Tools.Count / visits.Length / 2;
        double period = isRegular ? gaps.Bulk(0.05 * gaps.Median).Mean : byCount;
        string evidence = $"The state log has {visits.Length:N0} such outages"
            + (gaps.Count < 2 ? ", too few to show a rhythm." : $". The gaps between them vary by {Irregularity(gaps):0%}.");
        if (!countsWafers && (length.MeanSeconds > period / 2 || (gaps.Count >= 10 && Irregularity(gaps) > 0.5)))
        {
            BreakdownDraft irregular = new(name, length, Math.Max(1, period - length.MeanSeconds), InterruptsJobs: false);
            Breakdowns.Add(log, irregular, "is maintained, at random times,", evidence, visits.Length);
            return;
        }

        // The job that reaches a count is finished first. Where lots differ in size, that adds half a job to each gap.
        double overshoot = log.Jobs.Any(job => job.Wafers != log.Jobs[0].Wafers) ? log.Jobs.Average(job => job.Wafers) / 2 : 0;
        period = countsWafers ? Math.Max(1, period / (1 - log.Fab.LostShare) - overshoot) : period;
        log.Group.Calendars.Add(new MaintenanceDraft(name, length, period, countsWafers));
        string rhythm = countsWafers ? $"{period:N0} wafers" : Guess.Time(period);
        log.Guess("Maintenance", $"{name} comes every {rhythm}, and takes {Guess.Time(length.MeanSeconds)}.", evidence, !isRegular);
    }

    /// <summary>One maintenance. <paramref name="Wafers"/> counts its tool's since the history began.</summary>
    private sealed record Visit(ToolDraft Tool, int Reason, double Start, double End, double Seconds, double Wafers);
}
