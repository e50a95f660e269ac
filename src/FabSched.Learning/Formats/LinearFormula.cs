using System.Globalization;
using FabSched.Learning.Features;
using FabSched.Simulation.Judging;

namespace FabSched.Learning.Formats;

/// <summary>A linear policy as a typed rule over raw features, which a fab can also enter in its own dispatcher.</summary>
internal static class LinearFormula
{
    /// <summary>Null for a network. Every number is the float that the kernel uses, and reads back as that.</summary>
    public static string? Of(Policy policy) => policy.Architecture == Architecture.Linear
        ? string.Join('\n', [Sum("score (lowest first) =", policy.Features.Select((_, at) => Term(policy, at))), .. OtherDecisions(policy)])
        : null;

    /// <summary>The statements on setups and the other decisions, which are the same for a network.</summary>
    public static IEnumerable<string> OtherDecisions(Policy policy) =>
    [
        .. policy.Decisions.WeighsSetups ? ["weighsSetups = 1  # setups do not outrank the score"] : Array.Empty<string>(),
        .. Statements(policy.Decisions.Judges),
    ];

    /// <summary>A typed rule has one <c>wait</c>, for setups and batches and for the lot whose window is about to open.</summary>
    private static IEnumerable<string> Statements(ByDecision<float[]> judges)
    {
        if (judges[Decision.Gate] is not null)
        {
            const string Head = "wait = if(opensWindow, gate,";
            yield return Of(Decision.Gate, "gate =  # before a queue-time window opens");
            yield return judges[Decision.Wait] is null ? $"{Head} -1)  # if above 0" : Of(Decision.Wait, $"{Head}  # if above 0") + "\n  )";
        }

        foreach ((Decision each, _) in judges.Entries.Where(judge => judges[Decision.Gate] is null || judge.Decision.Statement != "wait"))
        {
            yield return Of(each, $"{each.Statement} =  # {(each.Ranks ? "lowest first" : "if above 0")}");
        }

        string Of(Decision decision, string head) =>
            Sum(head, decision.Features.Zip(judges[decision]!, (feature, weight) => new Line(weight, feature.Name, feature)));
    }

    private static Line Term(Policy policy, int feature)
    {
        (string name, float mean) = (policy.Features[feature], policy.Mean[feature]);
        return new(policy.Weights[feature] / (policy.Sd[feature] + Policy.SdFloor), $"({name} {Signed(-mean)})", FeatureSet.Describe(name));
    }

    private static string Sum(string head, IEnumerable<Line> all)
    {
        (string Code, Line Term)[] terms =
            [.. all.Where(term => term.Factor != 0).Select(term => ($"{Signed(term.Factor)} * {term.Value}", term))];
        int width = terms.Select(term => term.Code.Length).DefaultIfEmpty().Max();
        return string.Join(
            '\n', terms.Select(term => $"  {term.Code.PadRight(width)}  # {term.Term.Remark}").DefaultIfEmpty("  0").Prepend(head));
    }

    private static string Signed(float number) =>
        string.Create(CultureInfo.InvariantCulture, $"{(number > 0 ? '+' : '-')} {Math.Abs(number)}");

    private sealed record Line(float Factor, string Value, FeatureInfo Feature)
    {
        public string Remark => Feature.Unit == "" ? Feature.Meaning : $"{Feature.Meaning}, in {Feature.Unit}";
    }
}
