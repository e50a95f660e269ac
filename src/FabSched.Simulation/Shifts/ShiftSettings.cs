using System.Text.Json.Serialization;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Fabs;
using static FabSched.Simulation.Stages.SettingChecks;

namespace FabSched.Simulation.Shifts;

/// <summary>How long a shift is, and over how many futures it is planned.</summary>
internal sealed record ShiftSettings
{
    public const int MaximumHours = 168;
    private const int MaximumSeeds = 10_000;
    private const int MaximumRemedies = 50;

    public double Hours { get; init; } = 12;

    public int Seeds { get; init; } = 100;

    public long FirstSeed { get; init; }

    /// <summary>For how many of the lots at risk remedies are tried.</summary>
    public int Remedies { get; init; } = 16;

    /// <summary>The simulation model. By default, this and the next two settings come from the state.</summary>
    public string? Model { get; init; }

    public bool? QueueTimeFirst { get; init; }

    public double? MaintenanceWindow { get; init; }

    /// <summary>Scenarios to pair with the unchanged fab.</summary>
    public IReadOnlyList<string>? WhatIf { get; init; }

    /// <summary>The zone of reports and of times without one. By default, the state's or the fab's. Null in a result means UTC.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Zone { get; init; }

    /// <summary>The zone that times are shown in.</summary>
    internal Zone Clocks => Simulation.Clocks.Zone.Named(Zone ?? "UTC");

    internal ModelOptions Options
    {
        get => new(Model, QueueTimeFirst, MaintenanceWindow);
        init => (Model, QueueTimeFirst, MaintenanceWindow) = value;
    }

    /// <summary>Returns these settings, if all are within their limits.</summary>
    internal ShiftSettings Validate()
    {
        Options.ToModel().CheckWindow();
        Require(Hours is >= 0.25 and <= MaximumHours, "hours", $"from 0.25 to {MaximumHours}", Hours);
        Require(Seeds is >= 1 and <= MaximumSeeds, "seeds", $"from 1 to {MaximumSeeds:N0}", Seeds);
        Require(Remedies is >= 0 and <= MaximumRemedies, "remedies", $"from 0 to {MaximumRemedies}", Remedies);
        RequireSeed(FirstSeed, "firstSeed");
        _ = Clocks;
        return this;
    }
}
