using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Samples;

namespace FabSched.History.Equipment;

/// <summary>
/// Finds setups, which an MES does not record, from the gaps before jobs. A step needs one if a long gap often comes before it. Two
/// steps share one if no long gap comes between them.
/// </summary>
internal static class Setups
{
    public static void Fit(GroupLog log)
    {
        Job[] prompt = [.. log.Jobs.Where(job => job.FollowsAtOnce)];
        bool IsLong(Job job) => job.Gap > log.LongestHandling;
        ILookup<StepDraft, Job> repeats = prompt.Where(job => job.Step == job.Previous!.Step).ToLookup(job => job.Step);
        ILookup<StepDraft, Job> changes = prompt.Where(job => job.Step != job.Previous!.Step).ToLookup(job => job.Step);
        HashSet<StepDraft> always =
            [.. log.Group.Steps.Where(step => Tally.Of(repeats[step].Select(IsLong)) is { Hits: >= 5, Share: > 0.8 })];

        // Lost rows, hidden outages and absent operators make long gaps too, and do so also between two jobs of one step.
        Tally others = Tally.Of(repeats.Where(step => !always.Contains(step.Key)).SelectMany(jobs => jobs).Select(IsLong));
        double noise = Math.Max(others.Trials >= 30 ? others.Share : 0, log.Fab.LostShare + (log.Fab.History.RecordsStates ? 0.005 : 0.02));
        List<StepDraft> needy =
            [.. log.Group.Steps.Where(step => always.Contains(step) || Tally.Of(changes[step].Select(IsLong)).Exceeds(1.5 * noise))];
        if (needy.Count == 0 || (needy.Count == 1 && always.Count == 0))
        {
            return;
        }

        // Where the steps that show a setup are the rule, one that was seldom seen after another has one too.
        bool isTheRule = log.Group.Steps.Except(needy).All(step => !Tally.Of(changes[step].Select(job => !IsLong(job)))
            .Exceeds(1 - Tally.Of(needy.SelectMany(other => changes[other]).Select(IsLong)).Share / 2));
        needy = isTheRule ? log.Group.Steps : needy;
        foreach (List<StepDraft> steps in Share(log, [.. needy.Except(always)], always, IsLong)
            .Concat(always.Select(step => (List<StepDraft>)[step])))
        {
            SetupDraft setup = new($"{log.Group.Name}_{steps[0].Product.Name}_{steps[0].Label}") { Always = always.Contains(steps[0]) };
            steps.ForEach(step => step.Setup = setup);
            log.Group.Setups.Add(setup);
        }

        Time(log, IsLong);
    }

    /// <summary>Joins steps pair by pair, the best attested first, unless the sets so far mostly have long gaps between them.</summary>
    private static IEnumerable<List<StepDraft>> Share(
        GroupLog log, List<StepDraft> steps, HashSet<StepDraft> always, Func<Job, bool> isLong)
    {
        Dictionary<StepDraft, Dictionary<StepDraft, Tally>> gaps =
            steps.ToDictionary(step => step, _ => new Dictionary<StepDraft, Tally>());
        void Count(StepDraft first, StepDraft second, Tally tally) =>
            gaps[first][second] = gaps[second][first] = gaps[first].GetValueOrDefault(second) + tally;
        foreach (List<Job> jobs in log.ByTool.Values)
        {
            Job[] setUp = [.. jobs.Where(job => gaps.ContainsKey(job.Step) || always.Contains(job.Step))];
            foreach ((Job before, Job job) in setUp.Zip(setUp.Skip(1)))
            {
                if (before.Step != job.Step && job.FollowsAtOnce && gaps.ContainsKey(before.Step) && gaps.ContainsKey(job.Step))
                {
                    Count(before.Step, job.Step, new(isLong(job) ? 1 : 0, 1));
                }
            }
        }

        Partition<StepDraft> sets = new();
        foreach ((StepDraft one, StepDraft other, _) in gaps.SelectMany(
            step => step.Value, (step, pair) => (step.Key, pair.Key, pair.Value))
            .Where(pair => pair.Value.Share < 0.5).OrderByDescending(pair => pair.Value.Trials - 2 * pair.Value.Hits).ToList())
        {
            (StepDraft kept, StepDraft joined) = (sets.Find(one), sets.Find(other));
            if (kept != joined && gaps[kept].GetValueOrDefault(joined).Share < 0.34 && sets.Join(kept, joined))
            {
                gaps[joined].Where(pair => pair.Key != kept && sets.Find(pair.Key) == pair.Key).ToList()
                    .ForEach(pair => Count(kept, pair.Key, pair.Value));
            }
        }

        return steps.GroupBy(sets.Find).Select(set => set.ToList());
    }

    private static void Time(GroupLog log, Func<Job, bool> isLong)
    {
        foreach (Job job in log.ByTool.Values.SelectMany(jobs => jobs))
        {
            job.SetupBefore = job.Previous?.Step.Setup ?? job.Previous?.SetupBefore;
            job.LotsOnSetup = job.Previous is { } last ? last.Lots + (last.ChangesSetup ? 0 : last.LotsOnSetup) : 0;
        }

        Job[] prompt = [.. log.Jobs.Where(job => job.FollowsAtOnce && job.SetupBefore is not null)];
        Job[] changes = [.. prompt.Where(job => job.ChangesSetup && isLong(job))];
        RandomTime TimeOf(IEnumerable<Job> jobs) =>
            new Sample(jobs.Select(job => job.Gap - (log.Group.HandlingSeconds ?? 0))) is var gaps && gaps.Count > 0
                ? RandomTime.Of(gaps.Bulk(gaps.Median))
                : RandomTime.Constant(0);
        ILookup<SetupDraft?, Job> bySetup = changes.ToLookup(job => job.Step.Setup);
        RandomTime usual = TimeOf(changes);
        log.Group.Setups.ForEach(setup => setup.Time = bySetup[setup].Count() >= 5 ? TimeOf(bySetup[setup]) : usual);
        Tally explained = Tally.Of(prompt.Where(job => job.ChangesSetup).Select(isLong));
        log.Guess(
            "Setups",
            $"{log.Group.Steps.Count(step => step.Setup is not null):N0} steps need one of {log.Group.Setups.Count:N0} setups. "
                + $"A change takes about {Guess.Time(usual.MeanSeconds)}.",
            $"A long gap came before {explained} changes, and before {Tally.Of(prompt.Where(job => !job.ChangesSetup).Select(isLong))} other jobs.",
            isDoubtful: explained.Share < 0.8);
    }
}
