using System.Text.Json.Serialization;

namespace FabSched.Simulation.Forecasts;

/// <summary>A quote: when a new order is out.</summary>
public sealed record OrderForecast
{
    /// <summary>Its product.</summary>
    public required string Product { get; init; }

    /// <summary>The wafers that start.</summary>
    public required int Wafers { get; init; }

    /// <summary>The lots that they make.</summary>
    public required int Lots { get; init; }

    /// <summary>When they start.</summary>
    public required DateTime Start { get; init; }

    /// <summary>When the last of its lots is out, also beyond the horizon; null if the futures stopped before that.</summary>
    public required Quantiles<DateTime?> Finish { get; init; }

    /// <summary>The wafers that come out, after scrap.</summary>
    public required Quantiles<double> WafersOut { get; init; }
}

/// <summary>A lot whose priority a what-if changes. Its finishes may lie beyond the horizon.</summary>
public sealed record ExpeditedLot
{
    /// <summary>Its id in the state.</summary>
    public required string Id { get; init; }

    /// <summary>When it finishes with its new priority.</summary>
    public required Quantiles<DateTime?> Finish { get; init; }

    /// <summary>When it finishes in the unchanged fab.</summary>
    public required Quantiles<DateTime?> FinishBefore { get; init; }
}

/// <summary>What becomes of the lots of one product that start within the horizon. Quoted orders are not among them.</summary>
public sealed record StartsForecast
{
    /// <summary>The product.</summary>
    public required string Product { get; init; }

    /// <summary>The lots that start, on average.</summary>
    public required double Lots { get; init; }

    /// <summary>Their wafers.</summary>
    public required double Wafers { get; init; }

    /// <summary>Their mean cycle time; null if all are scrapped.</summary>
    public required Quantiles<double>? CycleTimeDays { get; init; }

    /// <summary>The share of them that miss their due dates, from 0 to 1. A lot that is scrapped misses it.</summary>
    public required double LateProbability { get; init; }

    /// <summary>Their wafers that are not out by their due dates.</summary>
    public required Quantiles<double> ShortWafers { get; init; }
}

/// <summary>What comes out of one product in seven days, against what is due.</summary>
public sealed record WeekForecast
{
    /// <summary>From 1. Weeks count from the state's time, and the last may be short.</summary>
    public required int Week { get; init; }

    /// <summary>When the week ends.</summary>
    public required DateTime End { get; init; }

    /// <summary>The product.</summary>
    public required string Product { get; init; }

    /// <summary>The lots that finish in the week.</summary>
    public required Quantiles<double> Outs { get; init; }

    /// <summary>Their wafers.</summary>
    public required Quantiles<double> WaferOuts { get; init; }

    /// <summary>The wafers that fall due in the week, in the median future. The first week has those that are due already.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? DueWafers { get; init; }

    /// <summary>All the wafers that are due by the week's end, less all that are out by then; 0 if more are out.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Quantiles<double>? ShortWafers { get; init; }
}
