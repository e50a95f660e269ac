using FabSched.Learning.Features;
using MathNet.Numerics.LinearAlgebra;

namespace FabSched.Learning.Training;

/// <summary>What sampled decisions say of each feature, and of how the sampled dispatcher uses them.</summary>
internal sealed class SampleStatistics
{
    /// <summary>Keeps features that say the same thing from getting large weights that cancel.</summary>
    private const double Ridge = 1e-4;

    private readonly int width;

    /// <summary>Each contender's normalised features and then its score, less the mean over its decision.</summary>
    private readonly List<double[]> contrasts = [];

    public SampleStatistics(IReadOnlyList<DecisionSample> decisions, int width)
    {
        this.width = width;
        float[] all = [.. decisions.SelectMany(decision => decision.Features)];
        Mean = [.. Each(feature => Column(all, feature).DefaultIfEmpty().Average())];
        Sd = [.. Each(feature => RootMeanSquare(Column(all, feature).Select(value => value - Mean[feature])))];

        // A feature that never varied here may do so elsewhere, and must not then swamp the others.
        Sd = [.. Each(feature => Sd[feature] > 0 ? Sd[feature] : Math.Max(1, Math.Abs(Mean[feature])))];
        Normalised = [.. all.Select((value, index) => Normalise(value, index % width))];
        foreach (DecisionSample decision in decisions)
        {
            AddContrasts(decision);
        }

        Contrast = [.. Each(feature => RootMeanSquare(contrasts.Select(lot => lot[feature])))];
    }

    public float[] Mean { get; }

    public float[] Sd { get; }

    /// <summary>Every sampled lot's row, normalised.</summary>
    public float[] Normalised { get; }

    /// <summary>
    /// The contrast of each normalised feature: how much it differs between lots that compete for one tool. Only that affects their order.
    /// </summary>
    public float[] Contrast { get; }

    /// <summary>How much the sampled dispatcher's scores differ between such lots.</summary>
    public float ScoreContrast => (float)RootMeanSquare(contrasts.Select(lot => lot[width]));

    public int Contenders => contrasts.Count;

    /// <summary>Over all contenders, the sum of the product of each two contrasts. The last row and column are the score's.</summary>
    public double[,] Products()
    {
        double[,] products = new double[width + 1, width + 1];
        foreach (double[] lot in contrasts)
        {
            for (int row = 0; row <= width; row++)
            {
                for (int column = 0; column <= width; column++)
                {
                    products[row, column] += lot[row] * lot[column];
                }
            }
        }

        return products;
    }

    /// <summary>The linear weights that come closest to the sampled scores, by least squares, scaled to a contrast of 1.</summary>
    public float[] Imitate()
    {
        double[,] products = Products();
        Matrix<double> normal =
            Matrix<double>.Build.Dense(width, width, (i, j) => products[i, j] + (i == j ? Ridge * (1 + products[i, i]) : 0));
        double[] weights = [.. normal.Cholesky().Solve(Vector<double>.Build.Dense(width, i => products[i, width]))];
        double contrast = RootMeanSquare(contrasts.Select(lot => weights.Zip(lot, (weight, value) => weight * value).Sum()));
        return [.. weights.Select(weight => contrast > 0 ? (float)(weight / contrast) : 0)];
    }

    private static double RootMeanSquare(IEnumerable<double> values) => Math.Sqrt(values.DefaultIfEmpty().Average(value => value * value));

    private IEnumerable<float> Each(Func<int, double> ofFeature) => Enumerable.Range(0, width).Select(feature => (float)ofFeature(feature));

    private IEnumerable<double> Column(float[] rows, int feature) =>
        Enumerable.Range(0, rows.Length / width).Select(lot => (double)rows[lot * width + feature]);

    private float Normalise(float value, int feature) => (value - Mean[feature]) / (Sd[feature] + Policy.SdFloor);

    private void AddContrasts(DecisionSample decision)
    {
        double[][] lots =
        [
            .. decision.Contenders.Zip(decision.Scores, (lot, score) =>
                Enumerable.Range(0, width).Select(i => (double)Normalise(decision.Features[lot * width + i], i)).Append(score).ToArray()),
        ];
        double[] mean = [.. Enumerable.Range(0, width + 1).Select(i => lots.Average(lot => lot[i]))];
        contrasts.AddRange(lots.Select(lot => lot.Zip(mean, (value, centre) => value - centre).ToArray()));
    }
}
