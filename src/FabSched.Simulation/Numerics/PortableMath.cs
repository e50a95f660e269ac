namespace FabSched.Simulation.Numerics;

/// <summary>
/// Elementary functions that give the same bits on every machine, to about 1e-14. <see cref="Math"/> calls the platform's C library, whose
/// last digit varies; these use only operations that IEEE 754 defines exactly.
/// </summary>
internal static class PortableMath
{
    // Each constant is split so that a whole multiple of its high part is exact.
    private const double Ln2High = 0.693145751953125;
    private const double Ln2Low = 1.42860682030941723212e-6;
    private const double PiHigh = 3.14159262180328369140625;
    private const double PiLow = 3.1786509547056392e-8;

    public static double Exp(double x)
    {
        if (x is not (> -746 and < 710))
        {
            return x < 0 ? 0 : x * double.PositiveInfinity;
        }

        double twos = Math.Round(x * (1 / (Ln2High + Ln2Low)));
        return Math.ScaleB(1 + ExpMinusOneNearZero(x - twos * Ln2High - twos * Ln2Low), (int)twos);
    }

    public static double Log(double x)
    {
        if (x is not (> 0 and < double.PositiveInfinity))
        {
            return x == 0 ? double.NegativeInfinity : x > 0 ? x : double.NaN;
        }

        int twos = Math.ILogB(x);
        double mantissa = Math.ScaleB(x, -twos);
        if (mantissa > 1.4142135623730951)
        {
            mantissa *= 0.5;
            twos++;
        }

        // log m = 2 atanh s, and |s| < 0.172.
        double s = (mantissa - 1) / (mantissa + 1);
        double series = Polynomial(s * s, [1, 1.0 / 3, 1.0 / 5, 1.0 / 7, 1.0 / 9, 1.0 / 11, 1.0 / 13, 1.0 / 15, 1.0 / 17, 1.0 / 19]);
        return twos * Ln2High + (2 * s * series + twos * Ln2Low);
    }

    /// <summary>The logarithm of a positive number to within 0.001, several times as fast.</summary>
    public static float RoughLog(float x)
    {
        const int MantissaBits = 23, RootOfHalf = 0x3F3504F3;
        int bits = BitConverter.SingleToInt32Bits(x), twos = (bits - RootOfHalf) >> MantissaBits;
        float mantissa = BitConverter.Int32BitsToSingle(bits - (twos << MantissaBits)), s = (mantissa - 1) / (mantissa + 1);
        return twos * 0.6931472f + s * (2 + s * s * (2f / 3));
    }

    public static double Tanh(double x)
    {
        double twice = 2 * Math.Min(Math.Abs(x), 20);
        double growth = twice < 0.35 ? ExpMinusOneNearZero(twice) : Exp(twice) - 1;
        return Math.CopySign(growth / (growth + 2), x);
    }

    /// <summary>Accurate for angles of up to a million radians.</summary>
    public static double Cos(double x)
    {
        double halfTurns = Math.Round(x / Math.PI);
        double rest = x - halfTurns * PiHigh - halfTurns * PiLow;
        double cosine = Polynomial(
            -rest * rest,
            [
                1, 1.0 / 2, 1.0 / 24, 1.0 / 720, 1.0 / 40_320, 1.0 / 3_628_800, 1.0 / 479_001_600, 1.0 / 87_178_291_200,
                1.0 / 20_922_789_888_000, 1.0 / 6_402_373_705_728_000, 1.0 / 2_432_902_008_176_640_000,
            ]);
        return double.IsEvenInteger(halfTurns) ? cosine : -cosine;
    }

    /// <summary>The coefficients begin with the constant.</summary>
    public static double Polynomial(double x, ReadOnlySpan<double> coefficients)
    {
        double sum = coefficients[^1];
        for (int i = coefficients.Length - 2; i >= 0; i--)
        {
            sum = sum * x + coefficients[i];
        }

        return sum;
    }

    /// <summary>Taylor's series, for |x| up to 0.35.</summary>
    private static double ExpMinusOneNearZero(double x) => x * Polynomial(
        x,
        [
            1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5_040, 1.0 / 40_320, 1.0 / 362_880, 1.0 / 3_628_800,
            1.0 / 39_916_800, 1.0 / 479_001_600,
        ]);
}
