using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Samples;

namespace FabSched.History.Equipment;

/// <summary>Finds which steps share a setup: those with no long gap between them.</summary>
internal sealed class SharedSetups
{
    /// <summary>For two sets of steps: how many gaps between them were long. Each set is keyed by its representative step.</summary>
    private readonly Dictionary<StepDraft, Dictionary<StepDraft, Tally>> longGaps;

    private readonly Partition<StepDraft> sets = new();

    private SharedSetups(StepDraft[] steps) => longGaps = steps.ToDictionary(step => step, _ => new Dictionary<StepDraft, Tally>());

    /// <param name="log">The group's jobs.</param>
    /// <param name="steps">Those that need a setup on a change.</param>
    /// <param name="always">Those that need one for every lot. Any other step leaves a tool's setup as it is.</param>
    public static IEnumerable<StepDraft[]> Of(GroupLog log, StepDraft[] steps, StepDraft[] always)
    {
        SharedSetups shared = new(steps);
        HashSet<StepDraft> settingUp = [.. steps, .. always];
        foreach (Job[] jobs in log.ByTool.Values.Select(jobs => jobs.Where(job => settingUp.Contains(job.Step)).ToArray()))
        {
            foreach ((Job before, Job job) in jobs.Zip(jobs.Skip(1)).Where(pair => pair.Second.FollowsAtOnce))
            {
                shared.Add(before.Step, job.Step, new(log.HasLongGap(job) ? 1 : 0, 1));
            }
        }

        // Join the pairs with the most evidence first, so that one odd gap cannot join two large sets.
        var pairs = shared.longGaps.SelectMany(one => one.Value, (one, other) => (One: one.Key, Other: other.Key, Gaps: other.Value));
        foreach (var pair in pairs.Where(pair => pair.Gaps.Share < 0.5).OrderBy(pair => 2 * pair.Gaps.Hits - pair.Gaps.Trials).ToList())
        {
            shared.TryToJoin(shared.sets.Find(pair.One), shared.sets.Find(pair.Other));
        }

        return steps.GroupBy(shared.sets.Find).Select(set => set.ToArray());
    }

    private void Add(StepDraft one, StepDraft other, Tally gaps)
    {
        if (one != other && longGaps.TryGetValue(one, out var fromOne) && longGaps.TryGetValue(other, out var fromOther))
        {
            fromOne[other] = fromOther[one] = fromOne.GetValueOrDefault(other) + gaps;
        }
    }

    private void TryToJoin(StepDraft kept, StepDraft joined)
    {
        if (longGaps[kept].GetValueOrDefault(joined).Share < 0.34 && sets.Join(kept, joined))
        {
            foreach ((StepDraft other, Tally gaps) in longGaps[joined].Where(set => sets.Find(set.Key) == set.Key).ToList())
            {
                Add(kept, other, gaps);
            }
        }
    }
}
