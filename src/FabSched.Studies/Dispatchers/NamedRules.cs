using System.Text.RegularExpressions;
using FabSched.Learning;
using FabSched.Simulation;
using FabSched.Simulation.Documents;

namespace FabSched.Studies.Dispatchers;

/// <summary>The rules that a command or a request defines for itself, each as <c>NAME=EXPRESSION</c>.</summary>
internal sealed partial class NamedRules
{
    private const int MostRules = 32;

    private readonly OrderedDictionary<string, TypedRule> rules = [];

    /// <exception cref="InputException">One has no name, a name that is taken, or a fault.</exception>
    public NamedRules(IReadOnlyList<string?>? definitions)
    {
        if (definitions?.Count > MostRules)
        {
            throw StrictJson.Fault("rule", $"must have at most {MostRules} entries");
        }

        foreach (string definition in definitions?.Select(text => text ?? "") ?? [])
        {
            Match parts = Definition().Match(definition);
            string name = parts.Success
                ? parts.Groups["name"].Value
                : throw StrictJson.Fault("rule", $"must be NAME=EXPRESSION, such as mine=-waiting, not '{StrictJson.Excerpt(definition)}'");
            if (Rules.Find(name) is not null || !rules.TryAdd(name, TypedRule.Parse(definition[parts.Length..], $"rule {name}")))
            {
                throw StrictJson.Fault("rule", $"must not be called '{name}', which names a rule already");
            }
        }
    }

    public IEnumerable<string> Names => rules.Keys;

    public TypedRule? Find(string name) => rules.GetValueOrDefault(name);

    [GeneratedRegex(@"^\s*(?<name>\w[\w.-]{0,63})\s*=(?!=)")]
    private static partial Regex Definition();
}
