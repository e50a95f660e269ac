using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Dispatching;

/// <summary>Forms batches from the legal lots of one tool group.</summary>
internal sealed class Batches(Floor floor)
{
    private Buffer<int> members = new();
    private Buffer<Candidate> partners = new();

    /// <summary>Whether all the lots fit into one batch on one tool. Their order then does not matter, so they need no scores.</summary>
    public bool AreOne(ReadOnlySpan<Candidate> lots)
    {
        ref Step step = ref floor.Steps[lots[0].Step];
        int wafers = 0;
        foreach (ref readonly Candidate lot in lots)
        {
            wafers += Room(lot.Lot);
            if (lot.Step != lots[0].Step || lot.Tool != lots[0].Tool || wafers > step.BatchMaximumWafers)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Returns the leading lot and the best partners that fit into its batch. The next call overwrites the span.</summary>
    public ReadOnlySpan<int> Fill(in Candidate leader, ReadOnlySpan<Candidate> lots)
    {
        members.Count = 0;
        FindPartners(leader, lots);
        int room = floor.Steps[leader.Step].BatchMaximumWafers;
        for (int lot = leader.Lot; lot != LotChoice.None; lot = BestPartner(room))
        {
            floor.Lots[lot].Phase = LotPhase.InProcess;
            room -= Room(lot);
            Insert(lot, leader.Step);
        }

        return members.Items;
    }

    private int Room(int lot) => floor.Steps[floor.Lots[lot].Step].BatchRoom(floor.Lots[lot].Wafers);

    private void FindPartners(in Candidate leader, ReadOnlySpan<Candidate> lots)
    {
        int key = floor.Steps[leader.Step].BatchKey;
        partners.Count = 0;
        foreach (ref readonly Candidate lot in lots)
        {
            ref Step step = ref floor.Steps.At(lot.Step);
            if (step.BatchKey == key && floor.Eligibility.MayRun(lot.Lot, step, leader.Tool))
            {
                // The batch uses the leader's setup, so a partner's own setup must not affect its order.
                partners.Add(lot with { Tier = lot.Rank });
            }
        }
    }

    private int BestPartner(int room)
    {
        Candidate best = new() { Tier = long.MaxValue, Lot = LotChoice.None };
        foreach (ref readonly Candidate lot in room > 0 ? partners.Items : [])
        {
            best = floor.Lots[lot.Lot].Phase == LotPhase.Waiting && Room(lot.Lot) <= room && lot.Precedes(best, floor.Lots) ? lot : best;
        }

        return best.Lot;
    }

    /// <summary>
    /// Sorts a lot into the batch: lots at the leader's step first, then by release. The first lot sets the batch's random times, so this
    /// keeps those times the same whichever lot led.
    /// </summary>
    private void Insert(int lot, int leadingStep)
    {
        members.Add(lot);
        Span<int> batch = members.Items;
        for (int index = batch.Length - 1; index > 0 && Place(batch[index]) < Place(batch[index - 1]); index--)
        {
            (batch[index], batch[index - 1]) = (batch[index - 1], batch[index]);
        }

        long Place(int member) => floor.Lots[member].Id + (floor.Lots[member].Step == leadingStep ? 0 : 1L << 32);
    }
}
