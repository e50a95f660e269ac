using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Judging;

/// <summary>The rules that <c>+wait</c> and <c>+pm</c> add to a dispatcher.</summary>
internal static class BuiltInJudges
{
    /// <summary>Makes no long change of setup while the tools that have that setup can keep up.</summary>
    public static Judge Wait { get; } = new SpareSetups();

    /// <summary>Maintains when little waits and few tools are out, and is less choosy as the window runs out.</summary>
    public static Judge Maintain { get; } = Weigh(
        (MaintainFeature.Constant, -3),
        (MaintainFeature.WindowShare, 4),
        (MaintainFeature.QueueRatio, -1),
        (MaintainFeature.ExtraToolsOut, -1));

    private static LinearJudge Weigh(params (MaintainFeature Feature, float Weight)[] terms) =>
        new([.. JudgeFeatures.Maintain.Select((_, index) => terms.FirstOrDefault(term => (int)term.Feature == index).Weight)]);

    private sealed class SpareSetups : Judge
    {
        private const double LongSeconds = 30 * Duration.Minute;
        private const int LotsPerTool = 6;

        public override float Score(ReadOnlySpan<float> features, in Subject subject) => features[(int)WaitFeature.SetupTime] > LongSeconds
            ? LotsPerTool * features[(int)WaitFeature.ToolsWithSetup] - features[(int)WaitFeature.LotsForSetup]
            : 0;
    }
}
