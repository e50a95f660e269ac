using System.Runtime.CompilerServices;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Dispatching;

/// <summary>Finds the idle tool that a lot would take, if any may start it.</summary>
internal sealed class ToolChoice(Floor floor, Queues queues)
{
    private readonly bool waitsForBatch = !floor.Tables.Model.StartsPartialBatches;

    // The paper's model asks only whether a tool has the lot's setup. It ignores how long a change would take.
    private readonly bool asksOnlyIfReady = floor.Tables.Model.RulesTakeLowestTool;

    /// <summary>A cache, by setup need: the best idle tool for a lot of rank 0, and the survey in which it was found.</summary>
    private readonly (long Survey, Candidate Lot)[] fits =
        new (long, Candidate)[floor.Tables.Groups.Max(group => group.Setups.Needs.Length)];
    private readonly PlaceGauge gauge = new(floor, queues);
    private long survey;

    /// <summary>The judge of <see cref="Decision.Place"/>. If it is set, the two options below do not apply.</summary>
    public Judge? Judge { get; set; }

    /// <summary>Whether equally good tools are taken by number, rather than longest idle first.</summary>
    public bool TakesLowestTool { get; set; }

    /// <summary>Whether a lot takes the tool with the least setup even where the fab's files do not say so.</summary>
    public bool SparesSetups { get; set; }

    /// <summary>Whether a lot at this step simply takes the longest idle tool that may run it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsPlain(in Step step) =>
        step.SetupNeed == 0 && !Branchless.EitherIsSet(step.DedicationSlot, step.BatchKey) && !TakesLowestTool && !IsJudged(step);

    /// <summary>
    /// For a plain step: the first idle tool that may run it, searching from <paramref name="tool"/>. Negative if there is none.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public int FirstThatMayRun(int step, int tool)
    {
        while (tool >= 0 && floor.Eligibility.BarOf(step, tool) != Bar.None)
        {
            tool = floor.IdleTools.After(tool);
        }

        return tool;
    }

    /// <summary>Whether the batch is certainly still below its minimum after this lot arrives.</summary>
    public bool LeavesBatchShort(int lot, in Step step) => IsBatchShort(step, ShareOfMinimum(floor.Lots[lot], step));

    /// <summary>Empties the cache of fits. Call it before fitting a group's lots, and again whenever its idle tools change.</summary>
    public void BeginSurvey() => survey++;

    /// <summary>Sets a candidate's tool, tier and setup figures from its lot, step and rank. False if it cannot start now.</summary>
    /// <param name="candidate">A waiting lot.</param>
    /// <param name="isAlone">True if no other lot competes. The search then stops at the first tool that needs no setup.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Fit(ref Candidate candidate, bool isAlone = false)
    {
        ref Step step = ref floor.Steps.At(candidate.Step);
        candidate.Tool = Tool.None;
        if (IsBatchShort(step, 0))
        {
            return false;
        }

        if (IsJudged(step))
        {
            return FitEachTool(ref candidate, step, isAlone: false) && Place(ref candidate, step);
        }

        if (FitsAnyTool(step))
        {
            candidate.Tool = floor.IdleTools.First(step.Group);
            candidate.Tier = queues.TiersOf(step.Group).Of(candidate.Rank);
            (candidate.LeastSetupSeconds, candidate.ReadyTools) = (0, floor.Groups[step.Group].IdleTools);
            return candidate.Tool >= 0;
        }

        return isAlone || Branchless.EitherIsSet(step.DedicationSlot, step.BatchKey) || !floor.Eligibility.AreAlike(step.Group)
            ? FitEachTool(ref candidate, step, isAlone)
            : FitByNeed(ref candidate, step);
    }

    /// <summary>Whether an idle tool could start a waiting lot now.</summary>
    public bool Takes(int tool, int lot, in Step step) => Suits(lot, step, tool)
        && !(floor.Tools.At(tool).KeepsSetup(floor.Now) && CostOf(step, tool).Changes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsJudged(in Step step) =>
        Judge is not null && floor.Groups.At(step.Group).IdleTools > 1 && PlaceGauge.Matters(floor.Tables, step);

    private SetupCost CostOf(in Step step, int tool) =>
        floor.Tables.Groups.At(step.Group).Setups.Cost(floor.Tools.At(tool).Setup, step.SetupNeed);

    /// <summary>Gives the lot the idle tool with the judge's lowest score. A tie goes to the tool that has been idle longest.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool Place(ref Candidate candidate, in Step step)
    {
        ref Lot lot = ref floor.Lots.At(candidate.Lot);
        (float lowest, int best) = (float.PositiveInfinity, Tool.None);
        foreach (int tool in floor.IdleTools[step.Group])
        {
            if (Takes(tool, candidate.Lot, step))
            {
                float score = Judge!.Score(gauge.Measure(lot, step, tool), new(floor.Tables, step.Group, lot.Type));
                (lowest, best) = score < lowest ? (score, tool) : (lowest, best == Tool.None ? tool : best);
            }
        }

        Tiers tiers = queues.TiersOf(step.Group);
        candidate.Tool = best;
        candidate.Tier = tiers.Of(candidate.Rank, CostOf(step, best), tiers.ChangePenalty(floor.Tools.At(best), floor.Now));
        return true;
    }

    /// <summary>Lots that need the same setup, and may use any tool, all get the same tool. So it is found once and cached.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool FitByNeed(ref Candidate candidate, in Step step)
    {
        ref (long Survey, Candidate Lot) known = ref fits[step.SetupNeed];
        if (known.Survey != survey)
        {
            known = (survey, candidate with { Rank = 0 });
            FitEachTool(ref known.Lot, step, isAlone: false);
        }

        candidate.Tool = known.Lot.Tool;
        (candidate.LeastSetupSeconds, candidate.ReadyTools) = (known.Lot.LeastSetupSeconds, known.Lot.ReadyTools);
        candidate.Tier = known.Lot.Tier | queues.TiersOf(step.Group).Of(candidate.Rank);
        return candidate.Tool != Tool.None;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool FitEachTool(ref Candidate candidate, in Step step, bool isAlone)
    {
        ref Group group = ref floor.Tables.Groups.At(step.Group);
        Tiers tiers = queues.TiersOf(step.Group);
        bool isChoosy = !floor.Eligibility.AreAlike(step.Group) || (step.Batches && waitsForBatch);
        bool seeksLeastSetup = group.WakesByLeastSetup || SparesSetups;
        (float seconds, int ready, uint least) = (float.MaxValue, 0, uint.MaxValue);
        int dedicated = floor.DedicatedTool(candidate.Lot, step);
        int tool = dedicated == Tool.None ? floor.IdleTools.First(step.Group) : floor.Tools.At(dedicated).IsIdle ? dedicated : Tool.None;
        for (; tool >= 0; tool = dedicated == Tool.None ? floor.IdleTools.After(tool) : Tool.None)
        {
            ref Tool state = ref floor.Tools.At(tool);
            SetupCost setup = group.Setups.Cost(state.Setup, step.SetupNeed);
            long tier = tiers.Of(candidate.Rank, setup, tiers.ChangePenalty(state, floor.Now));
            if (tier >= Tiers.Blocked || (isChoosy && !Suits(candidate.Lot, step, tool)))
            {
                continue;
            }

            seconds = float.MinNative(seconds, setup.Seconds);
            ready += 1 - (int)setup.ChangeBit;
            uint cost = asksOnlyIfReady ? setup.ChangeBit : seeksLeastSetup ? setup.TimeBits : 0;
            if (cost < least || (TakesLowestTool && cost == least && tool < candidate.Tool))
            {
                (least, candidate.Tool, candidate.Tier) = (cost, tool, tier);
                if (isAlone && least == 0 && !TakesLowestTool)
                {
                    break;
                }
            }
        }

        (candidate.LeastSetupSeconds, candidate.ReadyTools) = (seconds, ready);
        return candidate.Tool != Tool.None;
    }

    private bool Suits(int lot, in Step step, int tool) =>
        floor.Eligibility.MayRun(lot, step, tool) && (!step.Batches || !waitsForBatch || HasBatch(step, tool));

    /// <summary>
    /// Whether any idle tool is as good as another for this step. With dedications, each tool has different batch partners.
    /// </summary>
    private bool FitsAnyTool(in Step step) => step.SetupNeed == 0 && step.DedicationSlot == Step.None && !TakesLowestTool
        && floor.Eligibility.AreAlike(step.Group) && !(step.Batches && floor.Tables.Groups[step.Group].Dedicates);

    /// <summary>
    /// Whether too few wafers wait for the step's batch. Always false in a group with dedications, where the answer depends on the tool;
    /// see <see cref="HasBatch"/>.
    /// </summary>
    private bool IsBatchShort(in Step step, int moreWafers) => step.Batches && waitsForBatch
        && Waiting(step) + moreWafers < step.BatchMinimumWafers && !floor.Tables.Groups[step.Group].Dedicates;

    /// <summary>The wafers that a lot counts for. One that may start a short batch makes up the minimum alone.</summary>
    private static int ShareOfMinimum(in Lot lot, in Step step) => lot.StartsShort ? step.BatchMinimumWafers : step.BatchRoom(lot.Wafers);

    /// <summary>The same for all lots that wait for the step's batch.</summary>
    private int Waiting(in Step step) =>
        queues.ShortStarters[step.BatchKey] > 0 ? step.BatchMinimumWafers : queues.BatchWafers[step.BatchKey];

    /// <summary>Whether enough wafers that may use this tool wait for the step's batch.</summary>
    private bool HasBatch(in Step step, int tool)
    {
        int shared = floor.Eligibility.AreAlike(step.Group)
            ? Waiting(step)
            : Partners(queues.OfGroup(step.Group), step, tool);
        return shared + Partners(queues.OfTool(tool), step, tool) >= step.BatchMinimumWafers;
    }

    private int Partners(in LotQueue queue, in Step step, int tool)
    {
        int wafers = 0;
        foreach (ref readonly QueueEntry entry in queue.Entries)
        {
            ref Step own = ref floor.Steps[entry.Step];
            bool joins = own.BatchKey == step.BatchKey && floor.Eligibility.MayRun(entry.Lot, own, tool);
            wafers += joins ? ShareOfMinimum(floor.Lots[entry.Lot], own) : 0;
        }

        return wafers;
    }
}
