using System.Globalization;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Problems;

namespace FabSched.Studies.Reports;

/// <summary>Names and differences as people read them.</summary>
internal static class MeasureText
{
    /// <summary>A result's dispatcher, as tables and charts name it.</summary>
    public static string Label(this DispatcherResult result) => Phrase.DispatcherLabel(result.Dispatcher);

    public static string Signed(this Measure measure, double? value) => Signed(value, measure.Decimals);

    /// <summary>What rounds to zero has no sign.</summary>
    public static string Signed(double? value, int decimals)
    {
        string digits = decimals == 0 ? "#,0" : $"#,0.{new string('0', decimals)}";
        return value?.ToString($"+{digits};-{digits};{digits}", CultureInfo.InvariantCulture) ?? "n/a";
    }

    public static string Interval(this Measure measure, PairedDifference? gap) => Interval(gap, measure.Decimals);

    /// <summary>A difference, or "not clear", with its interval on a second line.</summary>
    public static string Change(PairedDifference? gap, int decimals) => gap switch
    {
        { Low: 0, High: 0 } => "none",
        { Low: not null } => $"{(gap.IsClear ? Signed(gap.Mean, decimals) : "not clear")}\n({Interval(gap, decimals)})",
        _ => Signed(gap?.Mean, decimals),
    };

    private static string Interval(PairedDifference? gap, int decimals) =>
        gap is { Low: { } low, High: { } high } ? $"{End(low, decimals)} to {End(high, decimals)}" : "n/a";

    /// <summary>An end that is near zero gets more decimals, since its sign says whether the difference is clear.</summary>
    private static string End(double value, int decimals) =>
        Signed(value, Enumerable.Range(decimals, 4).FirstOrDefault(more => Math.Abs(value) * Math.Pow(10, more) >= 0.5, decimals));
}
