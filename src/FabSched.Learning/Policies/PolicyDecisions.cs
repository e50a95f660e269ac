namespace FabSched.Learning.Policies;

/// <summary>What a policy decides besides the order of lots within the fab's tiers. Nobody may change the arrays.</summary>
/// <param name="WeighsSetups">Whether its scores take the place of the setup tier.</param>
/// <param name="Wait">A weight for each <see cref="Simulation.Judging.WaitFeature"/>; it waits where their sum is above 0.</param>
/// <param name="Maintain">The same for each <see cref="Simulation.Judging.MaintainFeature"/>.</param>
internal sealed record PolicyDecisions(bool WeighsSetups = false, float[]? Wait = null, float[]? Maintain = null)
{
    public static PolicyDecisions None { get; } = new();

    /// <summary>Those of waiting, then those of maintenance.</summary>
    public float[] Weights => [.. Wait ?? [], .. Maintain ?? []];

    public PolicyDecisions WithWeights(float[] weights) =>
        this with { Wait = Wait is null ? null : weights[..Wait.Length], Maintain = Maintain is null ? null : weights[^Maintain.Length..] };
}
