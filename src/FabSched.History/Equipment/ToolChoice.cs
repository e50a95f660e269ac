using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Samples;

namespace FabSched.History.Equipment;

/// <summary>Finds whether a lot that has several idle tools to choose from takes the one with its setup.</summary>
internal static class ToolChoice
{
    public static void Fit(GroupLog log)
    {
        Dictionary<ToolDraft, Job> latest = [];
        Tally passedOver = default;
        foreach (Job job in log.Group.Setups.Count > 0 ? log.Jobs : [])
        {
            if (job.Step.Setup is { Always: false } && job.SetOut > job.Previous?.Frees && latest.Values.Any(last => Suits(last, job)))
            {
                passedOver += new Tally(job.ChangesSetup ? 1 : 0, 1);
            }

            latest[job.Tool] = job;
        }

        if (passedOver is { Trials: >= 20, Share: >= 0.4 })
        {
            log.Group.WakesBySetup = false;
            log.Guess(
                "Dispatching",
                "A lot takes the longest idle tool, whatever its setup.",
                $"{passedOver} lots changed a setup, though another idle tool had theirs.");
        }
    }

    /// <summary>Whether another tool had just ended a job with the right setup. One that is idle for longer may be down.</summary>
    private static bool Suits(Job last, Job job) =>
        last.Tool != job.Tool
        && (last.Step.Setup ?? last.SetupBefore) == job.Step.Setup
        && last.End < job.SetOut && last.End > job.SetOut - job.Seconds
        && GroupLog.MayRun(last.Tool, job)
        && !last.Tool.OutagesIn(last.Start, job.Start).Any();
}
