using System.Runtime.CompilerServices;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Dispatching;

/// <summary>
/// Gives waiting lots to idle tools. After a decision, no waiting lot could start. So if only one lot then arrives, only that lot can
/// start. If only one tool frees, only that tool can start a lot. Nearly all instants are of these two kinds, so they have shortcuts. All
/// others get a <see cref="FullDecision"/>. So does a group in which the dispatcher makes lots wait, or in which a live state limits a lot
/// to certain tools.
/// </summary>
internal sealed class Allocator
{
    private readonly Floor floor;
    private readonly Queues queues;
    private readonly Jobs jobs;
    private readonly Group[] groups;
    private readonly bool dedicationLapses;
    private readonly ToolChoice toolChoice;
    private readonly LotChoice lotChoice;
    private readonly FullDecision full;

    public Allocator(Floor floor, Queues queues, Jobs jobs)
    {
        (this.floor, this.queues, this.jobs) = (floor, queues, jobs);
        groups = floor.Tables.Groups;
        dedicationLapses = floor.Tables.Model.DedicationLapses;
        toolChoice = new(floor, queues);
        Waits = new(floor, queues);
        lotChoice = new(floor, queues, Waits);
        full = new(floor, queues, jobs, toolChoice, lotChoice, Waits);
    }

    public Waits Waits { get; }

    /// <summary>When off, every instant gets a full decision in which every legal lot is scored. The outcome is the same.</summary>
    public bool TakesShortcuts { get; set; } = true;

    public void Use(Dispatcher dispatcher)
    {
        toolChoice.TakesLowestTool = floor.Tables.Model.RulesTakeLowestTool && !dispatcher.IsPolicy;
        toolChoice.SparesSetups = dispatcher.WeighsSetups || dispatcher.Wait is not null;
        (Waits.Judge, Waits.Gate) = (dispatcher.Wait, dispatcher.Judges[Decision.Gate]);
        toolChoice.Judge = dispatcher.Judges[Decision.Place];
        full.Clear();
    }

    /// <summary>A lot begins to wait, and the next <see cref="Decide"/> looks at its group.</summary>
    public void Enqueue(int lot)
    {
        queues.Add(lot);
        full.Review(floor.Steps[floor.Lots[lot].Step].Group);
    }

    /// <summary>A tool has become idle or free to change its setup, and the next <see cref="Decide"/> looks at its group.</summary>
    public void Offer(int tool) => full.Review(floor.Tools[tool].Group);

    /// <summary>The next <see cref="Decide"/> looks at this group.</summary>
    public void Review(int group) => full.Review(group);

    /// <summary>The next <see cref="Decide"/> looks at the groups in which lots wait for a reticle that has come free.</summary>
    public void OfferReticle(int reticle)
    {
        foreach (int step in floor.Tables.Reticles.Steps[reticle])
        {
            if (queues.WaitingLots[step] > 0)
            {
                full.Review(floor.Steps[step].Group);
            }
        }
    }

    /// <inheritdoc cref="ToolChoice.Takes"/>
    public bool Takes(int tool, int lot) => toolChoice.Takes(tool, lot, floor.Steps[floor.Lots[lot].Step]);

    public void ReviewAll()
    {
        for (int group = 0; group < groups.Length; group++)
        {
            full.Review(group);
        }
    }

    /// <summary>The next <see cref="Decide"/> looks at the groups in which lots were made to wait.</summary>
    public void ReviewWaits()
    {
        for (int group = 0; group < groups.Length; group++)
        {
            if (floor.Groups[group].IsWaiting)
            {
                full.Review(group);
            }
        }
    }

    public void Decide() => full.Decide(scoresAll: !TakesShortcuts);

    /// <summary>The shortcut for an instant whose only event is this lot's arrival.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void DecideOnLot(int slot, ref Lot lot)
    {
        ref Step step = ref floor.Steps.At(lot.Step);
        int longestIdle = floor.IdleTools.First(step.Group);
        if (longestIdle < 0)
        {
            queues.Add(slot, lot, step);
        }
        else if (toolChoice.IsPlain(step) && HasShortcut(step.Group) && !Waits.MayGate(step))
        {
            int tool = floor.Groups.At(step.Group).HasBars ? toolChoice.FirstThatMayRun(lot.Step, longestIdle) : longestIdle;
            if (tool >= 0)
            {
                jobs.Start(slot, ref lot, step, tool);
            }
            else
            {
                queues.Add(slot);
            }
        }
        else
        {
            DecideOnParticularLot(slot, step);
        }
    }

    /// <summary>The shortcut for an instant whose only event is that this tool becomes idle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void DecideOnTool(int tool, int group)
    {
        if (floor.Groups.At(group).WaitingLots > 0)
        {
            DecideOnToolWithQueue(tool, group);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasShortcut(int group) => TakesShortcuts && floor.Groups.At(group) is { IsWaiting: false, ChoosyLots: 0 };

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void DecideOnParticularLot(int lot, in Step step)
    {
        if (HasShortcut(step.Group) && toolChoice.LeavesBatchShort(lot, step))
        {
            queues.Add(lot);
            return;
        }

        // In these cases other lots may start too: the lot may complete their batch, or a lapsing dedication may free them.
        if (!HasShortcut(step.Group) || step.Batches || (dedicationLapses && step.DedicationSlot != Step.None))
        {
            Enqueue(lot);
            Decide();
            return;
        }

        Candidate candidate = new() { Lot = lot, Step = floor.Lots.At(lot).Step };
        if (!toolChoice.Fit(ref candidate, isAlone: true))
        {
            queues.Add(lot);
        }
        else if (Waits.MayWait(step, candidate.Tool))
        {
            Enqueue(lot);
            Decide();
        }
        else
        {
            jobs.Start(lot, ref floor.Lots.At(lot), step, candidate.Tool);
        }
    }

    private void DecideOnToolWithQueue(int tool, int group)
    {
        // All the group's lots may be dedicated to other tools.
        if (groups.At(group).Dedicates && queues.OfGroup(group).Count + queues.OfTool(tool).Count == 0)
        {
            return;
        }

        bool freesLots = dedicationLapses && queues.OfTool(tool).Count > 0;
        if (!HasShortcut(group) || groups.At(group).Batches || (freesLots && floor.Groups.At(group).IdleTools > 1))
        {
            Offer(tool);
            Decide();
            return;
        }

        if (freesLots)
        {
            queues.Release(tool);
        }

        int lot = lotChoice.First(tool);
        if (lot == LotChoice.MadeToWait)
        {
            Offer(tool);
            Decide();
        }
        else if (lot != LotChoice.None)
        {
            ref Lot first = ref floor.Lots.At(lot);
            ref Step step = ref floor.Steps.At(first.Step);
            queues.Remove(lot, first, step);
            jobs.Start(lot, ref first, step, tool);
        }
    }
}
