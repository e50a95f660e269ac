using FabSched.Simulation.Judging;

namespace FabSched.Learning.Policies;

/// <summary>What a policy decides besides the order of lots within the fab's tiers. Nobody may change the arrays.</summary>
/// <param name="WeighsSetups">Whether its scores take the place of the setup tier.</param>
/// <param name="Judges">For each decision that it makes, a weight for each of that decision's features.</param>
internal sealed record PolicyDecisions(bool WeighsSetups, ByDecision<float[]> Judges)
{
    public static PolicyDecisions None { get; } = new(false, ByDecision<float[]>.None);

    public float[] Weights => [.. Judges.Entries.SelectMany(judge => judge.Value)];

    public PolicyDecisions WithWeights(float[] weights)
    {
        int end = 0;
        return new(WeighsSetups, new(decision => Judges[decision] is { } own ? weights[end..(end += own.Length)] : null));
    }
}
