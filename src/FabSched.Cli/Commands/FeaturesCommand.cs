using System.CommandLine;
using System.Text.Json;
using FabSched.Cli.Terminal;
using FabSched.Learning.TypedRules;
using FabSched.Studies.Reports;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched features</c>.</summary>
internal static class FeaturesCommand
{
    private static readonly JsonSerializerOptions Indented = new(JsonSerializerDefaults.Web) { WriteIndented = true, NewLine = "\n" };

    public static Command Create()
    {
        Option<bool> json = SharedOptions.Json();
        const string Description = "List what a typed rule, a policy or an agent can read, with units and meanings.";
        ExampleCommand features = new("features", Description, "fabsched features") { json };
        features.SetAction(line =>
        {
            if (line.GetValue(json))
            {
                Output.Json(JsonSerializer.SerializeToUtf8Bytes(Vocabulary.Features, Indented));
            }
            else
            {
                Print();
            }
        });
        return features;
    }

    private static void Print()
    {
        foreach (IGrouping<string, RuleFeature> decision in Vocabulary.Features.GroupBy(feature => feature.Decision))
        {
            TextTable table = new($"Features of {decision.Key}", "Name", "Unit", "Meaning") { LabelColumns = 3 };
            foreach (RuleFeature feature in decision)
            {
                table.Add(feature.Name, feature.Unit, feature.Meaning);
            }
            Output.Table(table);
        }

        Output.Line($"Functions: {string.Join(", ", Arithmetic.Functions.Keys)}. Operators: + - * / < <= > >= == != and or not.");
        Output.Line($"Units: {string.Join(", ", Units.Seconds.Keys.Where(unit => !unit.EndsWith('s')))}.");
        Output.Line($"Tests: {string.Join(", ", Enum.GetValues<NameKind>().Select(RuleResolver.NameOf))}, as in area == \"Litho*\".");
    }
}
