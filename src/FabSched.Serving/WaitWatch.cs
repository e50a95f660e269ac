using FabSched.Simulation.Judging;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Serving;

/// <summary>Listens to one decision for the lots that it keeps off idle tools, and says why.</summary>
internal sealed class WaitWatch(Floor floor)
{
    private readonly Dictionary<int, (int Tool, WaitReason Reason, string Cause)> waits = [];

    /// <summary>See <see cref="Observer.OnWait"/>.</summary>
    public void Note(int lot, int tool, ReadOnlySpan<float> features) => waits[lot] =
        features.IsEmpty ? (tool, WaitReason.MinimumRun, "is needed for the minimum run of a tool that is being set up for it")
        : features[(int)WaitFeature.ChangesSetup] > 0 ? (tool, WaitReason.SpareSetup, ForSetup(features))
        : (tool, WaitReason.FillBatch, ForBatch(lot, features));

    /// <summary>For a lot that may not start.</summary>
    public string Why(int lot) => waits.TryGetValue(lot, out var wait)
        ? $"Made to wait: it {wait.Cause}."
        : "Made to wait: it may not pass a lot of a higher rank that waits.";

    /// <summary>After the decision: the tools that are still idle, though a lot that was made to wait may use them.</summary>
    public IEnumerable<IdleTool> IdleTools() =>
        from lots in waits.Keys.Where(lot => floor.Lots[lot].Phase == LotPhase.Waiting).GroupBy(lot => StepOf(lot).Group)
        from tool in floor.IdleTools.ToList(lots.Key)
        let own = lots.Where(lot => floor.Eligibility.MayRun(lot, StepOf(lot), tool)).OrderBy(lot => waits[lot].Tool != tool).ToArray()
        where own.Length > 0
        select new IdleTool(
            floor.ToolName(tool),
            floor.Tables.Fab.Definition.ToolGroups[lots.Key].Name,
            [.. own.Select(lot => floor.NameOf(floor.Lots[lot]))],
            waits[own[0]].Reason,
            $"{floor.NameOf(floor.Lots[own[0]])} {waits[own[0]].Cause}.");

    private static string ForSetup(ReadOnlySpan<float> features) =>
        $"would need a setup of {Wording.Time(features[(int)WaitFeature.SetupTime])}; working tools with that setup: "
        + $"{features[(int)WaitFeature.ToolsWithSetup]:F0}, lots that wait for it: {features[(int)WaitFeature.LotsForSetup]:F0}";

    private string ForBatch(int lot, ReadOnlySpan<float> features)
    {
        float seconds = WaitGauge.SecondsToPartner(StepOf(lot), features[(int)WaitFeature.PartnerNearness]);
        string partner = float.IsFinite(seconds) ? $"the next partner is about {Wording.Time(seconds)} away" : "no partner is near";
        return $"would start a batch that is {100 * (1 - features[(int)WaitFeature.BatchRoom]):F0}% full, and {partner}";
    }

    private ref Step StepOf(int lot) => ref floor.Steps[floor.Lots[lot].Step];
}
