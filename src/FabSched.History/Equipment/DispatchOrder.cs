using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Samples;

namespace FabSched.History.Equipment;

/// <summary>Finds the rule that best explains which waiting lot a tool took, by comparing it with each lot that was left waiting.</summary>
internal static class DispatchOrder
{
    private const int MostDecisions = 5_000;
    private const int MostRivals = 40;
    private const int LeastPairs = 20;

    /// <summary>The lowest key goes first. A fab's tables can name only the first two.</summary>
    private static readonly (string Name, Func<Choice, double> Key)[] Rules =
    [
        ("fifo", choice => choice.SetOut),
        ("cr", choice => choice.SecondsToDue / choice.WorkLeft),
        ("edd", choice => choice.SecondsToDue),
        ("spt", choice => choice.Work),
        ("srpt", choice => choice.WorkLeft),
    ];

    public static void Fit(GroupLog log)
    {
        GroupDraft group = log.Group;
        Pair[] pairs = [.. Pairs(log)];
        Tally priority = Agreement(pairs, choice => -choice.Priority);
        group.RanksByPriority = priority.Trials < 3 * LeastPairs || priority.Share > 0.65;

        pairs = [.. pairs.Where(pair => !group.RanksByPriority || pair.Taken.Priority == pair.Left.Priority)];
        Pair[] alike = [.. pairs.Where(pair => pair.Taken.Changes == pair.Left.Changes)];
        Tally[] scores = [.. Rules.Select(rule => Agreement(alike, rule.Key))];
        group.RanksByCriticalRatio = scores[1].Trials >= LeastPairs && scores[1].Share > scores[0].Share;
        int chosen = group.RanksByCriticalRatio ? 1 : 0;

        // Where the rule and the setup disagree, which of them wins?
        Func<Choice, double> key = Rules[chosen].Key;
        Pair[] contested = [.. pairs.Where(pair => (key(pair.Taken) < key(pair.Left)) == pair.Taken.Changes)];
        group.RanksBySetup = Agreement(contested, choice => choice.Changes ? 1 : 0) is { Trials: >= LeastPairs, Share: > 0.6 };
        if (alike.Length >= LeastPairs)
        {
            Explain(log, scores, chosen, isReversed: !group.RanksByPriority && priority.Share < 0.35);
        }
    }

    private static void Explain(GroupLog log, Tally[] scores, int chosen, bool isReversed)
    {
        (int best, Tally bestScore) = scores.Index().MaxBy(score => score.Item.Share);
        bool isOther = bestScore.Share > scores[chosen].Share + 0.05;
        string tiers = (log.Group.RanksByPriority ? "by priority, then " : "") + (log.Group.RanksBySetup ? "by least setup, then " : "");
        var shares = Rules.Zip(scores).Where(rule => rule.Second.Trials > 0).Select(rule => $"{rule.First.Name} {rule.Second.Share:0%}");
        log.Guess(
            "Dispatching",
            $"Lots go {tiers}by {Rules[chosen].Name}."
                + (isOther ? $" The rule {Rules[best].Name} explains more, but a fab's tables can name only fifo and cr." : "")
                + (isReversed ? " The lower priority usually went first. If 1 is your highest, turn the numbers round in the map." : ""),
            $"Of {scores[chosen].Trials:N0} pairs of waiting lots, each rule puts this share in the real order: {Guess.List(shares)}.",
            isDoubtful: isOther || isReversed || scores[chosen].Share < 0.65);
    }

    /// <summary>How often the lot with the lower key was the one taken, among the pairs whose keys differ.</summary>
    private static Tally Agreement(Pair[] pairs, Func<Choice, double> key) =>
        Tally.Of(pairs.Select(pair => key(pair.Left) - key(pair.Taken)).Where(lead => lead is < 0 or > 0).Select(lead => lead > 0));

    private static IEnumerable<Pair> Pairs(GroupLog log)
    {
        Dictionary<StepDraft, double> workLeft =
            log.Group.Steps.ToDictionary(step => step, step => step.Product.Steps.Skip(step.Position).Sum(later => later.UsualSeconds));
        for (int index = 0; index < log.Jobs.Length; index += 1 + log.Jobs.Length / MostDecisions)
        {
            Job taken = log.Jobs[index];
            foreach (Job left in log.Jobs.Skip(index + 1).Take(taken.FollowsAtOnce ? MostRivals : 0).Where(job => WasLeft(log, job, taken)))
            {
                yield return new(Describe(taken, taken), Describe(left, taken));
            }
        }

        Choice Describe(Job job, Job taken)
        {
            // A batch is led by its most urgent lot.
            int lead = job.Stays.MinBy(stay => (-log.Fab[stay].Priority, log.Fab.SetOut[stay]));
            bool changes = job.Step.Setup is { } setup && (setup != taken.SetupBefore || setup.Always);
            double toDue = log.Fab[lead].Due - taken.Start;
            return new(log.Fab[lead].Priority, changes, log.Fab.SetOut[lead], toDue, job.Step.UsualSeconds, 1 + workLeft[job.Step]);
        }
    }

    /// <summary>
    /// Whether a job was waiting and could have been taken instead. One that started just after may really have been chosen first.
    /// </summary>
    private static bool WasLeft(GroupLog log, Job job, Job taken) =>
        job.Ready <= taken.Previous!.Frees
        && job.Start - log.LongestPreparation(job) > taken.Previous.Frees
        && GroupLog.MayRun(taken.Tool, job)
        && (taken.LotsOnSetup >= log.Group.MinimumRun || !log.RunMayBar(taken, job));

    private readonly record struct Choice(int Priority, bool Changes, double SetOut, double SecondsToDue, double Work, double WorkLeft);

    private readonly record struct Pair(Choice Taken, Choice Left);
}
