using System.CommandLine;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Dispatchers;

namespace FabSched.Cli.Commands;

/// <summary>An option that names dispatchers, and <c>--rule</c>, which defines new ones for it.</summary>
internal sealed class DispatcherOptions
{
    private const string Kinds = "a name from --rule, a .rule file, a policy file or a shipped policy. own is the fab's current rule";

    private readonly Option<string> names;
    private readonly Option<string[]> rule = Rule();

    private DispatcherOptions(Option<string> names) => this.names = names;

    public IEnumerable<Option> All => [names, rule];

    private static string RuleNames => string.Join(", ", DispatcherLocator.RuleNames);

    public static DispatcherOptions One(string fallback) =>
        new(SharedOptions.Value("--dispatcher", "NAME", $"A rule ({RuleNames}), {Kinds}.", fallback));

    public static DispatcherOptions Several(string fallback, string remark) =>
        new(SharedOptions.Value("--dispatchers", "A,B,…", $"Each a rule ({RuleNames}), {Kinds}. {remark}", fallback));

    public static Option<string[]> Rule() => new("--rule")
    {
        HelpName = "NAME=EXPRESSION",
        Description = "Define a rule: 'mine=2*criticalRatio + leastSetup/hour'. Lowest goes first; see 'fabsched features'. Repeatable.",
    };

    /// <summary>Opens the named dispatcher. If none is named, a rule from <c>--rule</c> is used.</summary>
    public Dispatcher OpenOne(ParseResult line, Fab fab)
    {
        NamedRules typed = new(line.GetValue(rule));
        string name = line.GetRequiredValue(names);
        return DispatcherLocator.Open(IsGiven(line) ? name : typed.Names.LastOrDefault(name), fab, typed);
    }

    /// <summary>Opens the listed dispatchers. Without a list, the rules from <c>--rule</c> are added to the default list.</summary>
    public Dispatcher[] OpenAll(ParseResult line, Fab fab)
    {
        NamedRules typed = new(line.GetValue(rule));
        string[] all = [.. SharedOptions.List(line.GetRequiredValue(names)), .. IsGiven(line) ? [] : typed.Names];
        EvaluationSettings.ValidateDispatcherCount(all.Length);
        return [.. all.Select(name => DispatcherLocator.Open(name, fab, typed))];
    }

    private bool IsGiven(ParseResult line) => line.GetResult(names) is { Implicit: false };
}
