using FabSched.Simulation.Numerics;

namespace FabSched.Simulation.Invention;

/// <summary>The random choices that invent one fab. They are the same on every machine.</summary>
internal sealed class Dice(long seed)
{
    /// <summary>Keeps these draws apart from a rollout's on the same seed.</summary>
    private const long Purpose = 0x494E5645;

    private SplitMix random = new(seed, Purpose);

    public bool Chance(double share) => random.NextDouble() < share;

    public double Between(double least, double most) => least + (most - least) * random.NextDouble();

    /// <summary>Both ends are included.</summary>
    public int Whole(int least, int most) => least + random.Next(most - least + 1);

    /// <summary>Each doubling is equally likely, which suits a size.</summary>
    public double Size(double least, double most) => least * PortableMath.Exp(random.NextDouble() * PortableMath.Log(most / least));

    public T Pick<T>(params IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    /// <summary>The chance that a group or step of a fab has some feature. It is 0 except in the given share of fabs.</summary>
    public double Habit(double shareOfFabs) => Chance(shareOfFabs) ? Between(0.3, 1) : 0;
}
