using FabSched.Simulation.Mechanics;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Dispatching;

/// <summary>
/// The general form of a decision. It lists the legal lots of all changed groups, scores them together, and starts them in order.
/// </summary>
internal sealed class FullDecision(Floor floor, Queues queues, Jobs jobs, ToolChoice toolChoice, LotChoice lotChoice, Waits waits)
{
    private readonly bool dedicationLapses = floor.Tables.Model.DedicationLapses;
    private readonly bool[] isUnderReview = new bool[floor.Groups.Length];
    private readonly bool[] sharesReticles = floor.Tables.Reticles.IsSharedBy;
    private readonly bool anySharesReticles = floor.Tables.Reticles.IsSharedBy.Contains(true);
    private readonly Batches batches = new(floor);
    private Buffer<int> underReview = new();
    private Buffer<Candidate> legal = new();
    private Buffer<int> groupEnds = new();
    private Buffer<int> contenders = new();
    private Buffer<(int Lot, int Tool)> settled = new();

    public void Review(int group)
    {
        if (!isUnderReview[group])
        {
            isUnderReview[group] = true;
            underReview.Add(group);
        }
    }

    public void Clear()
    {
        foreach (int group in underReview.Items)
        {
            isUnderReview[group] = false;
        }

        underReview.Count = 0;
    }

    public void Decide(bool scoresAll)
    {
        (legal.Count, groupEnds.Count, contenders.Count, settled.Count) = (0, 0, 0, 0);
        bool maySettle = !scoresAll && lotChoice.IsLocal;
        if (anySharesReticles)
        {
            // Of two groups that want the last copy of a reticle, the first in the fab's list gets it.
            underReview.Items.Sort();
        }

        foreach (int group in underReview.Items)
        {
            floor.Groups[group].IsWaiting = false;
            if (floor.Groups[group].IdleTools == 0 || !HasLots(group) || (maySettle && !sharesReticles[group] && Settles(group)))
            {
                continue;
            }

            int first = legal.Count;
            Gather(group);
            if (legal.Count > first)
            {
                waits.Apply(legal.Items[first..], group);
                groupEnds.Add(legal.Count);
                if (queues.Scorer is not null)
                {
                    AddContenders(group, first, scoresAll || sharesReticles[group]);
                }
            }
        }

        Clear();
        if (contenders.Count > 0)
        {
            queues.Scorer?.Score(legal.Items, contenders.Items);
        }

        if (legal.Count > 0)
        {
            floor.Observer?.OnDecision(legal.Items);
        }

        foreach ((int lot, int tool) in settled.Items)
        {
            queues.Remove(lot);
            jobs.Start(new(in lot), tool);
        }

        int start = 0;
        foreach (int end in groupEnds.Items)
        {
            Allocate(start > 0 && anySharesReticles ? AfterOtherGroups(legal.Items[start..end]) : legal.Items[start..end]);
            start = end;
        }
    }

    private bool HasLots(int group) => queues.OfGroup(group).Count > 0 || floor.Tables.Groups[group].Dedicates;

    /// <summary>
    /// A shortcut for a group with one idle tool: picks its lot without listing all the lots. False if the shortcut does not apply.
    /// </summary>
    private bool Settles(int group)
    {
        if (floor.Groups[group] is { IdleTools: > 1 } or { ChoosyLots: > 0 } || floor.Tables.Groups[group].Batches || dedicationLapses)
        {
            return false;
        }

        int tool = floor.IdleTools.First(group), lot = lotChoice.First(tool);
        if (lot >= 0)
        {
            settled.Add((lot, tool));
        }

        return lot != LotChoice.MadeToWait;
    }

    private void Gather(int group)
    {
        toolChoice.BeginSurvey();
        if (!floor.Tables.Groups[group].Dedicates)
        {
            Gather(queues.OfGroup(group).Entries);
            return;
        }

        if (dedicationLapses)
        {
            foreach (int tool in floor.IdleTools[group])
            {
                queues.Release(tool);
            }
        }

        Gather(queues.OfGroup(group).Entries);
        foreach (int tool in floor.IdleTools[group])
        {
            Gather(queues.OfTool(tool).Entries);
        }
    }

    private void Gather(ReadOnlySpan<QueueEntry> entries)
    {
        Span<Candidate> room = legal.Reserve(entries.Length);
        int count = 0;
        foreach (ref readonly QueueEntry entry in entries)
        {
            ref Candidate candidate = ref room[count];
            candidate.Lot = entry.Lot;
            candidate.Step = entry.Step;
            candidate.Rank = entry.Rank;
            candidate.Score = entry.Key.At(floor.Now);
            count += Branchless.Count(toolChoice.Fit(ref candidate));
        }

        legal.Count += count;
    }

    /// <summary>Notes which of a group's legal lots, from <paramref name="first"/> on, need a score.</summary>
    private void AddContenders(int group, int first, bool scoresAll)
    {
        ReadOnlySpan<Candidate> lots = legal.Items[first..];
        if (!scoresAll && (lots.Length == 1 || batches.AreOne(lots)))
        {
            return;
        }

        long lowest = long.MaxValue;
        foreach (ref readonly Candidate lot in lots)
        {
            lowest = Math.Min(lowest, lot.Tier);
        }

        if (!scoresAll && lowest >= Tiers.Blocked)
        {
            return;
        }

        // A lot that must wait needs no score, unless it may join a batch. An agent or a network is still shown every lot.
        bool isSingle = !scoresAll && !floor.Tables.Groups[group].Batches;
        long last = isSingle && floor.Groups[group].IdleTools == 1 ? lowest
            : isSingle && lotChoice.IsLocal ? Tiers.Blocked - 1
            : long.MaxValue;
        int before = contenders.Count;
        for (int index = 0; index < lots.Length; index++)
        {
            if (lots[index].Tier <= last)
            {
                contenders.Add(first + index);
            }
        }

        contenders.Count = last < long.MaxValue && contenders.Count == before + 1 ? before : contenders.Count;
    }

    /// <summary>Starts the first lot, and then the first of those that still fit a tool, until none does.</summary>
    private void Allocate(Span<Candidate> lots)
    {
        while (!lots.IsEmpty)
        {
            int group = floor.Steps[lots[0].Step].Group;

            // Blocked lots cannot start, so they are not compared.
            int best = 0;
            for (int index = 1; index < lots.Length; index++)
            {
                best = lots[index].Tier < Tiers.Blocked && lots[index].Precedes(lots[best], floor.Lots) ? index : best;
            }

            floor.Observer?.OnChoice(lots, lots[best]);
            if (lots[best].Tier >= Tiers.Blocked)
            {
                floor.Groups[group].IsWaiting = true;
                return;
            }

            Start(lots[best], lots);
            lots = floor.Groups[group].IdleTools == 0 ? [] : StillLegal(lots, group);
        }
    }

    /// <summary>Checks a group's lots again after other groups have started jobs, since those may have taken a shared reticle.</summary>
    private Span<Candidate> AfterOtherGroups(Span<Candidate> lots)
    {
        int group = floor.Steps[lots[0].Step].Group;
        if (!sharesReticles[group])
        {
            return lots;
        }

        foreach (ref Candidate lot in lots)
        {
            lot.Tier = 0;
        }

        return StillLegal(lots, group);
    }

    /// <summary>
    /// Keeps the lots that still fit an idle tool after a start. A lot that was made to wait stays blocked in this decision.
    /// </summary>
    private Span<Candidate> StillLegal(Span<Candidate> lots, int group)
    {
        toolChoice.BeginSurvey();
        int kept = 0;
        foreach (ref Candidate lot in lots)
        {
            bool mustWait = lot.Tier >= Tiers.Blocked;
            if (floor.Lots.At(lot.Lot).Phase == LotPhase.Waiting && toolChoice.Fit(ref lot))
            {
                lot.Tier = mustWait ? Tiers.Blocked : lot.Tier;
                lots[kept++] = lot;
            }
        }

        waits.Apply(lots[..kept], group);
        return lots[..kept];
    }

    private void Start(in Candidate leader, ReadOnlySpan<Candidate> lots)
    {
        ReadOnlySpan<int> members = floor.Steps[leader.Step].Batches ? batches.Fill(leader, lots) : new(in leader.Lot);
        foreach (int lot in members)
        {
            queues.Remove(lot);
        }

        jobs.Start(members, leader.Tool);
    }
}
