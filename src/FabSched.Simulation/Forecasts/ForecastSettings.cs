using System.Text.Json.Serialization;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.WhatIfs;
using static FabSched.Simulation.Stages.SettingChecks;

namespace FabSched.Simulation.Forecasts;

/// <summary>How far a forecast looks, and over how many futures.</summary>
public sealed record ForecastSettings
{
    internal const int MaximumDays = 730;
    private const int MaximumSeeds = 10_000;

    /// <summary>The horizon.</summary>
    public double Days { get; init; } = 60;

    /// <summary>The number of futures.</summary>
    public int Seeds { get; init; } = 100;

    /// <summary>The seed of the first future; the rest follow it.</summary>
    public long FirstSeed { get; init; }

    /// <summary>The simulation model, <c>testbed</c> or <c>paper</c>. By default, the state's.</summary>
    public string? Model { get; init; }

    /// <summary>Whether lots inside a critical-queue-time window go first. By default, as the state says.</summary>
    public bool? QueueTimeFirst { get; init; }

    /// <summary>How many periods before or after it is due a maintenance may start. By default, as the state says.</summary>
    public double? MaintenanceWindow { get; init; }

    /// <summary>Scenarios to pair with the unchanged fab, such as <c>tools:Etch=+1</c> or <c>priority:L17=30</c>.</summary>
    public IReadOnlyList<string>? WhatIf { get; init; }

    /// <summary>The starts plans that <c>orders=NAME</c> names: each file's content, in Base64. A result has their hashes.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, string>? Plans { get; init; }

    /// <summary>The zone of reports and of times without one, such as <c>Asia/Taipei</c>. By default, the state's or the fab's.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Zone { get; init; }

    /// <summary>Whether not to follow lots past the horizon. That is quicker, but leaves their chances of being late a guess.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool StopAtHorizon { get; init; }

    /// <summary>Whether to follow every future past the horizon. By default a large fab follows only as many as it needs.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool FollowAll { get; init; }

    /// <summary>The unchanged fab, and each what-if.</summary>
    internal int Scenarios => 1 + (WhatIf?.Count ?? 0);

    /// <summary>The days of the horizon, of which the last may be short.</summary>
    internal int DayCount => (int)Math.Ceiling(Days);

    /// <summary>The weeks of the horizon, of which the last may be short.</summary>
    internal int WeekCount => (DayCount + 6) / 7;

    /// <summary>The zone that times are shown in.</summary>
    internal Zone Clocks => Simulation.Clocks.Zone.Named(Zone ?? "UTC");

    internal ModelOptions Options
    {
        get => new(Model, QueueTimeFirst, MaintenanceWindow);
        init => (Model, QueueTimeFirst, MaintenanceWindow) = value;
    }

    /// <summary>Returns these settings, if all are within their limits.</summary>
    internal ForecastSettings Validate()
    {
        Options.ToModel().CheckWindow();
        Require(Days is > 0 and <= MaximumDays, "days", $"above 0 and at most {MaximumDays}", Days);
        Require(Seeds is >= 1 and <= MaximumSeeds, "seeds", $"from 1 to {MaximumSeeds:N0}", Seeds);
        RequireSeed(FirstSeed, "firstSeed");
        Require(!(StopAtHorizon && FollowAll), "followAll", "false together with stopAtHorizon", "true");
        PlanFiles.Check(Plans, WhatIf);
        _ = Clocks;
        return this;
    }
}
