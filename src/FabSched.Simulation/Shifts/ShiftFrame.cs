using System.Globalization;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Problems;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Shifts;

/// <summary>The state and the hours that all parts of a plan share, and how they name its times, lots and tools.</summary>
internal sealed class ShiftFrame(ForecastStart start, ShiftSettings settings)
{
    private readonly Zone zone = settings.Clocks;

    public ForecastStart Start => start;

    public ShiftSettings Settings => settings;

    public FabDefinition Fab => start.Tables.Fab.Definition;

    public double Seconds => settings.Hours * Duration.Hour;

    /// <summary>A duration in words, rounded to what a meeting needs.</summary>
    public static string Length(double seconds) =>
        seconds < 1.5 * Duration.Hour ? Phrase.Count(Math.Max(1, Math.Round(seconds / Duration.Minute)), "minute")
        : seconds < 2 * Duration.Day ? Phrase.Count(Math.Round(2 * seconds / Duration.Hour) / 2, "hour")
        : Phrase.Count(Math.Round(seconds / Duration.Day, 1), "day");

    public static string Percent(double share) => $"{100 * share:0}%";

    /// <summary>A lot's name in the plan. A new lot gets "(new)" if its generated name is also that of a lot in the state.</summary>
    public static string NameOf(Floor floor, in Lot lot) =>
        floor.NameOf(lot) is var name && lot.Order > 0 && floor.Names!.HasLot(name) ? $"{name} (new)" : name;

    /// <summary>
    /// Each end leaves out as near to a tenth of the counts as it can. Small counts often tie, so the usual quantiles would hold over 90%.
    /// </summary>
    public static Quantiles<double> WholeRange(IEnumerable<int> counts)
    {
        int[] sorted = [.. counts.Order()];
        return new(End(sorted), Math.Round(Median(sorted.Select(count => (double)count))), End([.. Enumerable.Reverse(sorted)]));

        // The first of equal counts has just the others before it. One more future is before the k-th with a chance of k ÷ (n + 1).
        static int End(int[] ordered) =>
            ordered.Index().DistinctBy(each => each.Item).MinBy(each => Math.Abs(each.Index + 1 - 0.1 * (ordered.Length + 1))).Item;
    }

    public static double Median(IEnumerable<double> values) => FutureSummary.Quantile([.. values.Order()], 0.5);

    /// <summary>The time so many seconds into the shift.</summary>
    public DateTime At(double seconds) => start.Time.AddSeconds(Math.Round(Math.Min(seconds, Simulator.MaximumDays * Duration.Day)));

    /// <summary>A time for use in a sentence. Within three days of the shift, it has a weekday instead of a date.</summary>
    public string Show(DateTime time) => Math.Abs((time - start.Time).TotalDays) < 3
        ? zone.ToLocal(time).ToString("ddd HH:mm", CultureInfo.InvariantCulture)
        : zone.Show(time);

    /// <summary>A tool's name, the same as <see cref="Floor.ToolName"/> gives.</summary>
    public string ToolName(int tool) => start.ToolIds[tool] is { } id && !start.Tables.HasOwnName(tool) ? id : start.Tables.ToolName(tool);

    public RouteStep StepOf(int step) => start.Tables.Routes.Sources[step];

    public string ProductOf(int step) => Fab.Products[start.Tables.Routes.Steps[step].Product].Name;
}
