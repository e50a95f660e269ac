using FabSched.Simulation.Judging;
using FabSched.Simulation.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace FabSched.Learning.Training;

/// <summary>
/// Wraps a judge and records its answers. It then fits linear weights that answer as nearly the same as possible. Not thread-safe.
/// </summary>
internal sealed class JudgeImitation(Judge watched, Decision decision) : Judge
{
    private const int MostSamples = 20_000;
    private const int NewtonSteps = 12;

    /// <summary>Regularisation. It keeps the weights finite when the answers can be separated exactly.</summary>
    private const double Ridge = 1e-3;

    /// <summary>The usual size of the sum, which is that of the built-in rule for maintenance.</summary>
    private const double Spread = 1.5;

    private readonly IReadOnlyList<FeatureInfo> features = decision.Features;
    private readonly List<(double[] Features, double Answer)> samples = [];

    public override float Score(ReadOnlySpan<float> features, in Subject subject)
    {
        float score = watched.Score(features, subject);
        if (samples.Count < MostSamples && (!decision.Ranks || float.IsFinite(score)))
        {
            samples.Add((WithoutUnits(features), decision.Ranks ? score : score > 0 ? 1 : 0));
        }

        return score;
    }

    /// <summary>
    /// The judge's own weights if it is linear. Otherwise they come from a regression, logistic for yes or no. Null if it was never asked.
    /// </summary>
    public float[]? Weights()
    {
        if (watched is LinearJudge linear)
        {
            return [.. linear.Weights];
        }

        if (decision.Ranks && samples.Count > 0)
        {
            Centre();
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

    /// <summary>A rank has no constant term, since that changes no order.</summary>
    private void Centre()
    {
        double[] means = [.. features.Select((_, at) => samples.Average(sample => sample.Features[at]))];
        for (int at = 0; at < samples.Count; at++)
        {
            samples[at] = ([.. samples[at].Features.Zip(means, (value, mean) => value - mean)], samples[at].Answer);
        }
    }

    private Vector<double> NewtonStep(double[] weights)
    {
        int width = weights.Length;
        double[] slope = [.. weights.Select(weight => -Ridge * samples.Count * weight)];
        double[,] curvature = new double[width, width];
        foreach ((double[] values, double answer) in samples)
        {
            double fitted = decision.Ranks ? Dot(weights, values) : 1 / (1 + PortableMath.Exp(-Dot(weights, values)));
            double bend = decision.Ranks ? 1 : fitted * (1 - fitted);
            for (int row = 0; row < width; row++)
            {
                slope[row] += (answer - fitted) * values[row];
                for (int column = 0; column < width; column++)
                {
                    curvature[row, column] += bend * (values[row] * values[column]);
                }
            }
        }

        return Matrix<double>.Build
            .Dense(width, width, (row, column) => curvature[row, column] + (row == column ? Ridge * samples.Count : 0))
            .Cholesky()
            .Solve(Vector<double>.Build.Dense(slope));
    }
}
