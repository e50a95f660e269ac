using FabSched.Learning.Features;
using FabSched.Serving.Reasons;
using FabSched.Simulation;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;
using static FabSched.Serving.Reasons.Words;

namespace FabSched.Serving;

/// <summary>Finds the test that put one lot before another of its tool group, and says it with the two lots' figures.</summary>
internal sealed class Contest(Scene scene, Queues queues, ScoreWords scores)
{
    /// <summary>The test, and the end of a sentence about <paramref name="lot"/>, from "because" on.</summary>
    /// <param name="lot">As the allocator compared it. Its tool and its tier may have changed since it was scored.</param>
    /// <param name="rival">The same.</param>
    public (Tier Tier, string Cause) Between(in Candidate lot, in Candidate rival)
    {
        (SeenLot own, SeenLot other, Tier tier) = (scene.Lots[lot.Lot], scene.Lots[rival.Lot], Separating(lot, rival));
        (double due, double otherDue) = (own.State.Due - scene.Now, other.State.Due - scene.Now);
        return (tier, tier switch
        {
            Tier.QueueTime => $"because only {(own.State.QueueTimeStep != Step.None ? own : other).Name} is in a queue-time window",
            Tier.Started => $"because {(scene.StepOf(own).IsFirst ? own : other).Name} has not begun its route",
            Tier.Priority => $"because it has a {(lot.Rank < rival.Rank ? "higher" : "lower")} priority "
                + $"({own.State.Priority} against {other.State.Priority})",
            Tier.Setup => $"because {BySetup(lot, rival)}",
            Tier.Score => scores.Compare(own, other),
            _ when due != otherDue => $"because the two lots score the same, and it is due {(due < otherDue ? "sooner" : "later")} "
                + $"({Against(When(due), When(otherDue), due - otherDue)}){scene.Doubt(Date.Due, own, other)}",
            _ => "because the two lots have the same score and due date, so a fixed order breaks the tie",
        });
    }

    private Tier Separating(in Candidate one, in Candidate other)
    {
        if (one.Tier == other.Tier)
        {
            return one.Score == other.Score ? Tier.Tie : Tier.Score;
        }

        SimulationModel model = scene.Tables.Model;
        (SeenLot first, SeenLot second) = (scene.Lots[one.Lot], scene.Lots[other.Lot]);
        Tiers tiers = queues.TiersOf(scene.StepOf(first).Group);

        // Priority and setup use different bits of a tier. The highest bit that differs shows which of them decided.
        long ranks = tiers.Of(one.Rank) ^ tiers.Of(other.Rank);
        return (one.Tier ^ other.Tier ^ ranks) > ranks ? Tier.Setup
            : model.QueueTimeFirst && (first.State.QueueTimeStep == Step.None) != (second.State.QueueTimeStep == Step.None) ? Tier.QueueTime
            : model.SetupOutranksPriority && scene.StepOf(first).IsFirst != scene.StepOf(second).IsFirst ? Tier.Started
            : Tier.Priority;
    }

    /// <summary>A group may rank by the times that the setup table lists, which need not be what the change will take.</summary>
    private string BySetup(in Candidate lot, in Candidate rival)
    {
        (SetupCost own, SetupCost other, bool isAhead) = (CostOf(lot), CostOf(rival), lot.Tier < rival.Tier);
        if (own.Changes != other.Changes && own.Changes != isAhead)
        {
            (Candidate changing, SetupCost cost) = isAhead ? (rival, other) : (lot, own);
            string length = cost.Seconds > 0 ? $" of {Time(cost.Seconds)}" : "";
            return $"{scene.Lots[changing.Lot].Name} needs a setup{length}, and {scene.Lots[(isAhead ? lot : rival).Lot].Name} needs none";
        }

        (float mine, float theirs) = (Listed(own), Listed(other));
        string setup = (mine, theirs) == (own.Seconds, other.Seconds) ? "its setup" : "the time that the setup table lists for it";
        return $"{setup} is {(isAhead ? "shorter" : "longer")} ({Against(TimeOrNone(mine), TimeOrNone(theirs), mine - theirs)})";
    }

    private static float Listed(SetupCost setup) => BitConverter.UInt32BitsToSingle(setup.ListedTimeBits);

    private SetupCost CostOf(in Candidate lot)
    {
        Step step = scene.Tables.Routes.Steps[lot.Step];
        return scene.Tables.Groups[step.Group].Setups.Cost(scene.Setups[lot.Tool], step.SetupNeed);
    }
}
