using FabSched.Simulation.Judging;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;
using static FabSched.Serving.Reasons.Words;

namespace FabSched.Serving;

/// <summary>Listens to one decision for the lots that it keeps off idle tools, and says why.</summary>
internal sealed class WaitWatch(Floor floor, Queues queues)
{
    private readonly Dictionary<int, (int Tool, WaitReason Reason, string Cause)> waits = [];

    /// <summary>See <see cref="Observer.OnWait"/>.</summary>
    public void Note(int lot, int tool, ReadOnlySpan<float> features) => waits[lot] =
        features.IsEmpty ? (tool, WaitReason.MinimumRun, "is kept for the minimum run of a tool that is being set up for it")
        : features[(int)WaitFeature.ChangesSetup] == 0 ? (tool, WaitReason.FillBatch, ForBatch(lot, features))
        : features[(int)WaitFeature.BatchShort] == 0 ? (tool, WaitReason.SpareSetup, ForSetup(features))
        : (tool, WaitReason.SpareSetup, $"{ForSetup(features)}, and {ForBatch(lot, features)}");

    /// <summary>See <see cref="Observer.OnGate"/>.</summary>
    public void NoteGate(int lot, int tool, ReadOnlySpan<float> features)
    {
        (float missing, float partner) = (features[(int)GateFeature.LotsMissing], features[(int)GateFeature.PartnerTime]);
        string last = partner < GateGauge.FarSeconds ? $"{Time(partner)} of work away" : "far away";
        string ahead = missing > 0
            ? $"its batch in that window lacks {Count(missing, "lot")}, with the last partner {last}"
            : $"the queues in that window come to {Time(features[(int)GateFeature.WindowQueueTime])}";
        string slack = Time(features[(int)GateFeature.WindowSlack]);
        waits[lot] = (tool, WaitReason.QueueTime, $"would open a queue-time window with {slack} of slack, and {ahead}");
    }

    /// <summary>For a lot that may not start.</summary>
    public string Why(int lot)
    {
        if (waits.TryGetValue(lot, out var wait))
        {
            return $"{NameOf(lot)} {wait.Cause}.";
        }

        int first = waits.Keys.Where(other => StepOf(other).Group == StepOf(lot).Group)
            .Where(other => waits[other].Reason is WaitReason.SpareSetup or WaitReason.FillBatch)
            .MinBy(other => queues.TiersOf(StepOf(lot).Group).RankOf(floor.Lots[other], StepOf(other)));
        return $"{NameOf(lot)} may not pass {NameOf(first)}, which ranks above it and waits too.";
    }

    /// <summary>After the decision: the tools that are still idle, though a lot that was made to wait may use them.</summary>
    public IEnumerable<IdleTool> IdleTools() =>
        from lots in waits.Keys.Where(lot => floor.Lots[lot].Phase == LotPhase.Waiting).GroupBy(lot => StepOf(lot).Group)
        from tool in floor.IdleTools.ToList(lots.Key)
        let own = lots.Where(lot => floor.Eligibility.MayRun(lot, StepOf(lot), tool)).OrderBy(lot => waits[lot].Tool != tool).ToArray()
        where own.Length > 0
        select new IdleTool(
            floor.ToolName(tool),
            floor.Tables.Fab.Definition.ToolGroups[lots.Key].Name,
            [.. own.Select(NameOf)],
            waits[own[0]].Reason,
            Why(own[0]));

    private static string ForSetup(ReadOnlySpan<float> features) =>
        $"would need a setup of {Time(features[(int)WaitFeature.SetupTime])} "
        + $"({Count(features[(int)WaitFeature.ToolsWithSetup], "working tool")} with that setup, "
        + $"and {Count(features[(int)WaitFeature.LotsForSetup], "lot")} waiting for it)";

    private string ForBatch(int lot, ReadOnlySpan<float> features)
    {
        float seconds = WaitGauge.SecondsToPartner(StepOf(lot), features[(int)WaitFeature.PartnerNearness]);
        string partner = float.IsFinite(seconds) ? $"the next partner is about {Time(seconds)} away" : "no partner is near";
        return $"would start a batch that is {Percent(1 - features[(int)WaitFeature.BatchRoom])} full, and {partner}";
    }

    private string NameOf(int lot) => floor.NameOf(floor.Lots[lot]);

    private ref Step StepOf(int lot) => ref floor.Steps[floor.Lots[lot].Step];
}
