using System.Text.Json;
using System.Text.Json.Serialization;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Live;
using FabSched.Simulation.Stages;

namespace FabSched.Simulation.Forecasts;

/// <summary>A forecast: the typical outcome and the spread over many simulated futures of one state. Times are UTC.</summary>
public sealed record Forecast
{
    /// <summary>The version of the JSON document.</summary>
    public int FormatVersion { get; } = ResultJson.FormatVersion;

    /// <summary>The name of the fab.</summary>
    public required string Fab { get; init; }

    /// <summary>The name of the dispatcher that runs it.</summary>
    public required string Dispatcher { get; init; }

    /// <summary>How the forecast was made.</summary>
    public required ForecastSettings Settings { get; init; }

    /// <summary>The time of the state.</summary>
    public required DateTime Time { get; init; }

    /// <summary>The outcome in a sentence or two.</summary>
    public required string Summary { get; init; }

    /// <summary>A sentence for each thing that the state did not say, with what was drawn or taken instead.</summary>
    public required IReadOnlyList<string> Assumptions { get; init; }

    /// <summary>A sentence for each reason to doubt the forecast, or a part of it.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>The lots and tools that were left out, where the state asks for that.</summary>
    public required IReadOnlyList<SkippedEntry> Skipped { get; init; }

    /// <summary>One for each lot of the state, in its order.</summary>
    public required IReadOnlyList<LotForecast> Lots { get; init; }

    /// <summary>One for each 24 hours from the state's time.</summary>
    public required IReadOnlyList<DayForecast> Days { get; init; }

    /// <summary>One for each week and product.</summary>
    public IReadOnlyList<WeekForecast> Weeks { get; init; } = [];

    /// <summary>One for each product that has starts within the horizon. They come from the futures that were followed.</summary>
    public IReadOnlyList<StartsForecast> NewStarts { get; init; } = [];

    /// <summary>How many of the futures were followed past the horizon, until their lots had finished or were due.</summary>
    public int FollowedFutures { get; init; }

    /// <summary>In the fab's order, without delay groups.</summary>
    public required IReadOnlyList<ToolGroupForecast> ToolGroups { get; init; }

    /// <summary>The maintenance that the dispatcher times in the first two weeks, soonest first; none without a window.</summary>
    public IReadOnlyList<MaintenanceForecast> Maintenance { get; init; } = [];

    /// <summary>The same futures under each set of changes, in the order given.</summary>
    public IReadOnlyList<WhatIfForecast> WhatIfs { get; init; } = [];

    /// <summary>The document that <c>fabsched forecast --json</c> prints, in UTF-8. Equal forecasts give equal bytes.</summary>
    public byte[] ToJson() => JsonSerializer.SerializeToUtf8Bytes(this, ForecastJson.Default.Forecast);
}

/// <summary>The values that 10, 50 and 90% of the futures stay below.</summary>
/// <typeparam name="T">A number or a time.</typeparam>
/// <param name="P10">One future in ten is lower or earlier.</param>
/// <param name="P50">The median.</param>
/// <param name="P90">One future in ten is higher or later.</param>
public sealed record Quantiles<T>(T P10, T P50, T P90);

/// <summary>What becomes of one lot of the state.</summary>
public sealed record LotForecast
{
    /// <summary>Its id in the state.</summary>
    public required string Id { get; init; }

    /// <summary>Its product.</summary>
    public required string Product { get; init; }

    /// <summary>The label of the step that it is at.</summary>
    public required string Step { get; init; }

    /// <summary>Its priority.</summary>
    public required int Priority { get; init; }

    /// <summary>Its due date; where the state gives no date, the median of those drawn.</summary>
    public required DateTime Due { get; init; }

    /// <summary>Whether the state gives no due date, so that one was drawn or worked out from the fab's orders.</summary>
    public bool DueIsDrawn { get; init; }

    /// <summary>When it finishes, in the futures in which it is not scrapped; null beyond the horizon.</summary>
    public required Quantiles<DateTime?> Finish { get; init; }

    /// <summary>The share of futures in which it misses its due date, from 0 to 1. A lot that is scrapped misses it.</summary>
    public required double LateProbability { get; init; }

    /// <summary>Whether that is partly a guess, since futures stopped before the lot had finished, and it is not clear.</summary>
    public required bool LateIsProjected { get; init; }

    /// <summary>The share of futures in which it is scrapped; null if its route scraps nothing.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? ScrapProbability { get; init; }

    /// <summary>Why it never finishes, if that is so in at least half of the futures.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? NeverFinishes { get; init; }

    /// <summary>The share of futures in which it overruns the queue-time window that it is in; null if it is in none.</summary>
    public double? OverrunProbability { get; init; }

    /// <summary>
    /// Under a what-if: how many days later it finishes than in the unchanged fab, on average. Null unless both finishes are in the
    /// horizon.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public PairedDifference? FinishDifferenceDays { get; init; }
}

/// <summary>What comes out of the fab in one day, and what is in it at the day's end.</summary>
/// <param name="Day">From 1.</param>
/// <param name="End">When the day ends.</param>
/// <param name="Outs">The lots that finish.</param>
/// <param name="WaferOuts">Their wafers.</param>
/// <param name="CumulativeOuts">The lots that have finished since the state's time.</param>
/// <param name="Wip">The lots in the fab.</param>
/// <param name="Products">The outs of each product, in the fab's order.</param>
public sealed record DayForecast(
    int Day,
    DateTime End,
    Quantiles<double> Outs,
    Quantiles<double> WaferOuts,
    Quantiles<double> CumulativeOuts,
    Quantiles<double> Wip,
    IReadOnlyList<ProductOuts> Products);

/// <summary>What comes out of one product in one day.</summary>
/// <param name="Product">The product.</param>
/// <param name="Outs">The lots that finish.</param>
/// <param name="WaferOuts">Their wafers.</param>
public sealed record ProductOuts(string Product, Quantiles<double> Outs, Quantiles<double> WaferOuts);

/// <summary>The queue of one tool group.</summary>
/// <param name="Name">The tool group.</param>
/// <param name="Tools">Its number of tools.</param>
/// <param name="Queue">For each day, the lots that wait, on average over that day.</param>
public sealed record ToolGroupForecast(string Name, int Tools, IReadOnlyList<Quantiles<double>> Queue);

/// <summary>When a tool's next maintenance of one calendar starts.</summary>
/// <param name="Tool">The tool's id in the state.</param>
/// <param name="Group">Its tool group.</param>
/// <param name="Calendar">The maintenance calendar.</param>
/// <param name="Start">Null beyond the horizon, or beyond two weeks.</param>
public sealed record MaintenanceForecast(string Tool, string Group, string Calendar, Quantiles<DateTime?> Start);

/// <summary>The forecast under some changes. Differences are from the unchanged fab, seed by seed.</summary>
/// <param name="Name">The changes, as they were given.</param>
/// <param name="Summary">What they do, in a sentence or two.</param>
/// <param name="Outs">The difference in lots that finish within the horizon.</param>
/// <param name="LateLots">The difference in lots of the state that miss their due dates.</param>
/// <param name="Lots">One for each lot of the state.</param>
/// <param name="Days">One for each day.</param>
/// <param name="ToolGroups">One for each tool group.</param>
public sealed record WhatIfForecast(
    string Name,
    string Summary,
    PairedDifference Outs,
    PairedDifference LateLots,
    IReadOnlyList<LotForecast> Lots,
    IReadOnlyList<DayForecast> Days,
    IReadOnlyList<ToolGroupForecast> ToolGroups)
{
    /// <summary>Its main finding, in one sentence.</summary>
    public string Headline { get; init; } = "";

    /// <summary>A quote for each <c>order:</c>.</summary>
    public IReadOnlyList<OrderForecast> Orders { get; init; } = [];

    /// <summary>One for each lot that <c>priority:</c> names.</summary>
    public IReadOnlyList<ExpeditedLot> Expedited { get; init; } = [];

    /// <summary>One for each week and product.</summary>
    public IReadOnlyList<WeekForecast> Weeks { get; init; } = [];

    /// <summary>One for each product that has starts within the horizon.</summary>
    public IReadOnlyList<StartsForecast> NewStarts { get; init; } = [];

    /// <summary>The difference in the mean finish of the state's lots, in days, but for expedited ones; null if none finishes.</summary>
    public PairedDifference? DelayDays { get; init; }

    /// <summary>The difference in the mean cycle time of new starts; null without any.</summary>
    public PairedDifference? CycleTimeDays { get; init; }

    /// <summary>The difference in the wafers of new starts that are not out by their due dates; null if no future was followed.</summary>
    public PairedDifference? ShortWafers { get; init; }
}
