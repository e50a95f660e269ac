using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Shifts;

/// <summary>Says how well the random futures keep to the schedule.</summary>
internal sealed class TrustSummary(ShiftFrame frame, Schedule schedule, IReadOnlyList<ShiftFuture> futures)
{
    public const double Seconds = Minutes * Duration.Minute;
    private const int Minutes = 30;

    private readonly double[] onTime = Shares(futures, Keeping.OnTime), onTool = Shares(futures, Keeping.OnTimeAndTool);

    public ScheduledJob[] Jobs() =>
        [.. schedule.Jobs.Select((job, index) => job.IsRunning ? job : job with { Probability = Math.Round(onTime[index], 2) })];

    public ScheduleTrust Trust()
    {
        HourTrust[] hours =
        [
            .. from job in schedule.Jobs.Index()
               where !job.Item.IsRunning
               let ahead = (job.Item.Start - frame.Start.Time).TotalHours
               group job.Index by (int)Math.Min(ahead, Math.Ceiling(frame.Settings.Hours) - 1) into hour
               select new HourTrust(End(hour.Key + 1), hour.Count(), Percent(hour, onTime), Percent(hour, onTool)),
        ];
        HourTrust[] good = [.. hours.TakeWhile(hour => hour.OnTimePercent >= 50)];
        DateTime until = good.Length == hours.Length ? End(frame.Settings.Hours) : good is [.., var last] ? last.End : frame.Start.Time;
        string verdict = good.Length == hours.Length ? "The schedule can be trusted for the whole shift."
            : good is [] ? "Only the schedule's first starts can be trusted."
            : $"The schedule can be trusted until {frame.Show(until)}, {ShiftFrame.Length((until - frame.Start.Time).TotalSeconds)} ahead.";
        string evidence = hours is [] ? " No job is planned."
            : $" In its first hour, {hours[0].OnTimePercent:0}% of its starts come within {Minutes} minutes of the plan."
                + (hours.Length > 1 ? $" In its last hour, {hours[^1].OnTimePercent:0}% do." : "");
        return new(until, Minutes, verdict + evidence, hours);

        static double Percent(IEnumerable<int> jobs, double[] shares) => Math.Round(100 * jobs.Average(job => shares[job]), 1);
    }

    private static double[] Shares(IReadOnlyList<ShiftFuture> futures, Keeping least)
    {
        int[] counts = new int[futures[0].Kept.Length];
        foreach (ShiftFuture future in futures)
        {
            for (int job = 0; job < counts.Length; job++)
            {
                counts[job] += future.Kept[job] >= (byte)least ? 1 : 0;
            }
        }

        return [.. counts.Select(count => (double)count / futures.Count)];
    }

    private DateTime End(double hours) => frame.At(Math.Min(frame.Seconds, hours * Duration.Hour));
}
