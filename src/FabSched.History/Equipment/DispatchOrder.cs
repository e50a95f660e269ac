using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Records;
using FabSched.History.Samples;

namespace FabSched.History.Equipment;

/// <summary>Finds the rule that best explains which waiting lot a tool took, by comparing it with each lot that was left waiting.</summary>
internal static class DispatchOrder
{
    private const int MostDecisions = 5_000;
    private const int MostRivals = 40;
    private const int LeastPairs = 20;

    public static void Fit(GroupLog log)
    {
        Pair[] pairs = [.. Pairs(log)];
        Tally priority = Agreement(pairs, choice => -choice.Priority);
        log.Group.RanksByPriority = priority.Trials < LeastPairs || priority.Share > 0.65;

        pairs = log.Group.RanksByPriority ? [.. pairs.Where(pair => pair.Taken.Priority == pair.Left.Priority)] : pairs;
        Pair[] alike = [.. pairs.Where(pair => pair.Taken.Changes == pair.Left.Changes)];
        (string Name, Func<Choice, double> Key)[] rules =
        [
            ("fifo", choice => choice.SetOut),
            ("cr", choice => choice.SecondsToDue / choice.WorkLeft),
            ("edd", choice => choice.SecondsToDue),
            ("spt", choice => choice.Work),
            ("srpt", choice => choice.WorkLeft),
        ];
        (string Name, Tally Right)[] scores = [.. rules.Select(rule => (rule.Name, Agreement(alike, rule.Key)))];
        log.Group.RanksByCriticalRatio = scores[1].Right.Trials >= LeastPairs && scores[1].Right.Share > scores[0].Right.Share;
        int chosen = log.Group.RanksByCriticalRatio ? 1 : 0;

        // Where the rule and the setup disagree, which of them wins?
        Func<Choice, double> key = rules[chosen].Key;
        Tally setup =
            Agreement([.. pairs.Where(pair => key(pair.Taken) < key(pair.Left) == pair.Taken.Changes)], choice => choice.Changes ? 1 : 0);
        log.Group.RanksBySetup = setup.Trials >= LeastPairs && setup.Share > 0.6;
        log.Group.WakesBySetup = WakesBySetup(log);
        if (alike.Length < LeastPairs)
        {
            return;
        }

        (string best, Tally right) = scores.MaxBy(score => score.Right.Share);
        bool isOther = right.Share > scores[chosen].Right.Share + 0.05, isReversed = priority.Trials >= LeastPairs && priority.Share < 0.35;
        log.Guess(
            "Dispatching",
            $"Lots go {(log.Group.RanksByPriority ? "by priority, then " : "")}{(log.Group.RanksBySetup ? "by least setup, then " : "")}by {scores[chosen].Name}."
                + (isOther ? $" The rule {best} explains more, but a fab's tables can name only fifo and cr." : "")
                + (isReversed ? " The lower priority usually went first. If 1 is your highest, turn the numbers round in the map." : ""),
            $"Of {alike.Length:N0} pairs of waiting lots, each rule puts this share in the real order: "
                + $"{string.Join(", ", scores.Where(score => score.Right.Trials > 0).Select(score => $"{score.Name} {score.Right.Share:0%}"))}.",
            isDoubtful: isOther || isReversed || scores[chosen].Right.Share < 0.65);
    }

    /// <summary>Of the pairs that a key tells apart, those in which the lot with the lower key was taken.</summary>
    private static Tally Agreement(Pair[] pairs, Func<Choice, double> key) =>
        Tally.Of(pairs.Select(pair => key(pair.Left) - key(pair.Taken)).Where(lead => lead is < 0 or > 0).Select(lead => lead > 0));

    private static IEnumerable<Pair> Pairs(GroupLog log)
    {
        Dictionary<StepDraft, double> workLeft =
            log.Group.Steps.ToDictionary(step => step, step => step.Product.Steps.Skip(step.Position).Sum(later => later.UsualSeconds));
        Choice Describe(Job job, Job taken)
        {
            // A batch is led by its most urgent lot.
            int lead = job.Stays.MinBy(stay => (-log.Fab[stay].Priority, log.Fab.SetOut[stay]));
            ref readonly Stay stay = ref log.Fab[lead];
            bool changes = job.Step.Setup is { } setup && (setup != taken.SetupBefore || setup.Always);
            return new(stay.Priority, changes, log.Fab.SetOut[lead], stay.Due - taken.Start, job.Step.UsualSeconds,
                Math.Max(1, workLeft[job.Step]));
        }

        for (int index = 0; index < log.Jobs.Length; index += 1 + log.Jobs.Length / MostDecisions)
        {
            Job taken = log.Jobs[index];
            if (!taken.FollowsAtOnce)
            {
                continue;
            }

            // A job that started soon afterwards may have been chosen first, and have had a setup.
            foreach (Job left in log.Jobs.Skip(index + 1).Take(MostRivals).Where(left => left.Ready <= taken.Previous!.Frees
                && left.Start - log.LongestPreparation(left) > taken.Previous.Frees
                && GroupLog.MayRun(taken.Tool, left) && (taken.LotsOnSetup >= log.Group.MinimumRun || !log.RunMayBar(taken, left))))
            {
                yield return new(Describe(taken, taken), Describe(left, taken));
            }
        }
    }

    /// <summary>A lot that takes a tool by its setup never changes one while another idle tool has it.</summary>
    private static bool WakesBySetup(GroupLog log)
    {
        Dictionary<ToolDraft, Job> latest = [];
        Tally missed = default;
        foreach (Job job in log.Jobs.Where(_ => log.Group.Setups.Count > 0))
        {
            if (job.Step.Setup is { Always: false } setup && job.SetOut > job.Previous?.Frees && !job.Step.IsDedicated
                && latest.Values
                    .Any(other => other.Tool != job.Tool && (other.Step.Setup ?? other.SetupBefore) == setup && other.End < job.SetOut
                    && other.End > job.SetOut - job.Seconds && GroupLog.MayRun(other.Tool, job)
                    && !other.Tool.OutagesIn(other.Start, job.Start).Any()))
            {
                missed += new Tally(job.ChangesSetup ? 1 : 0, 1);
            }

            latest[job.Tool] = job;
        }

        return missed.Trials < LeastPairs || missed.Share < 0.4;
    }

    private readonly record struct Choice(int Priority, bool Changes, double SetOut, double SecondsToDue, double Work, double WorkLeft);

    private readonly record struct Pair(Choice Taken, Choice Left);
}
