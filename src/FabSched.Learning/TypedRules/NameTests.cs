using System.IO.Enumeration;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Problems;

namespace FabSched.Learning.TypedRules;

/// <summary>A rule's tests on names, answered once for one fab.</summary>
internal sealed class NameTests
{
    /// <summary>By test, and then by tool group or by lot type.</summary>
    private readonly bool[][] answers;

    /// <exception cref="InputException">A test matches nothing in the fab, which is most likely a typo.</exception>
    public NameTests(RuleText rule, IReadOnlyList<NameTest> tests, Fab fab) => answers = [.. tests.Select(test => Answer(rule, test, fab))];

    public static bool IsOnTool(NameKind kind) => kind is NameKind.Area or NameKind.ToolGroup;

    public bool Passes(int test, int groupOrLotType) => answers[test][groupOrLotType];

    private static bool[] Answer(RuleText rule, NameTest test, Fab fab)
    {
        string[] names = [.. NamesOf(test.Kind, fab.Definition)];
        bool[] matches = [.. names.Select(name => name == test.Pattern || FileSystemName.MatchesSimpleExpression(test.Pattern, name))];
        string advice = Spelling.Suggestion(test.Pattern, names) is { Length: > 0 } near ? near : ". 'fabsched check' lists its names";
        return matches.Contains(true)
            ? matches
            : throw rule.Fault(test.At, $"{fab.Name} has no {RuleResolver.NameOf(test.Kind)} {Spelling.Quote(test.Pattern)}{advice}");
    }

    private static IEnumerable<string> NamesOf(NameKind kind, FabDefinition fab) => kind switch
    {
        NameKind.Area => fab.ToolGroups.Select(group => group.Area),
        NameKind.ToolGroup => fab.ToolGroups.Select(group => group.Name),
        NameKind.Product => fab.LotTypes.Select(type => fab.Products[type.Product].Name),
        _ => fab.LotTypes.Select(type => type.Name),
    };
}
