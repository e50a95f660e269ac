using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Problems;
using FabSched.Simulation.Stages;
using FabSched.Simulation.WhatIfs;

namespace FabSched.Simulation.Shifts;

/// <summary>
/// Finds remedies in three stages. First, each lot's ideas are tried on the futures in which it overran. Any change may save it there by
/// luck, so second, its best idea must also help on new seeds. Third, all ideas that passed are tested together, on a third set of seeds.
/// </summary>
internal sealed class RemedySearch(ShiftFrame frame, Dispatcher dispatcher, SimulatorPool simulators)
{
    private const int TrialSeeds = 6;
    private const int FreshSeeds = 24;

    private readonly RemedyIdeas ideas = new(frame);

    /// <summary>The remedy of each lot that was tried, by name; null where none helped.</summary>
    public (Dictionary<string, Remedy?> ByLot, RemediesTogether? Together) Run(IStages stages, IEnumerable<Risk> risks)
    {
        (Risk Risk, Idea[] Ideas)[] worst =
            [.. InTurn(risks).Select(risk => (risk, ideas.For(risk))).Where(each => each.Item2 is not []).Take(frame.Settings.Remedies)];
        Dictionary<string, Remedy?> remedies = worst.ToDictionary(each => each.Risk.Shown.Lot, _ => (Remedy?)null);
        Choice[] choices =
            Stage(stages, "trials", worst.Length, (index, own, stop) => Choose(worst[index].Risk, worst[index].Ideas, own, stop));
        (Risk Risk, Idea Idea)[] chosen =
        [
            .. from each in worst.Zip(choices) where each.Second.Idea >= 0 select (each.First.Risk, each.First.Ideas[each.Second.Idea]),
        ];

        Pair[][] pairs = Stage(stages, "checks", chosen is [] ? 0 : FreshSeeds, (index, own, stop) => Check(chosen, index, own, stop));
        foreach ((int index, (Risk risk, Idea idea)) in chosen.Index())
        {
            remedies[risk.Shown.Lot] = Judge(risk, idea, [.. pairs.Select(seed => seed[index])]);
        }

        Idea[] offered = [.. chosen.Where(each => remedies[each.Risk.Shown.Lot] is not null).Select(each => each.Idea).DistinctBy(Subject)];
        ShiftFuture[][] together =
            Stage(stages, "together", offered is [] ? 0 : FreshSeeds, (index, own, stop) => Both(offered, index, own, stop));
        return (remedies, offered is [] ? null : Describe(offered, together));

        // Two moves of one maintenance would add up.
        static object Subject(Idea idea) => idea.Changes is [Change.MaintenanceMove move] ? (move.Group, move.Tool) : idea.WhatIf;
    }

    /// <summary>
    /// The causes take turns, the worst first, or else one long queue would use up every trial. A lot with under an hour left comes
    /// last in its cause, since little can be done in that time.
    /// </summary>
    private IEnumerable<Risk> InTurn(IEnumerable<Risk> risks) =>
        from risk in risks
        where risk.Shown is { Probability: >= Risks.Notable, HasOverrun: false }
        group risk by (risk.Delay.Group, risk.Delay.Kind) into alike
        let overruns = alike.Sum(risk => risk.Shown.Probability)
        from turn in alike.OrderBy(risk => risk.Shown.Deadline < frame.At(Duration.Hour)).Index()
        orderby turn.Index, overruns descending
        select turn.Item;

    private static Remedy? Judge(Risk risk, Idea idea, Pair[] pairs)
    {
        PairedDifference Difference(Func<Outcome, double> figure) =>
            Differences.Between(pairs.Select(pair => figure(pair.With)), pairs.Select(pair => figure(pair.Without)));
        (PairedDifference own, PairedDifference others) =
            (Difference(each => each.Overruns ? 1 : 0), Difference(each => each.OtherOverruns));
        PairedDifference waiting = Difference(each => each.OtherWaitingSeconds / Duration.Hour);
        string longer = $"{ShiftFrame.Length(Math.Abs(waiting.Mean) * Duration.Hour)} {(waiting.Mean > 0 ? "longer" : "less")}";
        string more = $"{Math.Abs(others.Mean):0.0} {(others.Mean > 0 ? "more" : "fewer")}";

        // Reject a remedy that does not clearly help, or that only moves the overrun to another lot.
        return !(own.High < 0) || own.Mean + others.Mean >= 0 ? null : new()
        {
            Kind = idea.Kind,
            Action = idea.Action,
            WhatIf = idea.WhatIf,
            ProbabilityWithout = Math.Round(pairs.Average(pair => pair.Without.Overruns ? 1.0 : 0), 4),
            ProbabilityWith = Math.Round(pairs.Average(pair => pair.With.Overruns ? 1.0 : 0), 4),
            OtherOverruns = others,
            OtherWaitingHours = waiting,
            Cost = $"The other lots at {risk.Shown.Group} "
                + (waiting.IsClear ? $"wait {longer} in all. " : "do not clearly wait longer. ")
                + (others.IsClear ? $"On average, {more} of them overrun." : "Their overruns do not clearly change."),
        };
    }

    private T[] Stage<T>(IStages stages, string name, int tasks, Func<int, Simulator, CancellationToken, T> run)
        where T : class => tasks == 0 ? [] : stages.Run(
        new StudyStage<T>(name, frame.Settings.Model!, tasks, (index, stop) => simulators.Use(own => run(index, own, stop)))
        {
            Label = ("Trying remedies", "trials"),
            DaysPerTask = frame.Settings.Hours / 24 * (1 + frame.Settings.Remedies),
            IsBrief = true,
        });

    /// <summary>The idea that saves the lot most often, if it does so in at least half of the trials.</summary>
    private Choice Choose(Risk risk, Idea[] own, Simulator simulator, CancellationToken cancellation)
    {
        (long Seed, Lazy<Snapshot> Start)[] trials =
        [
            .. from future in risk.Cases.Select(each => each.Future).Distinct().Take(TrialSeeds)
               let seed = frame.Settings.FirstSeed + future
               select (seed, new Lazy<Snapshot>(() => frame.Start.Draw(simulator, dispatcher, seed))),
        ];
        (int best, int failuresToBeat) = (-1, trials.Length / 2 + 1);
        foreach ((int index, Idea idea) in own.Index())
        {
            int failures = trials.Where(trial => Overruns(idea, trial.Start.Value, trial.Seed)).Take(failuresToBeat).Count();
            (best, failuresToBeat) = failures < failuresToBeat ? (index, failures) : (best, failuresToBeat);
        }

        return new(best);

        bool Overruns(Idea idea, Snapshot start, long seed)
        {
            simulator.Restore(Idea.Apply(start, frame.Start.Tables, [idea]), dispatcher, seed);
            LotWatch watch = new(simulator.Engine, [risk.Target]);
            watch.RunOut(Longest(risk.Target), cancellation);
            return watch.Overruns(risk.Target);
        }
    }

    /// <summary>A window that a remedy has put off may open after the shift, and then has its whole length to run.</summary>
    private double Longest(Target target) =>
        frame.Seconds + RemedyIdeas.LongestHoldHours * Duration.Hour + Math.Min(ideas.WindowOf(target).Seconds, 2 * Duration.Day);

    /// <summary>Simulates one new seed without any remedy, and then with each remedy alone.</summary>
    private Pair[] Check((Risk Risk, Idea Idea)[] chosen, int index, Simulator simulator, CancellationToken cancellation)
    {
        long seed = frame.Settings.FirstSeed + frame.Settings.Seeds + index;
        Snapshot start = frame.Start.Draw(simulator, dispatcher, seed);
        Outcome[] without = Outcomes([], [.. chosen.Select(each => each.Risk.Target)]);
        return [.. chosen.Select((each, place) => new Pair(without[place], Outcomes([each.Idea], [each.Risk.Target])[0]))];

        Outcome[] Outcomes(Idea[] applied, Target[] targets)
        {
            simulator.Restore(Idea.Apply(start, frame.Start.Tables, applied), dispatcher, seed);
            LotWatch watch = new(simulator.Engine, targets);
            ShiftFuture future = new ShiftRecorder(simulator.Engine, frame) { Watch = watch }.Run(cancellation);
            watch.RunOut(targets.Max(Longest), cancellation);
            return
            [
                .. targets.Select(target => new Outcome(
                    watch.Overruns(target),
                    future.Overruns.Count(other => other.Id != target.Lot && other.Delay.Group == target.Group),
                    watch.OthersWaiting(target))),
            ];
        }
    }

    private ShiftFuture[] Both(Idea[] offered, int index, Simulator simulator, CancellationToken cancellation)
    {
        long seed = frame.Settings.FirstSeed + frame.Settings.Seeds + FreshSeeds + index;
        Snapshot start = frame.Start.Draw(simulator, dispatcher, seed);
        return [Future(start), Future(Idea.Apply(start, frame.Start.Tables, offered))];

        ShiftFuture Future(Snapshot snapshot)
        {
            simulator.Restore(snapshot, dispatcher, seed);
            return new ShiftRecorder(simulator.Engine, frame).Run(cancellation);
        }
    }

    private RemediesTogether Describe(Idea[] offered, ShiftFuture[][] pairs)
    {
        Differences changes = new(frame, [.. pairs.Select(both => both[1])], [.. pairs.Select(both => both[0])]);
        string subject = offered.Length == 1 ? "the remedy" : $"all {Phrase.Count(offered.Length, "remedy", "remedies")}";
        return new(string.Join(',', offered.Select(idea => idea.WhatIf)), changes.Overruns, changes.Moves(), $"With {subject}: {changes}");
    }

    /// <summary>The index of an idea in its lot's list. Negative if none was chosen.</summary>
    private sealed record Choice(int Idea);

    /// <summary>What became of one lot's window, and of the other lots at its tool group.</summary>
    private sealed record Outcome(bool Overruns, int OtherOverruns, double OtherWaitingSeconds);

    private sealed record Pair(Outcome Without, Outcome With);
}
