using FabSched.Learning.Features;
using FabSched.Learning.Scoring;

namespace FabSched.Learning.TypedRules;

/// <summary>A score multiplied out into a weight for each feature, so that it can use a formula's index.</summary>
internal sealed class WeightedSum
{
    /// <summary>Within these, no float of the index overflows or vanishes, and no score reaches the scorer's limit.</summary>
    private const double LeastWeight = 1e-20, MostWeight = 1e12;

    /// <summary>A double is finer than the index's floats by much more than this.</summary>
    private const double Finer = 1e6;

    /// <summary>By feature: its weight, and the sum of its factors with their signs left out.</summary>
    private readonly Dictionary<Feature, (double Weight, double Size)> features = [];
    private double constantSize;

    /// <summary>Null unless the score is a sum of numbers times features, and its terms do not cancel out.</summary>
    public static FormulaParts? PartsOf(Term score)
    {
        WeightedSum sum = new();
        if (!sum.TryAdd(score, 1) || sum.features.Values.Any(term => term.Size > Finer * Math.Abs(term.Weight)))
        {
            return null;
        }

        FeatureRow weights = default;
        foreach ((Feature feature, (double weight, _)) in sum.features)
        {
            weights[feature] = (float)weight;
        }

        return new(weights, means: default, sum.constantSize / Finer);
    }

    /// <summary>The value of plain arithmetic on numbers; null for anything else.</summary>
    private static double? Constant(Term term) => term switch
    {
        Number number => number.Value,
        Call(_, "+", [var only]) => Constant(only),
        Call(_, "-", [var only]) => -Constant(only),
        Call(_, "+", [var left, var right]) => Constant(left) + Constant(right),
        Call(_, "-", [var left, var right]) => Constant(left) - Constant(right),
        Call(_, "*", [var left, var right]) => Constant(left) * Constant(right),
        Call(_, "/", [var left, var right]) => Constant(left) / Constant(right),
        _ => null,
    };

    private bool TryAdd(Term term, double factor) => Math.Abs(factor) is >= LeastWeight and <= MostWeight && term switch
    {
        Name name => Add(FeatureSet.Find(name.Text), factor),
        _ when Constant(term) is { } value => (constantSize += Math.Abs(factor * value)) <= MostWeight,
        Call(_, "+", var parts) => parts.All(part => TryAdd(part, factor)),
        Call(_, "-", [var only]) => TryAdd(only, -factor),
        Call(_, "-", [var left, var right]) => TryAdd(left, factor) && TryAdd(right, -factor),
        Call(_, "*", [var left, var right]) when Constant(left) is { } value => TryAdd(right, factor * value),
        Call(_, "*", [var left, var right]) when Constant(right) is { } value => TryAdd(left, factor * value),
        Call(_, "/", [var left, var right]) when Constant(right) is { } value => TryAdd(left, factor / value),
        _ => false,
    };

    private bool Add(Feature feature, double factor)
    {
        (double weight, double size) = features.GetValueOrDefault(feature);
        features[feature] = (weight + factor, size + Math.Abs(factor));
        return true;
    }
}
