using System.Globalization;
using FabSched.Learning.Features;

namespace FabSched.Learning.Formats;

/// <summary>A linear policy as a sum over raw features, which a fab can type into its own dispatcher.</summary>
internal static class LinearFormula
{
    /// <summary>Null for a network. The normaliser is folded in, less its constant, which cannot change an order.</summary>
    public static string? Of(Policy policy) => policy.Architecture == Architecture.Linear
        ? string.Join('\n', ["score (lowest first) =", .. Used(policy).Select(feature => Term(policy, feature))])
        : null;

    private static IEnumerable<int> Used(Policy policy) => Enumerable.Range(0, policy.Features.Count).Where(at => policy.Weights[at] != 0);

    private static string Term(Policy policy, int feature)
    {
        string name = policy.Features[feature];
        double factor = (double)policy.Weights[feature] / (policy.Sd[feature] + Policy.SdFloor);
        (string unit, string meaning) = FeatureSet.Describe(name);
        string padded = name.PadRight(policy.Features.Max(other => other.Length));
        return string.Create(
            CultureInfo.InvariantCulture,
            $"  {(factor < 0 ? '-' : '+')} {Math.Abs(factor):0.000000e+00} * {padded}  # {meaning}{(unit == "" ? "" : $", in {unit}")}");
    }
}
