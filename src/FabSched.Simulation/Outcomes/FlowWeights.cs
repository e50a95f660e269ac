using System.Globalization;
using System.IO.Enumeration;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Outcomes;

/// <summary>What counts in the flow cost. The defaults give the flow cost that results report.</summary>
/// <param name="Waiting">The cost of a day that a lot spends in the fab beyond its raw process time.</param>
/// <param name="Lateness">Multiplies a late lot's penalty, which is ten days plus its lateness.</param>
/// <param name="QueueTime">The cost of one queue-time violation, in days.</param>
/// <param name="Favour">Factors on the weight of some lot types, such as <c>HotLot*=5,Lot_3=2</c>. The first match counts.</param>
internal sealed record FlowWeights(double Waiting = 1, double Lateness = 1, double QueueTime = 0, string? Favour = null)
{
    private const double Largest = 1_000;
    private const double LeastFactor = 0.001;
    private const int LongestFavour = 4_000;

    public static FlowWeights Standard { get; } = new();

    /// <summary>What the lot type's weight, which is its priority, is multiplied by.</summary>
    public double FactorOf(LotType type) => Favour is null ? 1 : FavouredFactor(type);

    /// <summary>Refuses weights that are out of range, or that would be ignored under the objective.</summary>
    public void Check(string objective)
    {
        CheckRange("waitingWeight", Waiting);
        CheckRange("latenessWeight", Lateness);
        CheckRange("queueTimeWeight", QueueTime);
        _ = Favoured();
        if (Waiting + Lateness + QueueTime == 0)
        {
            throw StrictJson.Fault("waitingWeight", "and the other weights must not all be 0");
        }

        if (objective != "flow" && this != Standard)
        {
            throw StrictJson.Fault("objective", "must be flow for the weights of waiting, lateness, queue time and lot types to count");
        }
    }

    /// <summary>Refuses a favoured pattern that matches no lot type, since it is probably a typo.</summary>
    public void CheckFavoured(IReadOnlyList<LotType> types)
    {
        foreach ((string pattern, _) in Favoured().Where(entry => !types.Any(type => Matches(entry.Pattern, type))))
        {
            string known = StrictJson.Excerpt(string.Join(", ", types.Select(type => type.Name)));
            throw StrictJson.Fault("favour", $"has '{StrictJson.Excerpt(pattern)}', which matches none of the lot types ({known})");
        }
    }

    private static bool Matches(string pattern, LotType type) => FileSystemName.MatchesSimpleExpression(pattern, type.Name);

    private static void CheckRange(string field, double weight)
    {
        if (weight is not (>= 0 and <= Largest))
        {
            throw StrictJson.Fault(field, FormattableString.Invariant($"must be from 0 to {Largest}, not {weight}"));
        }
    }

    private static (string, double) ParseEntry(string entry) =>
        entry.LastIndexOf('=') is > 0 and int sign
        && double.TryParse(entry[(sign + 1)..], NumberStyles.Float, CultureInfo.InvariantCulture, out double factor)
        && factor is >= LeastFactor and <= Largest
            ? (entry[..sign].Trim(), factor)
            : throw StrictJson.Fault(
                "favour", $"must list lot types with factors from 0.001 to 1000, such as HotLot*=5, not '{StrictJson.Excerpt(entry)}'");

    private double FavouredFactor(LotType type) => Favoured().FirstOrDefault(entry => Matches(entry.Pattern, type), ("", 1)).Item2;

    private (string Pattern, double Factor)[] Favoured() => Favour?.Length > LongestFavour
        ? throw StrictJson.Fault("favour", $"must have at most {LongestFavour} characters")
        : [.. (Favour?.Split(',') ?? []).Select(ParseEntry)];
}
