using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Records;
using FabSched.History.Samples;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.History.Equipment;

/// <summary>Finds the hours of the week in which a group or a tool starts no job, though lots wait.</summary>
internal static class ClosedHours
{
    private const int Week = WeeklyHours.PerWeek;

    /// <summary>
    /// Closed hours must lack at least this many expected starts. That happens by chance less than once in a billion times.
    /// </summary>
    private const double LeastMissing = 25;

    public static void Fit(GroupLog log)
    {
        FabHistory history = log.Fab.History;

        // In fewer weeks, a few long repairs at the same hours could pass for closed ones.
        if (history.End - history.Begin < (history.RecordsStates ? 14 : 28) * Duration.Day)
        {
            return;
        }

        // Hours count as closed only if lots were waiting. For a single tool, the other tools' jobs prove that.
        log.Group.Closed.AddRange(Find(history, log.Jobs, log.Group.Tools, []).Where(hours =>
            log.Jobs.Any(job => job.Ready < job.Start - WeeklyHours.Seconds && hours.Contains(HalfHour(history, job.Ready)))));
        Explain(log, "The group", log.Group.Closed, log.Jobs);
        foreach ((ToolDraft tool, List<Job> jobs) in log.ByTool)
        {
            tool.Closed.AddRange(Find(history, jobs, [tool], log.Group.Closed).Where(hours =>
                log.Jobs.Count(job => job.Tool != tool && hours.Contains(HalfHour(history, job.Start))) >= LeastMissing));
            Explain(log, tool.Name, tool.Closed, jobs);
            Mark(history, tool, [.. log.Group.Closed, .. tool.Closed]);
        }
    }

    private static int HalfHour(FabHistory history, double time)
    {
        DateTime local = history.Zone.ToLocal(Clock.Date(time));
        return ((int)local.DayOfWeek + 6) % 7 * WeeklyHours.PerDay + (int)(local.TimeOfDay.TotalSeconds / WeeklyHours.Seconds);
    }

    private static List<WeeklyHours> Find(FabHistory history, IReadOnlyList<Job> jobs, List<ToolDraft> tools, List<WeeklyHours> known)
    {
        double[] starts = new double[Week];
        foreach (Job job in jobs)
        {
            starts[HalfHour(history, job.Start)]++;
        }

        double usual = (double)jobs.Count / Math.Max(1, Week - known.Sum(hours => hours.Count));
        double perOutage = usual / tools.Count / ((history.End - history.Begin) / (7 * Duration.Day));

        // An outage, such as a weekly maintenance, explains its own missing starts.
        foreach (Outage outage in tools.SelectMany(tool => tool.Outages).Where(outage => outage.State != E10State.NonScheduled))
        {
            for (double time = Math.Max(outage.Start, history.Begin); time < Math.Min(outage.End, history.End); time += WeeklyHours.Seconds)
            {
                starts[HalfHour(history, time)] += perOutage;
            }
        }

        bool[] isQuiet = [.. starts.Select((count, halfHour) => count <= 0.3 * usual && !known.Exists(hours => hours.Contains(halfHour)))];
        return
        [
            .. Stretches(isQuiet, starts, usual).Where(hours => hours.Count * usual >= LeastMissing
                && Enumerable.Range(hours.First, hours.Count).Sum(halfHour => starts[halfHour % Week]) <= 0.1 * usual * hours.Count),
        ];
    }

    /// <summary>The runs of quiet half hours. A lone start in the night does not end one.</summary>
    private static IEnumerable<WeeklyHours> Stretches(bool[] isQuiet, double[] starts, double usual)
    {
        const int Margin = 3;
        bool Quiet(int halfHour) => isQuiet[(halfHour + Week) % Week];
        bool[] closed =
        [
            .. isQuiet.Select((quiet, halfHour) => quiet || (starts[halfHour] <= Math.Max(1, usual)
                && Enumerable.Range(1, Margin).All(apart => Quiet(halfHour - apart) && Quiet(halfHour + apart)))),
        ];
        return Enumerable.Range(0, Week).Where(first => closed[first] && !closed[(first + Week - 1) % Week])
            .Select(first => new WeeklyHours(first, Enumerable.Range(first, Week).TakeWhile(halfHour => closed[halfHour % Week]).Count()));
    }

    /// <summary>Enters the closed hours among a tool's outages, so that no other estimator takes them for anything else.</summary>
    private static void Mark(FabHistory history, ToolDraft tool, List<WeeklyHours> closed)
    {
        if (closed.Count == 0)
        {
            return;
        }

        tool.Outages.RemoveAll(outage => outage.State == E10State.NonScheduled);
        List<Outage> marks = [];
        for (double time = history.Begin - history.Begin % WeeklyHours.Seconds; time < history.End; time += WeeklyHours.Seconds)
        {
            int halfHour = HalfHour(history, time);
            if (closed.Exists(hours => hours.Contains(halfHour)))
            {
                // Only the parts that no other outage covers, since a tool's outages must not overlap.
                Outage[] others = [.. tool.OutagesIn(time, time + WeeklyHours.Seconds)];
                (double from, double to) = (others is [.., var last] ? last.End : time, time + WeeklyHours.Seconds);
                marks.AddRange(from < to ? [new(Stay.Unknown, E10State.NonScheduled, Stay.Unknown, from, to)] : []);
            }
        }

        tool.Outages.AddRange(marks);
        tool.Outages.Sort((first, second) => first.Start.CompareTo(second.Start));
    }

    private static void Explain(GroupLog log, string who, List<WeeklyHours> closed, IReadOnlyList<Job> jobs)
    {
        if (closed.Count > 0)
        {
            Tally inside = Tally.Of(jobs.Select(job => closed.Exists(hours => hours.Contains(HalfHour(log.Fab.History, job.Start)))));
            log.Guess(
                "Closed hours",
                $"{who} is closed for {closed.Sum(hours => hours.Count) / 2.0:0.#} hours a week.",
                $"{inside} jobs started in those hours.");
        }
    }
}
