using FabSched.Simulation.Comparisons;
using FabSched.Studies.Drawing;
using OxyPlot;

namespace FabSched.Studies.Reports;

internal static class Marks
{
    /// <summary>Ends the caption of a chart of differences.</summary>
    public const string Legend = "Each line is a 95% interval. A hollow dot means that the difference could be chance";

    public static Mark Of(string name, PairedDifference gap, OxyColor colour) => new(name, gap.Mean, colour, gap.High - gap.Mean ?? 0);
}
