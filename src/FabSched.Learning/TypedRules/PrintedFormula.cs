using FabSched.Learning.Policies;
using FabSched.Simulation.Judging;

namespace FabSched.Learning.TypedRules;

/// <summary>
/// Reads back what <see cref="Formats.LinearFormula"/> prints. A policy adds floats and a rule adds doubles, so they would decide
/// differently at the first near tie. A rule of exactly the printed form therefore runs as a policy.
/// </summary>
internal static class PrintedFormula
{
    /// <summary>Null unless the score is a sum of <c>factor * (feature - mean)</c>, and the other decisions are weighted sums.</summary>
    public static Policy? ToPolicy(Dictionary<string, Term> stated, bool weighsSetups)
    {
        ByDecision<float[]> judges = new(decision => Judge(PartOf(stated, decision), Vocabulary.NamesOf(decision)));
        if (Sum(stated[RuleParser.Score]) is not [_, ..] terms
            || terms.Any(term => term.Mean is null)
            || Decision.All.Any(decision => judges[decision] is null && PartOf(stated, decision) is not null))
        {
            return null;
        }

        return new(
            Architecture.Linear,
            [.. terms.Select(term => term.Feature)],
            areas: [],
            mean: [.. terms.Select(term => term.Mean!.Value)],
            sd: [.. terms.Select(_ => 1 - Policy.SdFloor)],
            encoding: [],
            [.. terms.Select(term => term.Factor)],
            decisions: new(weighsSetups, judges));
    }

    /// <summary>A policy that gates is printed as <c>wait = if(opensWindow, gate, …)</c>, with −1 if it has no other wait.</summary>
    private static Term? PartOf(Dictionary<string, Term> stated, Decision decision) => stated.GetValueOrDefault(decision.Statement) switch
    {
        Call(_, "if", [Name test, var gate, var wait]) when test.Text == Vocabulary.OpensWindow =>
            decision == Decision.Gate ? gate : wait is Call(_, "-", [Number { Value: 1 }]) ? null : wait,
        var whole => decision == Decision.Gate ? null : whole,
    };

    private static float[]? Judge(Term? value, List<string> features) =>
        value is not null && Sum(value) is { } terms && terms.All(term => term.Mean is null && features.Contains(term.Feature))
            ? [.. features.Select(name => terms.FirstOrDefault(term => term.Feature == name).Factor)]
            : null;

    private static List<Product>? Sum(Term term) => Terms(term, 1) is { } terms
        && terms.DistinctBy(each => each.Feature).Count() == terms.Count
        && terms.All(each => Math.Abs(each.Factor) <= PolicyLimits.LargestWeight)
        && terms.All(each => Math.Abs(each.Mean ?? 0) <= PolicyLimits.LargestStatistic)
            ? terms
            : null;

    private static List<Product>? Terms(Term term, int sign) => term switch
    {
        Number { Value: 0 } => [],
        Call { Function: "+" or "-", Arguments: [var left, var right] } sum =>
            Terms(left, sign) is { } first && Terms(right, sign * SignOf(sum)) is { } rest ? [.. first, .. rest] : null,
        Call { Function: "*", Arguments: [Call { Function: "+" or "-", Arguments: [Number factor] } signed, var value] } =>
            Times(sign * SignOf(signed) * factor.Value, value),
        Call { Function: "*", Arguments: [Number factor, var value] } => Times(sign * factor.Value, value),
        _ => null,
    };

    private static List<Product>? Times(double factor, Term value) => value switch
    {
        Name name => [new((float)factor, name.Text, null)],
        Call { Function: "+" or "-", Arguments: [Name name, Number mean] } centred =>
            [new((float)factor, name.Text, (float)(-SignOf(centred) * mean.Value))],
        _ => null,
    };

    private static int SignOf(Call call) => call.Function == "-" ? -1 : 1;

    private readonly record struct Product(float Factor, string Feature, float? Mean);
}
