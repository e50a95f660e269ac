using FabSched.Simulation.Judging;
using FabSched.Simulation.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace FabSched.Learning.Training;

/// <summary>Answers as another judge does, on one thread, and then gives the weights that answer most nearly alike.</summary>
internal sealed class JudgeImitation(Judge watched, IReadOnlyList<FeatureInfo> features) : Judge
{
    private const int MostSamples = 20_000;
    private const int NewtonSteps = 12;

    /// <summary>Keeps the weights finite where a plane parts the answers exactly.</summary>
    private const double Ridge = 1e-3;

    /// <summary>The usual size of the sum, which is that of the built-in rule for maintenance.</summary>
    private const double Spread = 1.5;

    private readonly List<(double[] Features, bool IsYes)> samples = [];

    public override float Score(ReadOnlySpan<float> features, in Subject subject)
    {
        float score = watched.Score(features, subject);
        if (samples.Count < MostSamples)
        {
            samples.Add((WithoutUnits(features), score > 0));
        }

        return score;
    }

    /// <summary>A weighted sum's own, or else by logistic regression. Null if the judge was never asked.</summary>
    public float[]? Weights()
    {
        if (watched is LinearJudge linear)
        {
            return [.. linear.Weights];
        }

        double[] weights = new double[features.Count];
        for (int step = 0; step < NewtonSteps && samples.Count > 0; step++)
        {
            weights = [.. weights.Zip(NewtonStep(weights), (weight, change) => weight + change)];
        }

        double size = Math.Sqrt(samples.Select(sample => Dot(weights, sample.Features)).DefaultIfEmpty().Average(sum => sum * sum));
        return size > 0 ? [.. weights.Select(weight => (float)(weight * Spread / size))] : null;
    }

    private static double Dot(double[] weights, double[] values) => weights.Zip(values, (weight, value) => weight * value).Sum();

    /// <summary>Features with a unit are for typed rules, and evolution leaves their weights alone.</summary>
    private double[] WithoutUnits(ReadOnlySpan<float> values) =>
        [.. values.ToArray().Select((value, at) => features[at].Unit == "" ? value : 0.0)];

    private Vector<double> NewtonStep(double[] weights)
    {
        int width = weights.Length;
        double[] slope = [.. weights.Select(weight => -Ridge * samples.Count * weight)];
        double[,] curvature = new double[width, width];
        foreach ((double[] values, bool isYes) in samples)
        {
            double chance = 1 / (1 + PortableMath.Exp(-Dot(weights, values)));
            for (int row = 0; row < width; row++)
            {
                slope[row] += ((isYes ? 1 : 0) - chance) * values[row];
                for (int column = 0; column < width; column++)
                {
                    curvature[row, column] += chance * (1 - chance) * (values[row] * values[column]);
                }
            }
        }

        return Matrix<double>.Build
            .Dense(width, width, (row, column) => curvature[row, column] + (row == column ? Ridge * samples.Count : 0))
            .Cholesky()
            .Solve(Vector<double>.Build.Dense(slope));
    }
}
