using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Records;
using FabSched.History.Samples;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Problems;

namespace FabSched.History.Downtime;

/// <summary>Finds a group's outages that come at random: from the state log, or else from the stays that hold a repair.</summary>
internal static class Breakdowns
{
    public static void FromLog(GroupLog log)
    {
        FromLog(log, E10State.Unscheduled, "Down", "breaks down");
        FromLog(log, E10State.Engineering, "Engineering", "goes to engineering");
        FromLog(log, E10State.NonScheduled, "Off", "is switched off");
    }

    /// <summary>
    /// Estimates breakdowns from overlong stays. These show only in working time, but we assume the same rate when a tool is idle.
    /// </summary>
    public static void FromStays(GroupLog log, List<double> repairs)
    {
        if (repairs.Count > 0)
        {
            double working = log.Jobs.Where(job => double.IsFinite(job.End) && !job.IsBlocked).Sum(job => job.Seconds) - repairs.Sum();
            BreakdownDraft calendar =
                new($"{log.Group.Name}_Down", RandomTime.Of(new(repairs)), Math.Max(1, working / repairs.Count), true);
            string evidence = $"The history has no state log. {Phrase.Count(repairs.Count, "stay")} took far too long.";
            Add(log, calendar, "breaks down", evidence, repairs.Count);
        }
    }

    public static void Add(GroupLog log, BreakdownDraft calendar, string verb, string evidence, int count)
    {
        log.Group.Calendars.Add(calendar);
        log.Guess(
            "Breakdowns",
            $"A tool {verb} every {Guess.Time(calendar.SecondsBetween)}, for {Guess.Time(calendar.Length.MeanSeconds)}."
                + (calendar.InterruptsJobs ? "" : " It finishes its job first."),
            evidence,
            isDoubtful: count < 10 && calendar.Length.MeanSeconds > 0.02 * calendar.SecondsBetween);
    }

    private static void FromLog(GroupLog log, E10State state, string suffix, string verb)
    {
        // Closed hours are entered as outages of no tool.
        (ToolDraft Tool, Outage Outage)[] outages =
        [
            .. log.Group.Tools.SelectMany(tool => tool.Outages, (tool, outage) => (tool, outage))
                .Where(one => one.outage.State == state && one.outage.Tool != Stay.Unknown),
        ];
        Sample lengths =
            new(outages.Select(one => Math.Min(one.Outage.End, one.Tool.InUse.Until) - Math.Max(one.Outage.Start, one.Tool.InUse.From)));
        if (lengths.Mean is not >= 1)
        {
            return;
        }

        int[] positions = [.. outages.Select(one => Position(log.ByTool[one.Tool], one.Outage))];
        bool interrupts = state == E10State.Unscheduled && positions.Sum() > -3;
        double between = Math.Max(1, log.ToolSeconds / lengths.Count - lengths.Mean);
        BreakdownDraft calendar = new($"{log.Group.Name}_{suffix}", RandomTime.Of(lengths), between, interrupts)
        {
            Variation = Variation(outages),
            Count = state == E10State.Unscheduled ? lengths.Count : 0,
        };
        Add(
            log,
            calendar,
            verb,
            $"The state log has {lengths.Count:N0} such outages. {positions.Count(position => position > 0):N0} lie within a stay.",
            lengths.Count);
    }

    /// <summary>
    /// How irregular the time between breakdowns is. It is 1, for pure chance, unless there is clear evidence of bursts or of wear.
    /// </summary>
    private static double Variation((ToolDraft Tool, Outage Outage)[] outages)
    {
        const double Least = 0.3, Most = 3;
        Sample upTimes = new(outages.Zip(outages.Skip(1)).Where(pair => pair.First.Tool == pair.Second.Tool)
            .Select(pair => pair.Second.Outage.Start - pair.First.Outage.End));
        double variation = upTimes.Deviation / upTimes.Mean;
        return upTimes.Count >= 30 && Math.Abs(variation - 1) > 3.5 / Math.Sqrt(upTimes.Count) ? Math.Clamp(variation, Least, Most) : 1;
    }

    /// <summary>1 if an outage lies within a stay, -1 if it begins just as a job frees its tool, and otherwise 0.</summary>
    private static int Position(List<Job> jobs, Outage outage)
    {
        Job? last = jobs.FindLast(job => job.Start < outage.Start);
        return last is null ? 0
            : last.End >= outage.End && last.Start + Job.Tolerance < outage.Start ? 1
            : Math.Abs(last.Frees - outage.Start) < Job.Tolerance ? -1
            : 0;
    }
}
