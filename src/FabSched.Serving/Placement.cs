using FabSched.Simulation;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Serving;

/// <summary>Puts the allocator's verdicts into words. It decides nothing, and must see the floor before any lot starts.</summary>
internal static class Placement
{
    /// <summary>The legal lots, first to last.</summary>
    public static Candidate[] Order(Floor floor, ReadOnlySpan<Candidate> legal)
    {
        Candidate[] order = [.. legal];
        Array.Sort(order, (left, right) => left.Lot == right.Lot ? 0 : left.Precedes(right, floor.Lots) ? -1 : 1);
        return order;
    }

    /// <summary>For each lot in an order, the place of the next of its tool group, or else of the one before, or else its own.</summary>
    public static int[] Rivals(Floor floor, Candidate[] order)
    {
        int[] rivals = new int[order.Length];
        Dictionary<int, int> lastOfGroup = [];
        for (int place = 0; place < order.Length; place++)
        {
            int group = floor.Steps[order[place].Step].Group;
            int previous = lastOfGroup.GetValueOrDefault(group, place);
            (rivals[previous], rivals[place], lastOfGroup[group]) = (place, previous, place);
        }

        return rivals;
    }

    /// <summary>Why a lot is not legal, given that it is not. Null for a lot in process.</summary>
    public static Obstacle? ObstacleOf(Floor floor, int lot)
    {
        if (floor.Lots[lot].Phase != LotPhase.Waiting)
        {
            return floor.Lots[lot].Phase == LotPhase.OnHold ? Obstacle.OnHold : null;
        }

        ref Step step = ref floor.Steps[floor.Lots[lot].Step];
        int dedicated = floor.DedicatedTool(lot, step);
        if (dedicated != Tool.None && !floor.Tools[dedicated].IsIdle)
        {
            return Obstacle.DedicatedToolNotIdle;
        }

        SetupTable setups = floor.Tables.Groups[step.Group].Setups;
        bool anyIsAllowed = false;
        foreach (int tool in floor.IdleTools[step.Group])
        {
            if (!floor.Eligibility.MayRun(lot, step, tool))
            {
                continue;
            }

            anyIsAllowed = true;
            bool refuses = floor.Tools[tool].KeepsSetup(floor.Now) && setups.Cost(floor.Tools[tool].Setup, step.SetupNeed).Changes;
            if (!refuses)
            {
                return Obstacle.BatchBelowMinimum;
            }
        }

        return floor.Groups[step.Group].IdleTools == 0 ? Obstacle.NoIdleTool
            : anyIsAllowed ? Obstacle.MinimumRun : Obstacle.AllowedToolsNotIdle;
    }

    /// <summary>The first test that tells two lots of one group apart.</summary>
    public static Tier Separating(Floor floor, Queues queues, in Candidate ahead, in Candidate behind)
    {
        if (behind.Tier >= Tiers.Blocked)
        {
            return Tier.Wait;
        }

        if (ahead.Tier == behind.Tier)
        {
            return ahead.Score == behind.Score ? Tier.Tie : Tier.Score;
        }

        SimulationModel model = floor.Tables.Model;
        Lot first = floor.Lots[ahead.Lot], second = floor.Lots[behind.Lot];
        Tiers tiers = queues.TiersOf(floor.Steps[ahead.Step].Group);

        // Ranks and setups take different bits of a tier, in the order of the group's list, and the highest that differs decides.
        long ranks = tiers.Of(ahead.Rank) ^ tiers.Of(behind.Rank);
        return (ahead.Tier ^ behind.Tier ^ ranks) > ranks ? Tier.Setup
            : model.QueueTimeFirst && (first.QueueTimeStep == Step.None) != (second.QueueTimeStep == Step.None) ? Tier.QueueTime
            : model.SetupOutranksPriority && floor.Steps[ahead.Step].IsFirst != floor.Steps[behind.Step].IsFirst ? Tier.Started
            : Tier.Priority;
    }
}
