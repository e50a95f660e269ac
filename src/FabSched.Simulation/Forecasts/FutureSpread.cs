namespace FabSched.Simulation.Forecasts;

/// <summary>Takes the median and the 80% range of a figure across some futures. Those for which it is NaN are left out.</summary>
internal sealed class FutureSpread(ForecastStart start, IReadOnlyList<Future> futures)
{
    private readonly double[] values = new double[futures.Count];

    public Quantiles<double> Of(Func<Future, double> figure) => Of(figure, value => Math.Round(value, 2));

    /// <summary>Days from the state's time as dates; null after <paramref name="lastDay"/>.</summary>
    public Quantiles<DateTime?> Times(Func<Future, double> days, double lastDay = ForecastSettings.MaximumDays) => Of<DateTime?>(
        future => days(future) is var day && day > lastDay ? double.PositiveInfinity : day,
        day => double.IsFinite(day) ? start.At(day) : null);

    public Quantiles<T> Of<T>(Func<Future, double> figure, Func<double, T> present)
    {
        int missing = 0;
        for (int index = 0; index < values.Length; index++)
        {
            values[index] = figure(futures[index]);
            missing += double.IsNaN(values[index]) ? 1 : 0;
        }

        Array.Sort(values);
        ReadOnlySpan<double> sorted = values.AsSpan(Math.Min(missing, values.Length - 1));
        return new(present(At(sorted, 0.1)), present(At(sorted, 0.5)), present(At(sorted, 0.9)));
    }

    private static double At(ReadOnlySpan<double> sorted, double share) => FutureSummary.Quantile(sorted, share);
}
