using FabSched.Simulation.Fabs;
using FabSched.Simulation.Numerics;

namespace FabSched.Simulation.Live;

/// <summary>Draws what a live state leaves open: above all, how much is left of something that is under way.</summary>
internal sealed class Residuals(long seed, SimulationModel model)
{
    /// <summary>Keeps these draws apart from the rollout's on the same seed.</summary>
    private const long Purpose = 0x4C495645;

    private readonly double spreadShare = model.HalvesUniformSpread ? 0.5 : 1;
    private SplitMix random = new(seed, Purpose);

    public double Uniform() => random.NextDouble();

    public int Next(int count) => random.Next(count);

    /// <summary>What is left of a time that has lasted <paramref name="age"/> so far, or that is met at a random moment.</summary>
    public double LeftOf(Duration time, double? age = null)
    {
        if (time.Distribution == Distribution.Exponential)
        {
            return -time.MeanSeconds * PortableMath.Log(1 - Uniform());
        }

        (double least, double most) =
            (time.MeanSeconds - time.SpreadSeconds * spreadShare, time.MeanSeconds + time.SpreadSeconds * spreadShare);
        if (age is { } lasted)
        {
            least = Math.Max(least, lasted);
            return Math.Max(0, least + Uniform() * (most - least) - lasted);
        }

        // A random moment falls into a long time more often than into a short one, in proportion to its length.
        return Uniform() * Math.Sqrt(least * least + Uniform() * (most * most - least * least));
    }
}
