using FabSched.Simulation.Fabs;
using MathNet.Numerics.Statistics;

namespace FabSched.History.Backtests;

/// <summary>When one lot was forecast to finish, and when it did. Times are days from the forecast, and at most its horizon.</summary>
/// <param name="Lot">Its name.</param>
/// <param name="Product">The model's number of it.</param>
/// <param name="Horizon">The forecast's.</param>
/// <param name="P10">The start of its 80% range.</param>
/// <param name="P50">The forecast.</param>
/// <param name="P90">The end of its 80% range.</param>
/// <param name="Usual">See <see cref="UsualEstimate"/>.</param>
/// <param name="Actual">From the history.</param>
internal sealed record Finish(string Lot, int Product, double Horizon, double P10, double P50, double P90, double Usual, double Actual);

/// <summary>
/// How well some finishes were forecast. Slow lots are scored too. Leaving them out would make a forecast that is too early look good.
/// </summary>
/// <param name="Finishes">The lots that finished within the horizon, or that either estimate expected to. The errors are of these.</param>
/// <param name="Ranges">The lots whose whole 80% range lay within the horizon. The percentages are of these.</param>
/// <param name="InsidePercent">Those that finished inside their range.</param>
/// <param name="EarlierPercent">Those that finished before it.</param>
/// <param name="LaterPercent">Those that finished after it, or have not finished.</param>
/// <param name="MeanErrorDays">The mean distance from the median forecast to the finish.</param>
/// <param name="UsualErrorDays">The same for the usual estimate.</param>
/// <param name="BiasDays">The median of how much later a forecast was than its finish.</param>
internal sealed record Score(
    int Finishes,
    int Ranges,
    double? InsidePercent,
    double? EarlierPercent,
    double? LaterPercent,
    double? MeanErrorDays,
    double? UsualErrorDays,
    double? BiasDays)
{
    /// <summary>A lot on its last step may have a range of no width, and a history's times are rounded.</summary>
    private const double ToleranceDays = Duration.Minute / Duration.Day;

    public static Score Of(IEnumerable<Finish> finishes)
    {
        Finish[] all = [.. finishes], ranged = Array.FindAll(all, lot => lot.P90 < lot.Horizon);
        Finish[] scored = Array.FindAll(all, lot => Math.Min(lot.Actual, Math.Min(lot.P50, lot.Usual)) < lot.Horizon);
        int earlier = ranged.Count(lot => lot.Actual < lot.P10 - ToleranceDays);
        int later = ranged.Count(lot => lot.Actual > lot.P90 + ToleranceDays || lot.Actual >= lot.Horizon);
        return new(
            scored.Length,
            ranged.Length,
            Percent(ranged.Length - earlier - later),
            Percent(earlier),
            Percent(later),
            Mean(lot => Math.Abs(lot.P50 - lot.Actual)),
            Mean(lot => Math.Abs(lot.Usual - lot.Actual)),
            scored is [] ? null : Math.Round(scored.Select(lot => lot.P50 - lot.Actual).Median(), 4));

        double? Percent(int lots) => ranged is [] ? null : Math.Round(100.0 * lots / ranged.Length, 2);

        double? Mean(Func<Finish, double> days) => scored is [] ? null : Math.Round(scored.Average(days), 4);
    }
}
