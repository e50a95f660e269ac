using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Judging;

/// <summary>The rules that <c>+wait</c>, <c>+pm</c>, <c>+gate</c> and <c>+tool</c> add to a dispatcher.</summary>
internal static class BuiltInJudges
{
    /// <summary>Makes no long change of setup while the tools that have that setup can keep up.</summary>
    public static Judge Wait { get; } = new SpareSetups();

    /// <summary>Maintains when little waits and few tools are out, and is less choosy as the window runs out.</summary>
    public static LinearJudge Maintain { get; } = Weigh(
        (MaintainFeature.Constant, -3),
        (MaintainFeature.WindowShare, 4),
        (MaintainFeature.QueueRatio, -1),
        (MaintainFeature.ExtraToolsOut, -1));

    /// <summary>Opens no window while the last partner of its batch is further off than a quarter of its slack.</summary>
    public static LinearJudge Gate { get; } = Weigh((GateFeature.OpensWindow, -1), (GateFeature.PartnerDelay, 5));

    /// <summary>Spares setups, and then takes a fast tool that few other recipes need and few lots are dedicated to.</summary>
    public static LinearJudge Place { get; } = Weigh(
        (PlaceFeature.Slowness, 2),
        (PlaceFeature.Flexibility, 1),
        (PlaceFeature.SetupShare, 4),
        (PlaceFeature.HasReticle, -1),
        (PlaceFeature.DedicationLoad, 1));

    /// <summary>It is so little against waiting that the noise of a training's first generation already tries it.</summary>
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
