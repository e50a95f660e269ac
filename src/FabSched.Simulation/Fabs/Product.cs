namespace FabSched.Simulation.Fabs;

/// <summary>A product and the steps that make it. Products that share a route have the same <paramref name="Route"/>.</summary>
internal sealed record Product(string Name, string Family, string Route, IReadOnlyList<RouteStep> Steps)
{
    /// <summary>The sum of the mean process times, whether or not a step is sampled.</summary>
    public double RawProcessSeconds(int wafers) => Steps.Sum(step => step.MeanSeconds(wafers));
}

/// <summary>One step of a route. Steps refer to each other by their position in it, from 0.</summary>
/// <param name="Id">The step's label in the files, normally its number from 1.</param>
/// <param name="ToolGroup">The group that performs it.</param>
/// <param name="ProcessTime">For a lot or batch, or for each wafer where <see cref="PerWafer"/> is set.</param>
internal sealed record RouteStep(string Id, int ToolGroup, Duration ProcessTime)
{
    public const int StandardLotWafers = 25;

    public string Name { get; init; } = Id;

    public bool PerWafer { get; init; }

    /// <summary>Cascading by wafer: each wafer after the first adds this much.</summary>
    public double WaferIntervalSeconds { get; init; }

    /// <summary>Cascading by lot: the tool accepts the next lot after this long.</summary>
    public double LotIntervalSeconds { get; init; }

    public int BatchMinimumWafers { get; init; }

    /// <summary>0 where the step does not batch.</summary>
    public int BatchMaximumWafers { get; init; }

    /// <summary>Whether the limits count lots. Each lot then takes the room of a standard lot, whatever its size.</summary>
    public bool BatchCountsLots { get; init; }

    public string? Setup { get; init; }

    /// <summary>Whether the setup is made for every lot, not only on a change.</summary>
    public bool SetupAlways { get; init; }

    /// <summary>The time that the route gives, which overrides the fab's change-over times.</summary>
    public Duration? SetupTime { get; init; }

    /// <summary>The later step, in the same tool group, that must run on the tool used here.</summary>
    public int? DedicatesStep { get; init; }

    /// <summary>The chance, from 0 to 1, that the step is performed.</summary>
    public double Chance { get; init; } = 1;

    public double ReworkChance { get; init; }

    /// <summary>This step or an earlier one.</summary>
    public int? ReworkStep { get; init; }

    /// <summary>The later step that must start within <see cref="QueueTimeSeconds"/> of this one's end.</summary>
    public int? QueueTimeStep { get; init; }

    public double QueueTimeSeconds { get; init; }

    /// <summary><c>HOTLOTDELAY%</c>, from 0 to 1: how much of this step passes before a lot reserves a tool for the next.</summary>
    public double ReservationDelay { get; init; }

    /// <summary>See <see cref="Qualification"/>.</summary>
    public string? Recipe { get; init; }

    /// <summary>An index into the fab's reticles.</summary>
    public int? Reticle { get; init; }

    /// <summary>The chance, from 0 to 1, that the whole lot is scrapped after this step.</summary>
    public double ScrapChance { get; init; }

    /// <summary>The chance that each wafer is.</summary>
    public double WaferLossChance { get; init; }

    /// <summary>The chance that a lot which is left then goes on hold, for <see cref="HoldTime"/>.</summary>
    public double HoldChance { get; init; }

    public Duration HoldTime { get; init; }

    /// <summary>The room that a lot takes in a batch of this step, in the wafers that its limits count.</summary>
    public int BatchRoom(int wafers) => BatchCountsLots ? StandardLotWafers : wafers;

    /// <summary>The mean process time of a whole lot.</summary>
    public double MeanSeconds(int wafers) => WaferIntervalSeconds > 0
        ? ProcessTime.MeanSeconds + (wafers - 1) * WaferIntervalSeconds
        : ProcessTime.MeanSeconds * (PerWafer ? wafers : 1);
}
