using FabSched.History.Records;
using FabSched.Simulation;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Backtests;

/// <summary>Chooses the moments that a backtest forecasts from.</summary>
internal static class Moments
{
    /// <summary>Each has at least a day of the history after it, or else its whole horizon.</summary>
    /// <exception cref="InputException">There is none, or there are too many.</exception>
    public static double[] Of(Fab fab, FabHistory history, BacktestSettings settings)
    {
        double latest = history.End - Math.Min(1, settings.Days) * Duration.Day, step = settings.Every * Duration.Day;
        double first = settings.From is { } given ? Clock.Seconds(Stamp.Parse(given)!.Value.In(history.Zone))
            : fab.FittedOn is var (_, until) && Clock.Seconds(until) is var fitted && fitted > history.Begin && fitted <= latest ? fitted
            : Math.Round(history.Begin + (history.End - history.Begin) / 3);
        if (first <= history.Begin || first > latest)
        {
            string span = $"The history runs from {Clock.Text(history.Begin)} to {Clock.Text(history.End)}.";
            throw settings.From is null
                ? new InputException($"{span} That is too short for a backtest.", "history")
                : new InputException($"{span} from must be after its beginning, and at least a day before its end.", "from");
        }

        double count = Math.Floor((latest - first) / step) + 1;
        return count <= BacktestSettings.MostForecasts
            ? [.. Enumerable.Range(0, (int)count).Select(index => first + Math.Round(index * step))]
            : throw new InputException(
                $"That makes {count:N0} forecasts, above the limit of {BacktestSettings.MostForecasts}. Raise every, or start later.",
                "every");
    }
}
