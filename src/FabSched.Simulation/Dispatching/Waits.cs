using System.Runtime.CompilerServices;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Dispatching;

/// <summary>
/// Keeps legal lots off an idle tool. The fab does so where a tool that is being set up needs them for its minimum run, and a dispatcher
/// may, to spare a setup or to fill a batch. A hot lot never waits, and no wait is longer than <see cref="WaitGauge.LongestSeconds"/>.
/// </summary>
internal sealed class Waits
{
    /// <summary>How often a dispatcher is asked again about an idle tool, if nothing happens in its group.</summary>
    public const double ReviewSeconds = 30 * Duration.Minute;

    private readonly Floor floor;
    private readonly Queues queues;
    private readonly WaitGauge gauge;

    public Waits(Floor floor, Queues queues)
    {
        (this.floor, this.queues) = (floor, queues);
        gauge = new(floor, queues);
    }

    public Judge? Judge { get; set; }

    /// <summary>Whether any lot of a group that does not batch could be made to wait at all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayWait(in Group group) => group.HasMinimumRuns || (Judge is not null && group.HasSetups);

    /// <summary>Whether this one could.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayWait(in Step step, int tool)
    {
        ref Group group = ref floor.Tables.Groups.At(step.Group);
        return MayWait(group) && group.Setups.Cost(floor.Tools.At(tool).Setup, step.SetupNeed).Changes;
    }

    /// <summary>Whether a waiting lot that does not batch would be made to wait.</summary>
    public bool MustWait(int lot, int tool)
    {
        ref Step step = ref floor.Steps.At(floor.Lots.At(lot).Step);
        return MayWait(step, tool) && (IsClaimed(lot, step, tool) || (Judge is not null && IsToWait(Judge, lot, tool)));
    }

    /// <summary>Blocks those of one group's legal lots that must wait, and those that would pass a waiting lot of a higher rank.</summary>
    public void Apply(Span<Candidate> lots, in Group group)
    {
        if (!group.HasMinimumRuns && (Judge is null || !(group.HasSetups || group.Batches)))
        {
            return;
        }

        (long tier, int rank) = (Tiers.Blocked, int.MaxValue);
        foreach (ref Candidate lot in lots)
        {
            bool isClaimed = lot.Tier < Tiers.Blocked && IsClaimed(lot.Lot, floor.Steps.At(lot.Step), lot.Tool);
            if (isClaimed || (lot.Tier < Tiers.Blocked && Judge is not null && IsToWait(Judge, lot.Lot, lot.Tool)))
            {
                floor.Observer?.OnWait(lot.Lot, lot.Tool, isClaimed ? [] : gauge.Features);
                (tier, rank) = !isClaimed && lot.Tier < tier ? (lot.Tier, lot.Rank) : (tier, rank);
                lot.Tier = Tiers.Blocked;
            }
        }

        foreach (ref Candidate lot in tier < Tiers.Blocked ? lots : [])
        {
            lot.Tier = lot.Tier > tier && lot.Rank > rank ? Tiers.Blocked : lot.Tier;
        }
    }

    private bool IsHot(int lot) => floor.Lots.At(lot).Priority > floor.Tables.Plan.UsualPriority;

    private bool IsClaimed(int lot, in Step step, int tool)
    {
        int setup = step.SetupKey - floor.Tables.Groups.At(step.Group).FirstSetupKey;
        return setup != 0 && setup != floor.Tools.At(tool).Setup
            && queues.WaitingForSetup(step) <= floor.CountSetups().Claims(step.Group, setup, floor.Now) && !IsHot(lot);
    }

    private bool IsToWait(Judge judge, int lot, int tool)
    {
        ref Lot state = ref floor.Lots[lot];
        ref Step step = ref floor.Steps[state.Step];
        if (IsHot(lot))
        {
            return false;
        }

        (int wafers, double lastArrival) = step.Batches ? Partners(step, tool) : default;
        bool isShort = step.Batches && wafers + step.BatchRoom(state.Wafers) <= step.BatchMaximumWafers;
        bool changesSetup = MayWait(step, tool);
        double since = isShort && !changesSetup ? lastArrival : state.Arrival;
        if (!(isShort || changesSetup) || floor.Now + ReviewSeconds > since + WaitGauge.LongestSeconds)
        {
            return false;
        }

        gauge.Begin(state, since);
        if (changesSetup)
        {
            gauge.AddSetup(step, floor.Tools[tool]);
        }

        if (isShort)
        {
            gauge.AddBatch(state.Step, wafers);
        }

        return judge.Score(gauge.Features, new(floor.Tables, step.Group, state.Type)) > 0;
    }

    /// <summary>The wafers that could go into a step's batch on a tool, and when the last of them came.</summary>
    private (int Wafers, double LastArrival) Partners(in Step step, int tool)
    {
        (int Wafers, double LastArrival) found = (0, double.NegativeInfinity);
        Add(queues.OfGroup(step.Group).Entries, step.BatchKey);
        Add(queues.OfTool(tool).Entries, step.BatchKey);
        return found;

        void Add(ReadOnlySpan<QueueEntry> entries, int key)
        {
            foreach (ref readonly QueueEntry entry in entries)
            {
                if (floor.Steps[entry.Step].BatchKey == key && floor.Eligibility.MayRun(entry.Lot, floor.Steps[entry.Step], tool))
                {
                    found.Wafers += floor.Steps[entry.Step].BatchRoom(floor.Lots[entry.Lot].Wafers);
                    found.LastArrival = Math.Max(found.LastArrival, floor.Lots[entry.Lot].Arrival);
                }
            }
        }
    }
}
