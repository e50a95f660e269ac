using FabSched.Learning;
using FabSched.Simulation;
using FabSched.Simulation.Dispatching;
using FabSched.Simulation.Problems;

namespace FabSched.Studies.Dispatchers;

/// <summary>
/// Finds what a user means by a dispatcher: a rule's name, a rule or policy file, or a shipped policy's name, in that order.
/// </summary>
internal static class DispatcherLocator
{
    public static IEnumerable<string> RuleNames => Rules.All.Append(Rules.Own).Select(rule => rule.Name);

    /// <summary>A file is called what the user wrote, so that two of one name stay apart.</summary>
    public static Dispatcher Open(string name, Fab fab, NamedRules? typed = null)
    {
        if (!File.Exists(name) && Additions.Of(name) is { Name.Length: > 0, Suffixes.Length: > 0 } additions)
        {
            return additions.AddTo(Open(additions.Name, fab, typed));
        }

        Dispatcher found = Rules.Find(name)
            ?? typed?.Find(name)?.ToDispatcher(name)
            ?? (IsRuleFile(name) ? TypedRule.Load(name).ToDispatcher(name) : FindPolicy(name)?.ToDispatcher(name))
            ?? throw Unknown(name, "rule, policy file", [.. RuleNames, .. typed?.Names ?? [], .. ShippedPolicies.Names], "dispatchers");
        try
        {
            // What does not fit is refused now, not after the warm-up.
            Simulator.CheckFit(fab, found);
            return found;
        }
        catch (InputException misfit)
        {
            throw new InputException(misfit.Field == "rule" ? misfit.Message : $"{name}: {misfit.Message}", "dispatchers");
        }
    }

    public static Policy OpenPolicy(string name) => IsRuleFile(name)
        ? throw new InputException($"{name} is a rule, not a policy. 'fabsched train --from' makes a policy of it.", "policy")
        : FindPolicy(name) ?? throw Unknown(name, "policy file", ShippedPolicies.Names, "policy");

    private static bool IsRuleFile(string name) => name.EndsWith(TypedRule.FileExtension, StringComparison.OrdinalIgnoreCase);

    private static Policy? FindPolicy(string name) =>
        !File.Exists(name) && ShippedPolicies.Find(name) is { } shipped ? shipped : Path.Exists(name) ? Policy.Load(name) : null;

    private static InputException Unknown(string name, string kinds, IReadOnlyList<string> known, string field)
    {
        string hint = Spelling.Suggestion(name, known) is { Length: > 0 } near
            ? near
            : $". The known names are {string.Join(", ", known)}.";
        return new($"There is no {kinds} or shipped policy '{name}'{hint}", field);
    }
}
