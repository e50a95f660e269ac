using FabSched.History.Reruns;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Replays;

/// <summary>What is compared of one run: of the history, or of one seed's replay.</summary>
/// <param name="Tally">Of all its days.</param>
/// <param name="Products">Of the <see cref="Cohort"/>.</param>
/// <param name="Wip">At even steps, from the tally's first moment to its last.</param>
internal sealed record RunFigures(Tally Tally, CycleTimes[] Products, int[] Wip)
{
    private const int WipSteps = 100;

    public static RunFigures Of(Tally tally, IEnumerable<Passage> passages, Cohort cohort)
    {
        Passage[] lots = [.. passages];
        IEnumerable<double> times = Enumerable.Range(0, WipSteps + 1).Select(step => TimeOf(tally, step));
        return new(tally, cohort.Measure(lots), [.. times.Select(time => lots.Count(lot => lot.In <= time && lot.Out > time))]);
    }

    public static double TimeOf(Tally tally, int step) => tally.From + (tally.Until - tally.From) * step / WipSteps;

    public double? CycleTimeDays() => Days(new(Products.Sum(product => product.Lots), Products.Sum(product => product.Seconds)));

    public double? CycleTimeDays(int product) => Days(Products[product]);

    private static double? Days(CycleTimes times) => times.Lots > 0 ? times.Seconds / times.Lots / Duration.Day : null;
}
