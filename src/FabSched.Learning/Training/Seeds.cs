using FabSched.Simulation.Numerics;

namespace FabSched.Learning.Training;

/// <summary>What a training draws a seed for. Stored checkpoints depend on these values.</summary>
internal enum SeedUse
{
    Samples = 1,
    BestRule = 2,
    Pretext = 3,
    StartValues = 4,
    Noise = 5,
    Rollout = 6,
    Validation = 7,
    Repeat = 8,
    Settling = 9,
}

internal static class Seeds
{
    /// <summary>Training seeds start here, above any seed that an evaluation may use. The lower 62 bits are random.</summary>
    private const long Least = 1L << 62;

    public static long For(long seed, SeedUse use, int first = 0, int second = 0) =>
        Least + (long)(new SplitMix(seed, (long)use, first, second).NextBits() >> 2);
}
