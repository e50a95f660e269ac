using FabSched.Simulation.Comparisons;
using FabSched.Studies.Drawing;
using OxyPlot;

namespace FabSched.Studies.Reports;

internal static class Marks
{
    public static Mark Of(string name, PairedDifference gap, OxyColor colour) => new(name, gap.Mean, colour, gap.High - gap.Mean ?? 0);
}
