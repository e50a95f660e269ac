namespace FabSched.Simulation.Invention;

/// <summary>
/// The kind of fab that a seed stands for. Its groups and routes are drawn afterwards, in keeping with this. A habit is the chance that a
/// group or step which could have something does.
/// </summary>
internal sealed class Traits(Dice dice)
{
    public int Products { get; } = (int)dice.Size(1, 9);

    /// <summary>The mask layers of the longest route.</summary>
    public int Layers { get; } = (int)dice.Size(3, 21);

    public int MostGroupsPerArea { get; } = (int)dice.Size(1, 6);

    public double ToolsPerGroup { get; } = dice.Size(1.5, 12);

    /// <summary>The share of its available time that the busiest group works.</summary>
    public double HighestLoad { get; } = dice.Between(0.78, 0.96);

    public double HotShare { get; } = dice.Chance(0.8) ? dice.Between(0.02, 0.1) : 0;

    public bool ReleasesAtRandom { get; } = dice.Chance(0.25);

    /// <summary>A lot's allowance, over the cycle time that its type has under the fab's own rule.</summary>
    public double Allowance { get; } = dice.Between(0.95, 1.3);

    public string OwnRule { get; } = dice.Pick("rank_FIFO", "rank_FIFO", "rank_CR");

    public bool ProductsShareBatches { get; } = dice.Chance(0.5);

    public double MoveMinutes { get; } = dice.Between(3, 15);

    /// <summary>A process time's standard deviation, over its mean.</summary>
    public double Variation { get; } = dice.Size(0.02, 0.25);

    /// <summary>The share of the time that a usual tool is under repair.</summary>
    public double RepairShare { get; } = dice.Size(0.015, 0.1);

    public double MaintenanceShare { get; } = dice.Chance(0.9) ? dice.Size(0.01, 0.08) : 0;

    public double Batches { get; } = dice.Habit(0.9);

    public double Cascades { get; } = dice.Habit(0.5);

    public double Setups { get; } = dice.Habit(0.7);

    public double MinimumRuns { get; } = dice.Habit(0.4);

    public double Dedications { get; } = dice.Habit(0.4);

    public double Speeds { get; } = dice.Habit(0.6);

    public double Qualifications { get; } = dice.Habit(0.6);

    public double Reticles { get; } = dice.Habit(0.5);

    public double QueueTimes { get; } = dice.Habit(0.85);

    public double Rework { get; } = dice.Habit(0.7);

    public double Holds { get; } = dice.Habit(0.5);

    public double Scrap { get; } = dice.Habit(0.5);

    public double ClosedHours { get; } = dice.Habit(0.2);
}
