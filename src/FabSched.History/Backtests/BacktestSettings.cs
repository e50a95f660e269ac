using FabSched.Simulation;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Forecasts;

using static FabSched.Simulation.Stages.SettingChecks;

namespace FabSched.History.Backtests;

/// <summary>From which moments a backtest forecasts, how far, and over how many futures.</summary>
internal sealed record BacktestSettings
{
    public const int MostForecasts = 400;

    /// <summary>With fewer futures, an 80% range cannot be estimated.</summary>
    private const int LeastSeeds = 10;
    private const int MostSeeds = 1_000;

    /// <summary>
    /// The time of the first forecast, in the history's zone unless it has an offset. By default it is the end of the days that the model
    /// was fitted on, if the history goes on after them, and otherwise a third of the way through the history.
    /// </summary>
    public string? From { get; init; }

    /// <summary>The days between forecasts.</summary>
    public double Every { get; init; } = 7;

    /// <summary>Each forecast's horizon.</summary>
    public double Days { get; init; } = 14;

    /// <summary>The futures of each forecast.</summary>
    public int Seeds { get; init; } = 100;

    public long FirstSeed { get; init; }

    public string? Model { get; init; } = ModelOptions.Usual.Model;

    public bool? QueueTimeFirst { get; init; }

    public double? MaintenanceWindow { get; init; }

    public SimulationModel ToModel() => new ModelOptions(Model, QueueTimeFirst, MaintenanceWindow).ToModel();

    public BacktestSettings Validate()
    {
        const int MostDays = ForecastSettings.MaximumDays;
        ToModel().CheckWindow();
        Require(From is null || Stamp.Parse(From) is not null, "from", "such as 2026-03-01 or 2026-03-01T08:30", $"'{From}'");
        Require(Every is >= 0.25 and <= MostDays, "every", $"from 0.25 to {MostDays}", Every);
        Require(Days is >= 0.25 and <= MostDays, "days", $"from 0.25 to {MostDays}", Days);
        Require(Seeds is >= LeastSeeds and <= MostSeeds, "seeds", $"from {LeastSeeds} to {MostSeeds:N0}", Seeds);
        RequireSeed(FirstSeed, "firstSeed");
        return this;
    }
}
