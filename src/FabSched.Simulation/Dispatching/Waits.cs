using System.Runtime.CompilerServices;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Dispatching;

/// <summary>
/// Makes a lot wait although a tool could start it. That happens when another tool is being set up for the lot, and needs it for a minimum
/// run. A dispatcher may also ask for it: to avoid a setup, to fill a batch, or before a queue-time window opens. A hot lot never waits. No
/// wait exceeds <see cref="WaitGauge.LongestSeconds"/> or <see cref="GateGauge.LongestSeconds"/>.
/// </summary>
internal sealed class Waits
{
    /// <summary>How often a dispatcher is asked again about an idle tool, if nothing happens in its group.</summary>
    public const double ReviewSeconds = 30 * Duration.Minute;

    private readonly Floor floor;
    private readonly Queues queues;
    private readonly WaitGauge gauge;
    private readonly GateGauge gateGauge;

    /// <summary>By group: whether any of its steps opens a window.</summary>
    private readonly bool[] opensWindows;

    public Waits(Floor floor, Queues queues)
    {
        (this.floor, this.queues) = (floor, queues);
        (gauge, gateGauge, opensWindows) = (new(floor, queues), new(floor, queues), new bool[floor.Groups.Length]);
        foreach (Step step in floor.Steps)
        {
            opensWindows[step.Group] |= step.QueueTimeStep != Step.None;
        }
    }

    public Judge? Judge { get; set; }

    /// <summary>See <see cref="Decision.Gate"/>.</summary>
    public Judge? Gate { get; set; }

    /// <summary>Whether the dispatcher may make any lot wait, and so must be asked again from time to time.</summary>
    public bool AreJudged => Judge is not null || Gate is not null;

    /// <summary>Whether any lot of a group that does not batch could be made to wait at all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayWait(int group) => MayWaitForSetup(floor.Tables.Groups.At(group)) || (Gate is not null && opensWindows.At(group));

    /// <summary>Whether a lot at this step could be made to wait for this tool.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayWait(in Step step, int tool) => MayGate(step) || ChangesSetup(step, tool);

    /// <summary>Whether a lot at this step could be made to wait because the step opens a queue-time window.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayGate(in Step step) => Gate is not null && step.QueueTimeStep != Step.None;

    /// <summary>Whether a waiting lot that does not batch would be made to wait.</summary>
    public bool MustWait(int lot, int tool)
    {
        ref Step step = ref floor.Steps.At(floor.Lots.At(lot).Step);
        return (ChangesSetup(step, tool) && (IsClaimed(lot, step, tool) || (Judge is not null && IsToWait(Judge, lot, tool))))
            || IsGated(lot, step);
    }

    /// <summary>
    /// Blocks the legal lots of one group that must wait. A lot that waits for a setup or a batch also blocks lots of lower priority.
    /// Otherwise they would take the tool that it is keeping free.
    /// </summary>
    public void Apply(Span<Candidate> lots, int group)
    {
        if (!MayWait(group) && (Judge is null || !floor.Tables.Groups.At(group).Batches))
        {
            return;
        }

        (long tier, int rank) = (Tiers.Blocked, int.MaxValue);
        foreach (ref Candidate lot in lots)
        {
            if (lot.Tier >= Tiers.Blocked)
            {
                continue;
            }

            bool isClaimed = IsClaimed(lot.Lot, floor.Steps.At(lot.Step), lot.Tool);
            if (!isClaimed && IsGated(lot.Lot, floor.Steps.At(lot.Step)))
            {
                floor.Observer?.OnGate(lot.Lot, lot.Tool, gateGauge.Features);
                lot.Tier = Tiers.Blocked;
            }
            else if (isClaimed || (Judge is not null && IsToWait(Judge, lot.Lot, lot.Tool)))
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MayWaitForSetup(in Group group) => group.HasMinimumRuns || (Judge is not null && group.HasSetups);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool ChangesSetup(in Step step, int tool)
    {
        ref Group group = ref floor.Tables.Groups.At(step.Group);
        return MayWaitForSetup(group) && group.Setups.Cost(floor.Tools.At(tool).Setup, step.SetupNeed).Changes;
    }

    /// <summary>Whether the gate judge makes the lot wait. A lot that is still in an earlier queue-time window never waits.</summary>
    private bool IsGated(int lot, in Step step)
    {
        ref Lot state = ref floor.Lots.At(lot);
        return MayGate(step) && state.QueueTimeStep == Step.None && !IsHot(lot)
            && floor.Now + ReviewSeconds <= state.Arrival + GateGauge.LongestSeconds
            && Gate!.Score(gateGauge.Measure(state, step), new(floor.Tables, step.Group, state.Type)) > 0;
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
        bool changesSetup = ChangesSetup(step, tool);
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
