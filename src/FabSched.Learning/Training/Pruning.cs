using FabSched.Learning.Features;
using FabSched.Simulation;
using MathNet.Numerics.LinearAlgebra;

namespace FabSched.Learning.Training;

/// <summary>
/// Shortens a formula during training. All features stay for the first quarter of the generations. Terms are then removed a few at a time.
/// The last two fifths of the generations tune the terms that remain.
/// </summary>
internal static class Pruning
{
    /// <summary>The most terms of each other decision.</summary>
    public const int JudgeTerms = 5;

    private const double Begins = 0.25, Ends = 0.6;
    private const int SampleLots = 50_000;

    /// <summary>Regularisation. Without it, one feature could replace a nearly equal one by taking a huge weight.</summary>
    private const double Ridge = 0.01;

    /// <summary>The first generation whose formula is short enough; 0 if it may be of any length.</summary>
    public static int LastGeneration(TrainingSettings settings) => settings.Terms == 0 ? 0 : (int)Math.Ceiling(Ends * settings.Generations);

    /// <summary>How a formula's normalised features vary together, among lots that contend for one tool. By row and column.</summary>
    public static float[] Covariance(TrainingSettings settings, Policy formula, IReadOnlyList<Snapshot> snapshots, CancellationToken stop)
    {
        (FeatureSet features, Dispatcher dispatcher) = (FeatureSet.Of(formula), formula.ToDispatcher("start"));
        int width = features.Rows.Length, lots = SampleLots / snapshots.Count;
        DecisionSample[] samples = [.. snapshots.SelectMany((snapshot, at) => DecisionSampler.Collect(
            snapshot, dispatcher, features, settings.SampleDays, lots, Seeds.For(settings.Seed, SeedUse.Samples, at, 1), stop))];
        SampleStatistics statistics = new(samples, width);
        double[,] products = statistics.Products();
        double[] stretch = [.. statistics.Sd.Zip(formula.Sd, (sampled, own) => (sampled + Policy.SdFloor) / (own + Policy.SdFloor))];
        return
        [
            .. from row in Enumerable.Range(0, width)
               from column in Enumerable.Range(0, width)
               select (float)(products[row, column] / Math.Max(1, statistics.Contenders) * stretch[row] * stretch[column]),
        ];
    }

    /// <summary>Takes out the terms that this generation must do without. They stay at zero from then on.</summary>
    public static Checkpoint Prune(TrainingSettings settings, Checkpoint checkpoint)
    {
        (int first, int last) = ((int)(Begins * settings.Generations), LastGeneration(settings));
        if (checkpoint.Covariance is not { } covariance || checkpoint.Generation <= first || checkpoint.Generation > last)
        {
            return checkpoint;
        }

        (float[] weights, float[] scales) = ([.. checkpoint.Evolution.Mean], [.. checkpoint.Scales]);
        int start = checkpoint.StartingPolicy.Weights.Length;
        for (List<int> terms = Left(0, start); terms.Count > Allowed(start, settings.Terms);)
        {
            Drop(terms, LeastMissed(terms, weights, covariance, start));
        }

        // The features of the other decisions are all about 1, so the smallest weight matters least.
        foreach (int length in checkpoint.StartingPolicy.Decisions.Judges.Entries.Select(judge => judge.Value.Length))
        {
            for (List<int> terms = Left(start, length); terms.Count > Allowed(length, Math.Min(settings.Terms, JudgeTerms));)
            {
                Drop(terms, terms.MinBy(term => Math.Abs(weights[term])));
            }

            start += length;
        }

        return checkpoint with { Scales = scales, Evolution = checkpoint.Evolution with { Mean = weights } };

        List<int> Left(int from, int count) => [.. Enumerable.Range(from, count).Where(at => weights[at] != 0 || scales[at] != 0)];

        // Terms go fast at first, when most are of no use, and slowly at the end.
        int Allowed(int all, int wanted) =>
            wanted + (Math.Max(0, all - wanted) * (last - checkpoint.Generation) * (last - checkpoint.Generation))
            / ((last - first) * (last - first));

        void Drop(List<int> terms, int term)
        {
            weights[term] = scales[term] = 0;
            terms.Remove(term);
        }
    }

    /// <summary>The formula without the features that it gives no weight. It makes the same decisions.</summary>
    public static Policy Trimmed(Policy formula)
    {
        int[] kept = [.. Enumerable.Range(0, formula.Weights.Length).Where(at => formula.Weights[at] != 0).DefaultIfEmpty()];
        return new(
            Architecture.Linear, Of(formula.Features), areas: [], Of(formula.Mean), Of(formula.Sd), encoding: [], Of(formula.Weights),
            formula.Training, formula.Decisions);

        T[] Of<T>(IReadOnlyList<T> all) => [.. kept.Select(at => all[at])];
    }

    /// <summary>
    /// Finds the term whose loss changes the scores least once the others make up for it, and moves their weights to do so.
    /// Hassibi and Stork, "Second Order Derivatives for Network Pruning: Optimal Brain Surgeon", 1993.
    /// </summary>
    private static int LeastMissed(List<int> terms, float[] weights, float[] covariance, int width)
    {
        Matrix<double> inverse = Matrix<double>.Build.Dense(terms.Count, terms.Count, (row, column) =>
            covariance[terms[row] * width + terms[column]] * (row == column ? 1 + Ridge : 1) + (row == column ? 1e-9 : 0)).Inverse();
        int least = Enumerable.Range(0, terms.Count).MinBy(at => weights[terms[at]] * (double)weights[terms[at]] / inverse[at, at]);
        double share = weights[terms[least]] / inverse[least, least];
        foreach ((int at, int term) in terms.Index())
        {
            weights[term] -= (float)(share * inverse[at, least]);
        }

        return terms[least];
    }
}
