using FabSched.Simulation.Fabs;
using FabSched.Simulation.Live;
using FabSched.Simulation.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace FabSched.Simulation.Tests.Numerics;

/// <summary>Random times, and what is left of them, against Math.NET's distributions.</summary>
public class DistributionTests
{
    private const int Draws = 20_000;
    private const double Mean = 100;

    public static TheoryData<string, double> Times => new()
    {
        { "Normal", 20 }, { "Triangular", 60 }, { "Lognormal", 15 }, { "Lognormal", 90 }, { "Gamma", 30 }, { "Gamma", 150 },
        { "Weibull", 25 }, { "Weibull", 130 },
    };

    [Theory]
    [MemberData(nameof(Times))]
    public void A_time_has_its_mean_its_spread_and_its_shape(string name, double spread)
    {
        Duration time = new(Mean, spread, Enum.Parse<Distribution>(name));
        SplitMix random = new(1);

        double[] drawn = [.. Enumerable.Range(0, 5 * Draws).Select(_ => time.At(random.NextDouble()))];

        double deviation = name == "Triangular" ? spread / Math.Sqrt(6) : spread;
        Assert.Equal(Mean, drawn.Mean(), 0.012 * deviation);
        Assert.Equal(deviation, drawn.StandardDeviation(), 0.03 * deviation);
        Assert.Equal(deviation / Mean, Math.Sqrt(time.SquaredVariation), 1e-12);
        AssertFollows(drawn, Cumulative(time));
    }

    /// <summary>The older ages are outlasted by one draw in ten, and by one in a million.</summary>
    [Theory]
    [MemberData(nameof(Times))]
    public void What_is_left_depends_on_the_age(string name, double spread)
    {
        Duration time = new(Mean, spread, Enum.Parse<Distribution>(name));
        (Func<double, double> below, Residuals residuals) = (Cumulative(time), new(2, SimulationModel.Testbed));
        foreach (double share in (double[])[0.3, 0.9, 1 - 1e-6])
        {
            double age = FindRoots.OfFunction(x => below(x) - share, 1e-6, 1e5, 1e-10, 1_000);

            double[] left = [.. Enumerable.Range(0, Draws / 10).Select(_ => residuals.LeftOf(time, age))];

            AssertFollows(left, x => (below(age + x) - below(age)) / (1 - below(age)));
        }
    }

    [Theory]
    [MemberData(nameof(Times))]
    public void A_time_that_is_met_at_a_random_moment_has_the_remainder_of_renewal_theory(string name, double spread)
    {
        (Duration time, Residuals residuals) = (new(Mean, spread, Enum.Parse<Distribution>(name)), new(3, SimulationModel.Testbed));

        double left = Enumerable.Range(0, Draws).Average(_ => residuals.LeftOf(time));

        Assert.Equal(1, left / (Mean * (1 + time.SquaredVariation) / 2), 0.03);
    }

    [Fact]
    public void The_normal_quantile_and_the_gamma_function_are_those_of_the_library()
    {
        Assert.All([1e-12, 0.01, 0.03, 0.5, 0.9, 0.9999], p => Assert.Equal(Normal.InvCDF(0, 1, p), Variates.Normal(p), 1e-8));
        Assert.All([0.2, 1, 1.5, 7, 41], x => Assert.Equal(SpecialFunctions.GammaLn(x), Variates.LogGamma(x), 1e-11));
    }

    private static Func<double, double> Cumulative(Duration time)
    {
        double spread = time.SpreadSeconds, shape = Mean * Mean / (spread * spread);
        return time.Distribution switch
        {
            Distribution.Normal => new Normal(Mean, spread).CumulativeDistribution,
            Distribution.Triangular => new Triangular(Mean - spread, Mean + spread, Mean).CumulativeDistribution,
            Distribution.Lognormal => LogNormal.WithMeanVariance(Mean, spread * spread).CumulativeDistribution,
            Distribution.Gamma => new Gamma(shape, shape / Mean).CumulativeDistribution,
            _ => new Weibull(time.Shape, Mean / SpecialFunctions.Gamma(1 + 1.0 / time.Shape)).CumulativeDistribution,
        };
    }

    /// <summary>Kolmogorov and Smirnov's test, which a true sample fails once in a thousand.</summary>
    private static void AssertFollows(double[] drawn, Func<double, double> below) => Assert.InRange(
        drawn.Order().Select((x, place) => Math.Abs(below(x) - (place + 0.5) / drawn.Length)).Max(), 0, 1.95 / Math.Sqrt(drawn.Length));
}
