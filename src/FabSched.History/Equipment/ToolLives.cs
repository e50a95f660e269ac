using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Records;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Equipment;

/// <summary>Finds the tools that arrived or left during the history. The model has the fab's tools as they are at its end.</summary>
internal static class ToolLives
{
    public static void Fit(GroupLog log)
    {
        FabHistory history = log.Fab.History;
        foreach ((ToolDraft tool, List<Job> jobs) in log.ByTool)
        {
            // Far longer than any pause between its jobs.
            double absence =
                Math.Max(14 * Duration.Day, 3 * jobs.Skip(1).Select(job => job.Gap).Where(double.IsFinite).DefaultIfEmpty().Max());
            double lastSeen = tool.Outages.Select(outage => outage.End).Append(jobs[^1].End).Max();
            bool isBusy = jobs.Count >= 30;
            bool isNew = isBusy && jobs[0].Start > history.Begin + absence;
            bool isSilent = isBusy && jobs[^1].End < history.End - absence;
            tool.IsGone = isSilent && double.IsFinite(lastSeen) && log.Group.ToolsToday.Count() > 1;
            tool.InUse = (isNew ? jobs[0].Start : history.Begin, tool.IsGone ? jobs[^1].End : history.End);
            if (isNew)
            {
                log.Guess(
                    "Tools", $"{tool.Name} is new, and is in the model.", $"Its first job began at {history.Show(jobs[0].Start)}.", true);
            }

            if (tool.IsGone)
            {
                log.Guess(
                    "Tools", $"{tool.Name} is gone, and is not in the model.", $"Its last job ended at {history.Show(jobs[^1].End)}.",
                        true);
            }

            TrimOutages(tool, jobs);
        }
    }

    /// <summary>Ends an outage when its tool runs a whole job. The row that ended the outage must have been lost.</summary>
    private static void TrimOutages(ToolDraft tool, List<Job> jobs)
    {
        int next = 0;
        for (int index = 0; index < tool.Outages.Count; index++)
        {
            Outage outage = tool.Outages[index];
            while (next < jobs.Count && jobs[next].Start <= outage.Start)
            {
                next++;
            }

            tool.Outages[index] = next < jobs.Count && jobs[next].End < outage.End ? outage with { End = jobs[next].Start } : outage;
        }

        tool.Outages.RemoveAll(outage => outage.End <= tool.InUse.From || outage.Start >= tool.InUse.Until);
    }
}
