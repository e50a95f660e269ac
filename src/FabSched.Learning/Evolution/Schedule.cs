using FabSched.Simulation.Numerics;

namespace FabSched.Learning.Evolution;

/// <summary>Factors that fall from 1 as the generations pass, for the noise and the learning rate.</summary>
internal static class Schedule
{
    public static double Decay(double factor, int generations) => PortableMath.Exp(generations * PortableMath.Log(factor));

    /// <summary>A cosine that falls from 1 to 0 over <paramref name="length"/> generations.</summary>
    public static double Cosine(int generations, int length) => (1 + PortableMath.Cos(Math.PI * generations / length)) / 2;
}
