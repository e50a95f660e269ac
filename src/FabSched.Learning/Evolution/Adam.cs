namespace FabSched.Learning.Evolution;

/// <summary>Turns gradients into steps. Kingma and Ba, "Adam: A Method for Stochastic Optimization", 2015.</summary>
internal static class Adam
{
    private const double MomentumDecay = 0.9, VarianceDecay = 0.98, Epsilon = 1e-4;

    /// <summary>One weight's step before the learning rate, and its new running means. <paramref name="updates"/> starts at 1.</summary>
    public static (double Step, float Momentum, float Variance) Step(double gradient, double momentum, double variance, int updates)
    {
        double momentumBias = 1 - Schedule.Decay(MomentumDecay, updates), varianceBias = 1 - Schedule.Decay(VarianceDecay, updates);
        momentum = MomentumDecay * momentum + (1 - MomentumDecay) * gradient;
        variance = VarianceDecay * variance + (1 - VarianceDecay) * gradient * gradient;
        return (momentum / momentumBias / (Math.Sqrt(variance / varianceBias) + Epsilon), (float)momentum, (float)variance);
    }
}
