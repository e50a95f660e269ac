using FabSched.History.Records;
using FabSched.History.Reruns;
using FabSched.Simulation.Stages;

namespace FabSched.History.Backtests;

/// <summary>Forecasts from past moments, scored against what happened. <see cref="Score"/> explains the scores.</summary>
internal sealed record Backtest
{
    public int FormatVersion { get; init; } = ResultJson.FormatVersion;

    public required string Fab { get; init; }

    public required string Dispatcher { get; init; }

    /// <summary>With the time of the first forecast filled in.</summary>
    public required BacktestSettings Settings { get; init; }

    /// <summary>The zone that times are shown in.</summary>
    public required string Zone { get; init; }

    public required string Summary { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>Whether the model was fitted on any of the days that are scored.</summary>
    public required bool IsFittedOnTheseDays { get; init; }

    public required int Finishes { get; init; }

    public required int Ranges { get; init; }

    public required double? InsidePercent { get; init; }

    public required double? EarlierPercent { get; init; }

    public required double? LaterPercent { get; init; }

    public required double? MeanErrorDays { get; init; }

    public required double? UsualErrorDays { get; init; }

    public required double? BiasDays { get; init; }

    public bool HasDrifted => DriftedGroups.Count > 0;

    /// <summary>The names of the tool groups that differ from the model, the largest gap first.</summary>
    public IReadOnlyList<string> DriftedGroups => [.. ToolGroups.Where(group => group.Differs).Select(group => group.Name)];

    public required IReadOnlyList<PastForecast> Forecasts { get; init; }

    public required IReadOnlyList<ProductScore> Products { get; init; }

    /// <summary>Compared over each forecast's days until the next forecast, so that no day counts twice.</summary>
    public required IReadOnlyList<GroupContrast> ToolGroups { get; init; }

    public required IReadOnlyList<LeftOutRows> LeftOut { get; init; }
}

/// <summary>One forecast of a backtest.</summary>
/// <param name="Time">When it was made.</param>
/// <param name="Days">Its horizon, which the history's end may cut short.</param>
/// <param name="Lots">In the fab at that time.</param>
/// <param name="XFactor">As seen until then, for the usual estimate.</param>
/// <param name="Outs">The lots that finished within the horizon.</param>
/// <param name="Score">Of its lots' finishes.</param>
internal sealed record PastForecast(DateTime Time, double Days, int Lots, double XFactor, Contrast Outs, Score Score);

internal sealed record ProductScore(string Name, Score Score);
