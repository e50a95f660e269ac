using System.Text.Json;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Problems;

namespace FabSched.Learning.TypedRules;

/// <summary>Checks the names in a rule, and writes out its units and its named values, so that only features are left.</summary>
/// <param name="rule">For errors.</param>
/// <param name="decisions">For each decision that a rule may state, the features that it may read.</param>
internal sealed class RuleResolver(RuleText rule, IReadOnlyDictionary<string, IReadOnlyList<string>> decisions)
{
    private static readonly Dictionary<string, NameKind> Kinds = Enum.GetValues<NameKind>().ToDictionary(NameOf);

    private readonly Dictionary<string, Term> values = [];
    private readonly HashSet<string> used = [];

    private IEnumerable<string> Features => decisions.Values.SelectMany(features => features);

    /// <summary>The names that a rule may not define. Features are not reserved, or a new feature could break an existing rule.</summary>
    private static IEnumerable<string> Reserved => [.. Units.Seconds.Keys, .. Kinds.Keys, .. Arithmetic.Functions.Keys];

    public static string NameOf(NameKind kind) => JsonNamingPolicy.CamelCase.ConvertName(kind.ToString());

    /// <summary>The decisions that the rule states, which include the score.</summary>
    public Dictionary<string, Term> Resolve(IReadOnlyList<Statement> statements)
    {
        foreach ((Name name, Term value) in statements)
        {
            if (values.ContainsKey(name.Text) || Reserved.Contains(name.Text))
            {
                string hint = name.Text == RuleParser.Score ? "; is an operator missing?" : "";
                throw rule.Fault(name.At, $"{Spelling.Quote(name.Text)} already has a meaning{hint}");
            }

            values[name.Text] = Resolve(CheckSize(value));
        }

        // A misspelt decision would otherwise be a value that nothing reads.
        foreach ((Name name, _) in statements.Where(each => !decisions.ContainsKey(each.Name.Text) && !used.Contains(each.Name.Text)))
        {
            throw rule.Fault(name.At, $"{Spelling.Quote(name.Text)} is never used{Spelling.Suggestion(name.Text, decisions.Keys)}");
        }

        return values.ContainsKey(RuleParser.Score)
            ? values.Where(value => IsStated(value.Key)).ToDictionary(value => value.Key, CheckFeatures)
            : throw rule.Fault(rule.Text.Length, "the rule has no score. Give one, such as 'score = operationSlack'");
    }

    /// <summary>Older rules may use <c>tool</c> as an ordinary name. So it is not a decision if another line reads it.</summary>
    private bool IsStated(string name) => decisions.ContainsKey(name) && !(name == Decision.Place.Statement && used.Contains(name));

    private Term CheckSize(Term term) =>
        term.Size > RuleText.MostTerms ? throw rule.Fault(term.At, $"a value may have at most {RuleText.MostTerms:N0} terms in all")
        : term.Depth > RuleText.MostDepth ? throw rule.Fault(term.At, $"a value may be at most {RuleText.MostDepth} operations deep")
        : term;

    private Term CheckFeatures(KeyValuePair<string, Term> decision)
    {
        (string stated, Term value) = decision;
        bool knowsNoLot = Decision.All.Any(each => each.Statement == stated && !each.IsAboutLot);
        foreach (Term part in value.Parts())
        {
            _ = part switch
            {
                Name name when !decisions[stated].Contains(name.Text) =>
                    throw rule.Fault(name.At, $"'{name.Text}' is not a feature of {stated}; 'fabsched features' lists those"),
                NameTest test when stated == Vocabulary.WeighsSetups || (knowsNoLot && !NameTests.IsOnTool(test.Kind)) =>
                    throw rule.Fault(test.At, $"{stated} cannot depend on the {NameOf(test.Kind)}"),
                _ => part,
            };
        }

        return value;
    }

    private Term Resolve(Term term) => term switch
    {
        Number number => double.IsFinite(number.Value) ? number : throw rule.Fault(number.At, "the number is too large"),
        Name name => Resolve(name),
        Call { Function: "==" or "!=", Arguments: [var left, var right] } call when IsKind(left) || IsKind(right) => Test(call),
        Call call => CheckSize(new Call(call.At, CheckFunction(call), [.. call.Arguments.Select(Resolve)])),
        _ => throw rule.Fault(term.At, $"text can only be compared with {string.Join(", ", Kinds.Keys)}, by == or !="),
    };

    private Term Resolve(Name name)
    {
        used.Add(name.Text);
        if (Kinds.ContainsKey(name.Text) || Arithmetic.Functions.ContainsKey(name.Text))
        {
            string use = Kinds.ContainsKey(name.Text) ? $"{name.Text} == \"…\"" : $"{name.Text}(…)";
            throw rule.Fault(name.At, $"'{name.Text}' is not a number; write {use}");
        }

        return values.GetValueOrDefault(name.Text)
            ?? (Units.Seconds.TryGetValue(name.Text, out double seconds) ? new Number(name.At, seconds)
                : Features.Contains(name.Text) ? name
                : throw Unknown(name.At, "name", name.Text, [.. values.Keys, .. Features, .. Reserved], ". See 'fabsched features'"));
    }

    private static bool IsKind(Term term) => term is Name name && Kinds.ContainsKey(name.Text);

    private Term Test(Call call)
    {
        int side = IsKind(call.Arguments[0]) ? 0 : 1;
        string kind = ((Name)call.Arguments[side]).Text;
        NameTest test = call.Arguments[1 - side] is Quoted pattern
            ? new(pattern.At, Kinds[kind], pattern.Text)
            : throw rule.Fault(call.Arguments[1 - side].At, $"{kind} can only be compared with a name in quotes");
        return call.Function == "==" ? test : new Call(call.At, "not", test);
    }

    private string CheckFunction(Call call)
    {
        if (Arithmetic.Functions.TryGetValue(call.Function, out (int Least, int Most) takes))
        {
            string wanted = takes switch { (1, 1) => "1 value", (3, 3) => "3 values", _ => $"{takes.Least} values or more" };
            return call.Arguments.Count >= takes.Least && call.Arguments.Count <= takes.Most
                ? call.Function
                : throw rule.Fault(call.At, $"{call.Function} takes {wanted}, not {call.Arguments.Count}");
        }

        string[] known = [.. Arithmetic.Functions.Keys];
        return Arithmetic.IsOperator(call.Function)
            ? call.Function
            : throw Unknown(call.At, "function", call.Function, known, $". There are {string.Join(", ", known)}");
    }

    private Simulation.InputException Unknown(int at, string what, string written, IEnumerable<string> known, string advice) => rule.Fault(
        at, $"there is no {what} {Spelling.Quote(written)}{(Spelling.Suggestion(written, known) is { Length: > 0 } near ? near : advice)}");
}
