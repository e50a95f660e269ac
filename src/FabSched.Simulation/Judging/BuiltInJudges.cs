using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Judging;

/// <summary>The rules that <c>+wait</c>, <c>+pm</c>, <c>+gate</c> and <c>+tool</c> add to a dispatcher.</summary>
internal static class BuiltInJudges
{
    /// <summary>Avoids a long setup while the tools that already have that setup can keep up with its lots.</summary>
    public static Judge Wait { get; } = new SpareSetups();

    /// <summary>
    /// Starts a maintenance when the queue is short and few tools are down. It accepts longer queues as the window runs out.
    /// </summary>
    public static LinearJudge Maintain { get; } = Weigh(
        (MaintainFeature.Constant, -3),
        (MaintainFeature.WindowShare, 4),
        (MaintainFeature.QueueRatio, -1),
        (MaintainFeature.ExtraToolsOut, -1));

    /// <summary>Makes a lot wait until the last lot for its batch can arrive within a quarter of the window's slack.</summary>
    public static LinearJudge Gate { get; } = Weigh((GateFeature.OpensWindow, -1), (GateFeature.PartnerDelay, 5));

    /// <summary>Prefers a tool that needs no setup, is fast, has few other recipes, and has few dedicated lots.</summary>
    public static LinearJudge Place { get; } = Weigh(
        (PlaceFeature.Slowness, 2),
        (PlaceFeature.Flexibility, 1),
        (PlaceFeature.SetupShare, 4),
        (PlaceFeature.HasReticle, -1),
        (PlaceFeature.DedicationLoad, 1));

    /// <summary>Never waits. Its weights are close to zero, so the first random changes of a training already try waiting.</summary>
    public static LinearJudge NeverWait { get; } = Weigh((WaitFeature.ChangesSetup, -0.2f), (WaitFeature.BatchShort, -0.2f));

    /// <summary>It gates no lot, but comes close where a batch's partners are far off. A training's noise soon tries that.</summary>
    public static LinearJudge NeverGate { get; } = Weigh((GateFeature.OpensWindow, -2), (GateFeature.PartnerDelay, 2));

    private static LinearJudge Weigh<T>(params (T Feature, float Weight)[] terms)
        where T : struct, Enum =>
        new([.. Enum.GetValues<T>().SkipLast(1).Select(feature => terms.FirstOrDefault(term => term.Feature.Equals(feature)).Weight)]);

    private sealed class SpareSetups : Judge
    {
        private const double LongSeconds = 30 * Duration.Minute;
        private const int LotsPerTool = 6;

        public override float Score(ReadOnlySpan<float> features, in Subject subject) => features[(int)WaitFeature.SetupTime] > LongSeconds
            ? LotsPerTool * features[(int)WaitFeature.ToolsWithSetup] - features[(int)WaitFeature.LotsForSetup]
            : 0;
    }
}
