using FabSched.Simulation.Comparisons;

namespace FabSched.Simulation.Shifts;

/// <summary>How the futures under some changes differ from those of the unchanged fab, seed by seed.</summary>
internal sealed class Differences(ShiftFrame frame, IReadOnlyList<ShiftFuture> changed, IReadOnlyList<ShiftFuture> unchanged)
{
    public PairedDifference Overruns => Between(
        changed.Select(future => (double)Risks.LotsThatOverrun(future)), unchanged.Select(future => (double)Risks.LotsThatOverrun(future)));

    public static PairedDifference Between(IEnumerable<double> values, IEnumerable<double> baseline) =>
        PairedDifference.Between(values.Cast<double?>(), baseline.Cast<double?>())!;

    /// <summary>Puts a difference into words, such as "moves fall by 12 (95% interval: 8 to 16)".</summary>
    public static string Say(string plural, PairedDifference difference)
    {
        (string verb, double sign) = difference.Mean < 0 ? ("fall", -1) : ("rise", 1);
        string change = $"{plural} {verb} by {sign * difference.Mean:#,0.#}";
        return difference switch
        {
            { IsNone: true } => $"{plural} do not change",
            { Low: { } low, High: { } high, IsClear: true } =>
                $"{change} (95% interval: {Math.Min(sign * low, sign * high):#,0.#} to {Math.Max(sign * low, sign * high):#,0.#})",
            { Low: { } low, High: { } high } =>
                $"{plural} do not clearly change (95% interval: {low:+#,0.#;-#,0.#;0} to {high:+#,0.#;-#,0.#;0})",
            _ => $"{change} on the one seed",
        };
    }

    /// <summary>The difference in the moves of one area. With no area, in those of the whole fab.</summary>
    public PairedDifference Moves(string? area = null) => Between(MovesOf(changed, area), MovesOf(unchanged, area));

    public override string ToString() => $"{Say("the fab's overruns", Overruns)}. {Say("Its moves", Moves())}.";

    private IEnumerable<double> MovesOf(IReadOnlyList<ShiftFuture> futures, string? area) =>
        new MoveSummary(frame, futures).MovesOf(area).Select(moves => (double)moves);
}
