using System.Text.Json.Serialization;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Outcomes;
using FabSched.Simulation.WhatIfs;
using static FabSched.Simulation.Stages.SettingChecks;

namespace FabSched.Simulation.Comparisons;

/// <summary>How dispatchers are compared. Every dispatcher starts from the same warm snapshots and runs on the same seeds.</summary>
public sealed record EvaluationSettings
{
    internal const int MaximumSnapshots = 100;

    private const int MaximumDispatchers = 32;
    private const int MaximumSeeds = 1_000;
    private const int UsualMostSeeds = 100;
    private const int LeastSeedsInRace = 3;
    private const double MinimumStarts = 0.1;
    private const double MaximumStarts = 2;

    /// <summary>The simulation model: <c>testbed</c> or <c>paper</c>.</summary>
    public string Model { get; init; } = "testbed";

    /// <summary>Whether lots inside a critical-queue-time window go first, in the warm-up too.</summary>
    public bool QueueTimeFirst { get; init; }

    /// <summary>See <see cref="SimulationModel.MaintenanceWindow"/>.</summary>
    public double MaintenanceWindow { get; init; }

    /// <summary>The cost that the verdict goes by: <c>flow</c> or <c>paper</c>. Both are always reported.</summary>
    public string Objective { get; init; } = "flow";

    /// <summary>The days simulated before the snapshot.</summary>
    public double Warmup { get; init; } = 365;

    /// <summary>The seed of the first warm-up.</summary>
    public long WarmupSeed { get; init; } = Snapshot.DefaultWarmUpSeed;

    /// <summary>The number of warm snapshots, from consecutive warm-up seeds. The seeds take them in turn.</summary>
    public int Snapshots { get; init; } = 1;

    /// <summary>The length of each rollout.</summary>
    public double Days { get; init; } = 180;

    /// <summary>The number of rollouts for each dispatcher. An interval needs at least two.</summary>
    public int Seeds { get; init; } = 20;

    /// <summary>
    /// In days. If it is given, <see cref="Seeds"/> is only the first round. More follow until the 95% interval of each difference in cycle
    /// time reaches no further than this to either side. A dispatcher stops sooner if another clearly beats its cycle time and its cost.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Precision { get; init; }

    /// <summary>The most seeds that a <see cref="Precision"/> may spend on each dispatcher and what-if. By default, 100.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? MostSeeds { get; init; }

    /// <summary>The seed of the first rollout; the rest follow it.</summary>
    public long FirstSeed { get; init; }

    /// <summary>Multiplies the rate of lot starts throughout, the warm-up included: 1.03 is 3% more.</summary>
    public double Starts { get; init; } = 1;

    /// <summary>The days that each dispatcher runs after the snapshot before anything is counted, to show its steady state.</summary>
    public double Settle { get; init; }

    /// <summary>In the flow cost: the weight of a day of waiting.</summary>
    public double WaitingWeight { get; init; } = 1;

    /// <summary>In the flow cost: the weight of a late lot's penalty, which is ten days plus its lateness.</summary>
    public double LatenessWeight { get; init; } = 1;

    /// <summary>In the flow cost: what one queue-time violation costs, in days.</summary>
    public double QueueTimeWeight { get; init; }

    /// <summary>In the flow cost: factors on the weight of some lot types, such as <c>HotLot*=5,Lot_3=2</c>.</summary>
    public string? Favour { get; init; }

    /// <summary>Scenarios to pair with the unchanged fab. Commas join the changes of one: <c>tools:Etch=+1,starts=1.03</c>.</summary>
    public IReadOnlyList<string>? WhatIf { get; init; }

    /// <summary>The starts plans that <c>orders=NAME</c> names: each file's content, in Base64. A result has their hashes.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, string>? Plans { get; init; }

    /// <summary>What one rollout simulates.</summary>
    internal double RolloutDays => Settle + Days;

    /// <summary>Every dispatcher on every seed, in the unchanged fab and then in each what-if.</summary>
    internal int RolloutCount(int dispatchers) => (1 + (WhatIf?.Count ?? 0)) * Seeds * dispatchers;

    /// <summary>The snapshot that the seed at this position starts from.</summary>
    internal int SnapshotOf(int seedIndex) => seedIndex % Snapshots;

    /// <summary>The seeds that have run after each round. Each adds half as many again, and the last takes what is left.</summary>
    internal int[] Rounds()
    {
        int most = Precision is null ? Seeds : MostSeeds ?? Math.Max(UsualMostSeeds, Seeds);
        List<int> rounds = [Seeds];
        while (rounds[^1] < most)
        {
            rounds.Add(2 * rounds[^1] > most ? most : (3 * rounds[^1] + 1) / 2);
        }

        return [.. rounds];
    }

    /// <summary>The rollouts if no difference ever gets exact enough.</summary>
    internal int MostRollouts(int dispatchers) => RolloutCount(dispatchers) / Seeds * Rounds()[^1];

    internal ModelOptions Options
    {
        get => new(Model, QueueTimeFirst, MaintenanceWindow);
        init => (Model, QueueTimeFirst, MaintenanceWindow) = (value.Model!, value.QueueTimeFirst ?? false, value.MaintenanceWindow ?? 0);
    }

    internal SimulationModel ToModel() => Options.ToModel();

    internal FlowWeights ToFlowWeights() => new(WaitingWeight, LatenessWeight, QueueTimeWeight, Favour);

    /// <summary>Returns these settings, if all are within their limits.</summary>
    internal EvaluationSettings Validate()
    {
        ToModel().CheckWindow();
        Require(Objective is "flow" or "paper", "objective", "flow or paper", $"'{Objective}'");
        Require(Warmup is >= 0 and < Simulator.MaximumDays, "warmup", $"at least 0 and under {Simulator.MaximumDays} days", Warmup);
        double daysLeft = Simulator.MaximumDays - Warmup;
        Require(Settle >= 0 && Settle < daysLeft, "settle", $"at least 0 and under {daysLeft} days", Settle);
        Require(Days > 0 && RolloutDays <= daysLeft, "days", $"above 0 and at most {daysLeft - Settle}", Days);
        ToFlowWeights().Check(Objective);
        Require(Seeds is >= 1 and <= MaximumSeeds, "seeds", $"from 1 to {MaximumSeeds}", Seeds);
        Require(Precision is null or (> 0 and <= Simulator.MaximumDays), "precision", "a number of days above 0", Precision ?? 0);
        Require(Precision is null || Seeds >= LeastSeedsInRace, "seeds", $"at least {LeastSeedsInRace} with a precision", Seeds);
        Require(Precision is not null || MostSeeds is null, "mostSeeds", "left out unless a precision is given", MostSeeds ?? 0);
        Require(!(MostSeeds < Seeds || MostSeeds > MaximumSeeds), "mostSeeds", $"from seeds ({Seeds}) to {MaximumSeeds}", MostSeeds ?? 0);
        Require(Snapshots is >= 1 and <= MaximumSnapshots, "snapshots", $"from 1 to {MaximumSnapshots}", Snapshots);
        Require(Snapshots <= Seeds, "snapshots", $"at most the number of seeds ({Seeds})", Snapshots);
        RequireSeed(WarmupSeed, "warmupSeed");
        RequireSeed(FirstSeed, "firstSeed");
        Require(Starts is >= MinimumStarts and <= MaximumStarts, "starts", $"from {MinimumStarts} to {MaximumStarts}", Starts);
        PlanFiles.Check(Plans, WhatIf);
        return this;
    }

    internal static void ValidateDispatcherCount(int count) =>
        Require(count is >= 1 and <= MaximumDispatchers, "dispatchers", $"a list of 1 to {MaximumDispatchers}", count);
}
