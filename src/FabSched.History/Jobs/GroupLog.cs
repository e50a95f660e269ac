using FabSched.History.Drafts;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Jobs;

/// <summary>
/// One tool group's jobs. It is made for that group's estimators and then dropped, so a large fab's are never all in memory.
/// </summary>
internal sealed class GroupLog
{
    private readonly Dictionary<StepDraft, List<Job>> byStep;

    public GroupLog(FabDraft fab, GroupDraft group)
    {
        (Fab, Group) = (fab, group);
        ByTool = group.Tools.ToDictionary(tool => tool, JobsOn);
        Jobs = [.. ByTool.Values.SelectMany(jobs => jobs).OrderBy(job => job.Start)];
        byStep = Jobs.GroupBy(job => job.Step).ToDictionary(jobs => jobs.Key, jobs => jobs.ToList());
    }

    public FabDraft Fab { get; }

    public GroupDraft Group { get; }

    /// <summary>In the order of their starts.</summary>
    public Job[] Jobs { get; }

    /// <summary>In the order in which each tool finished them.</summary>
    public Dictionary<ToolDraft, List<Job>> ByTool { get; }

    /// <summary>The time for which the history covers the group's tools, added up.</summary>
    public double ToolSeconds => Group.Tools.Sum(tool => tool.InUse.Until - tool.InUse.From);

    /// <summary>A gap before a job that is longer than this is more than loading.</summary>
    public double LongestHandling { get; set; } = Job.Tolerance;

    /// <summary>In the order of their starts. A batch counts for the step of its first lot.</summary>
    public IReadOnlyList<Job> this[StepDraft step] => byStep.GetValueOrDefault(step, []);

    public bool HasLongGap(Job job) => job.Gap > LongestHandling;

    /// <summary>The longest that a job's loading and setup can take.</summary>
    public double LongestPreparation(Job job) =>
        LongestHandling + (job.Step.Setup is { Time: var time } ? time.MeanSeconds + 4 * time.DeviationSeconds : 0);

    /// <summary>Whether a tool could have taken a job: it is qualified, and the job's lot is not dedicated to another.</summary>
    public static bool MayRun(ToolDraft tool, Job job) =>
        tool == job.Tool || (!job.Step.IsDedicated && job.Step.Recipe?.RunsOn(tool) != false);

    /// <summary>Whether a minimum run may have kept a job from the tool that was about to run <paramref name="next"/>.</summary>
    public bool RunMayBar(Job next, Job job) => Group.MinimumRun > 1 && job.Step.Setup != next.SetupBefore;

    public void Guess(string topic, string finding, string evidence, bool isDoubtful = false) =>
        Group.Guesses.Add(new(topic, Group.Name, finding, evidence) { IsDoubtful = isDoubtful });

    /// <summary>Lots that start and end together are a batch.</summary>
    private List<Job> JobsOn(ToolDraft tool)
    {
        List<Job> jobs = [];
        foreach (var (index, stay) in tool.Stays.Index())
        {
            (double start, double end) = (Fab[stay].Start, Fab[stay].End);
            Job? last = jobs.Count > 0 ? jobs[^1] : null;
            double tolerance = Math.Min(2 * Job.Tolerance, (end - start) / 20);
            if (last is null || Math.Abs(start - last.Start) > tolerance || end > last.End + tolerance)
            {
                jobs.Add(last = new(tool, Fab.StepOf[stay], last) { FirstStay = index, Start = start, End = end, Frees = end });

                // Before the record is complete, a gap may hold jobs that it lacks.
                last.FreesIsSure = end >= Fab.History.Begin;
            }

            last.Lots++;
            last.Wafers += Fab[stay].Wafers > 0 ? Fab[stay].Wafers : RouteStep.StandardLotWafers;
            last.SetOut = Math.Max(last.SetOut, Fab.SetOut[stay]);
            last.Ready = last.SetOut + Fab.LongestTrip;
        }

        return jobs;
    }
}
