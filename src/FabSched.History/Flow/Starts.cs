using FabSched.History.Drafts;
using FabSched.History.Records;
using FabSched.History.Samples;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Problems;

namespace FabSched.History.Flow;

/// <summary>Finds the rate, rhythm, size and due dates of the starts of each product and priority.</summary>
internal static class Starts
{
    public static void Fit(FabDraft fab)
    {
        foreach (ProductDraft product in fab.Products)
        {
            foreach (var starts in product.Starts.GroupBy(stay => fab[stay].Priority).OrderBy(starts => starts.Key))
            {
                fab.Orders.Add(Order(fab, product, [.. starts.Select(stay => fab[stay])]));
            }

            if (product.Starts.Count == 0)
            {
                Stay any = fab[product.Steps[0].Stays[0]];
                fab.Orders.Add(new(product, any.Priority, Wafers([any]), fab.History.Begin, UsualFlow(fab, product)));
                fab.Guesses.Add(
                    new("Starts", product.Name, "Its order releases one lot only.", "None of its lots was started in the history."));
            }
        }
    }

    private static OrderDraft Order(FabDraft fab, ProductDraft product, Stay[] lots)
    {
        // Releases are not recorded, only the first track-in. If all lots have the same time from release to due date, the lots that waited
        // least reveal it. Each due date then gives the exact release.
        Sample allowances = new(lots.Select(lot => lot.Due - lot.Start).Where(seconds => seconds > 0));
        bool isFixed = allowances.Count > 0.9 * lots.Length && allowances.Quantile(0.95) - allowances.Median < 0.1 * allowances.Median;
        double allowance = isFixed ? allowances.Quantile(0.95) : allowances.Count > 0 ? allowances.Mean : UsualFlow(fab, product);
        Sample releases = new(lots.Select(lot => isFixed && lot.Due > lot.Start ? lot.Due - allowance : lot.Start));
        int together = isFixed ? (int)new Sample(releases.Values.CountBy(time => time).Select(tied => (double)tied.Value)).Median : 1;
        double[] times = [.. releases.Values.Where((_, index) => index % together == 0)];

        double span = fab.History.End - fab.History.Begin, meanGap = span / times.Length;
        bool isSteady = times.Length >= 4 && times[^1] - times[0] > span - Math.Max(5 * meanGap, span / 10);
        double variation = isSteady ? Variation(times) : 1;
        (double first, double gap) =
            variation < 0.3 ? MathNet.Numerics.Fit.Line([.. times.Select((_, index) => (double)index)], times) : (times[0], meanGap);
        gap = Math.Max(FabLimits.ShortestPeriodSeconds, gap);
        RandomTime interval =
            variation < 0.3 ? RandomTime.Constant(gap) : RandomTime.Gamma(gap, variation is > 0.75 and < 1.3 ? 1 : Math.Min(3, variation));
        fab.Guesses.Add(new(
            "Starts",
            $"{product.Name}_{lots[0].Priority}",
            $"{together * 7 * Duration.Day / gap:0.##} lots start each week, {(variation < 0.3 ? "evenly" : "at random times")}. "
                + $"Each is due {Guess.Time(allowance)} later.",
            $"{Phrase.Count(lots.Length, "lot")} started from {fab.History.Show(times[0])} to {fab.History.Show(times[^1])}."
                + (isSteady ? "" : " They are few, or do not span the history, so the rate is only its average.")
                + (allowances.Count > 0 ? "" : " None has a due date, so the allowance is the usual cycle time."))
        {
            IsDoubtful = !isSteady,
        });
        return new(product, lots[0].Priority, Wafers(lots), first, allowance) { Interval = interval, LotsPerRelease = together };
    }

    /// <summary>
    /// How irregular the releases are: the standard deviation of their gaps, divided by the mean. Track-in times also include a wait, which
    /// does not accumulate as random gaps do. So we compare the variance of the time for 2k releases with that for k.
    /// </summary>
    private static double Variation(double[] times)
    {
        int k = Math.Clamp(times.Length / 16, 1, 6);
        double Variance(int lag) => new Sample(times.Skip(lag).Select((time, index) => time - times[index])).Deviation is var deviation
            ? deviation * deviation
            : 0;
        double gap = (times[^1] - times[0]) / (times.Length - 1);
        return gap > 0 ? Math.Sqrt(Math.Max(0, Variance(2 * k) - Variance(k)) / k) / gap : 1;
    }

    private static int Wafers(Stay[] lots) =>
        (int)Math.Round(
            lots.Where(lot => lot.Wafers > 0).Select(lot => (double)lot.Wafers).DefaultIfEmpty(RouteStep.StandardLotWafers).Average());

    /// <summary>The cycle time, added up step by step so that no lot need be seen whole.</summary>
    private static double UsualFlow(FabDraft fab, ProductDraft product) =>
        Math.Max(Duration.Minute, product.Steps.Sum(step => step.Chance * step.Stays
        .Where(stay => fab[stay].HasEnded)
        .Select(stay => Math.Max(0, fab[stay].End - (fab.GoesOn(stay - 1) ? fab[stay - 1].End : fab[stay].Start)))
        .DefaultIfEmpty().Average()));
}
