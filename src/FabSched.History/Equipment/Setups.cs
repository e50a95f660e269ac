using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Samples;
using FabSched.Simulation.Problems;

namespace FabSched.History.Equipment;

/// <summary>
/// Finds setups, which an MES does not record, from the gaps before jobs. A step needs one if a long gap often comes before it.
/// </summary>
internal static class Setups
{
    private const int LeastChanges = 5;
    private const double Mostly = 0.8;

    public static void Fit(GroupLog log)
    {
        Job[] prompt = [.. log.Jobs.Where(job => job.FollowsAtOnce)];
        Dictionary<StepDraft, Tally> repeats = LongGaps(log, prompt.Where(job => job.Step == job.Previous!.Step));
        Dictionary<StepDraft, Tally> changes = LongGaps(log, prompt.Where(job => job.Step != job.Previous!.Step));
        StepDraft[] always = [.. log.Group.Steps.Where(step => repeats[step] is { Hits: >= LeastChanges, Share: > Mostly })];
        StepDraft[] others = [.. log.Group.Steps.Except(always)];

        // Lost rows, hidden outages and absent operators make long gaps too, and do so also between two jobs of one step.
        Tally unexplained = Tally.Sum(others.Select(step => repeats[step]));
        double leastNoise = log.Fab.LostShare + (log.Fab.History.RecordsStates ? 0.005 : 0.02);
        double noise = Math.Max(unexplained.Trials >= 30 ? unexplained.Share : 0, leastNoise);
        StepDraft[] needy = [.. others.Where(step => changes[step].Exceeds(1.5 * noise))];
        if (always.Length == 0 && (needy is [] || (needy is [var only] && changes[only].Share <= Mostly)))
        {
            return;
        }

        // Steps with too few jobs to tell get a setup too, unless some step of the group clearly needs none.
        double usual = Tally.Sum(needy.Select(step => changes[step])).Share;
        needy = needy is [] || others.Except(needy).Any(step => changes[step].Misses.Exceeds(1 - usual / 2)) ? needy : others;
        foreach (StepDraft[] steps in SharedSetups.Of(log, needy, always).Concat(always.Chunk(1)))
        {
            SetupDraft setup = new($"{log.Group.Name}_{steps[0].Product.Name}_{steps[0].Label}") { Always = always.Contains(steps[0]) };
            Array.ForEach(steps, step => step.Setup = setup);
            log.Group.Setups.Add(setup);
        }

        // A set of steps that seldom has a long gap on a change needs no setup after all.
        Follow(log);
        ILookup<SetupDraft?, bool> onChange = prompt.Where(job => job.ChangesSetup).ToLookup(job => job.Step.Setup, log.HasLongGap);
        log.Group.Setups.RemoveAll(setup => Tally.Of(onChange[setup]) is { Trials: >= LeastChanges, Share: < 0.3 });
        log.Group.Steps.Where(step => !log.Group.Setups.Contains(step.Setup!)).ToList().ForEach(step => step.Setup = null);
        Follow(log);

        // A rare step seldom follows itself at once. It may still show that it is set up again, on a tool that had its setup.
        foreach (var again in prompt.Where(job => job.Step.Setup is not null && job.Step.Setup == job.SetupBefore)
            .GroupBy(job => job.Step.Setup!))
        {
            again.Key.Always |= Tally.Of(again.Select(log.HasLongGap)) is { Hits: >= LeastChanges, Share: > Mostly };
        }

        if (log.Group.Setups is [] or [{ Always: false }])
        {
            log.Group.Setups.Clear();
            log.Group.Steps.ForEach(step => step.Setup = null);
            Follow(log);
            return;
        }

        SetTimes(log, [.. prompt.Where(job => job.SetupBefore is not null)]);
    }

    /// <summary>Works out the setup that each job found on its tool.</summary>
    private static void Follow(GroupLog log)
    {
        foreach (Job job in log.ByTool.Values.SelectMany(jobs => jobs))
        {
            job.SetupBefore = job.Previous?.Step.Setup ?? job.Previous?.SetupBefore;
            job.LotsOnSetup = job.Previous is { } last ? last.Lots + (last.ChangesSetup ? 0 : last.LotsOnSetup) : 0;
        }
    }

    private static Dictionary<StepDraft, Tally> LongGaps(GroupLog log, IEnumerable<Job> jobs)
    {
        ILookup<StepDraft, bool> areLong = jobs.ToLookup(job => job.Step, log.HasLongGap);
        return log.Group.Steps.ToDictionary(step => step, step => Tally.Of(areLong[step]));
    }

    private static void SetTimes(GroupLog log, Job[] prompt)
    {
        Job[] timed = [.. prompt.Where(job => job.ChangesSetup && log.HasLongGap(job))];
        ILookup<SetupDraft?, Job> bySetup = timed.ToLookup(job => job.Step.Setup);
        RandomTime usual = TimeOf(log, timed);
        log.Group.Setups.ForEach(setup => setup.Time = bySetup[setup].Count() >= LeastChanges ? TimeOf(log, bySetup[setup]) : usual);

        Tally changes = Tally.Of(prompt.Where(job => job.ChangesSetup).Select(log.HasLongGap));
        Tally others = Tally.Of(prompt.Where(job => !job.ChangesSetup).Select(log.HasLongGap));
        log.Guess(
            "Setups",
            $"It has {Phrase.Count(log.Group.Setups.Count, "setup")} "
                + $"for {Phrase.Count(log.Group.Steps.Count(step => step.Setup is not null), "step")}. "
                + $"A change takes about {Guess.Time(usual.MeanSeconds)}.",
            $"A long gap came before {changes} changes, and before {others} other jobs.",
            isDoubtful: changes.Share < Mostly);
    }

    private static RandomTime TimeOf(GroupLog log, IEnumerable<Job> changes)
    {
        Sample gaps = new(changes.Select(job => job.Gap - (log.Group.HandlingSeconds ?? 0)));
        return gaps.Count > 0 ? RandomTime.Of(gaps.Bulk(gaps.Median)) : RandomTime.Constant(0);
    }
}
