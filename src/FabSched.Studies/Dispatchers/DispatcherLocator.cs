using FabSched.Learning;
using FabSched.Simulation;
using FabSched.Simulation.Problems;

namespace FabSched.Studies.Dispatchers;

/// <summary>Finds what a user means by a dispatcher: a rule's name, a policy file or a shipped policy's name, in that order.</summary>
internal static class DispatcherLocator
{
    public static IEnumerable<string> RuleNames => Rules.All.Append(Rules.Own).Select(rule => rule.Name);

    /// <summary>A policy is called what the user wrote, so that two files of one name stay apart.</summary>
    public static Dispatcher Open(string name, Fab fab)
    {
        if (Rules.Find(name) is { } rule)
        {
            return rule;
        }

        Policy policy = FindPolicy(name)
            ?? throw Unknown(name, "rule, policy file", [.. RuleNames, .. ShippedPolicies.Names], "dispatchers");
        try
        {
            // A policy that does not fit is refused now, not after the warm-up.
            _ = policy.AreaOfToolGroups(fab);
            return policy.ToDispatcher(name);
        }
        catch (InputException misfit)
        {
            throw new InputException($"{name}: {misfit.Message}", "dispatchers");
        }
    }

    public static Policy OpenPolicy(string name) => FindPolicy(name) ?? throw Unknown(name, "policy file", ShippedPolicies.Names, "policy");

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
