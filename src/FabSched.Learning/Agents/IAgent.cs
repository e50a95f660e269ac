namespace FabSched.Learning.Agents;

/// <summary>One decision with a real choice, as an agent sees it.</summary>
/// <param name="group">The tool group.</param>
/// <param name="day">Since counting began.</param>
/// <param name="reward">Since the agent's last decision.</param>
/// <param name="lots">How many lots there are to choose from.</param>
/// <param name="features">A row of raw values for each, in the order in which the rule would take them.</param>
internal readonly ref struct Choice(int group, double day, double reward, int lots, ReadOnlySpan<float> features)
{
    public int Group { get; } = group;

    public double Day { get; } = day;

    public double Reward { get; } = reward;

    public int Lots { get; } = lots;

    public ReadOnlySpan<float> Features { get; } = features;
}

/// <summary>Something outside the simulator that picks lots. To end an episode early, it throws.</summary>
internal interface IAgent
{
    /// <summary>The row of the lot that goes first.</summary>
    int Choose(in Choice choice);
}
