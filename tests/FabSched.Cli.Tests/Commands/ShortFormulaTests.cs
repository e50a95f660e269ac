using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using FabSched.Cli.Commands;
using FabSched.Learning.Features;
using FabSched.Simulation.Judging;

namespace FabSched.Cli.Tests.Commands;

public partial class ShortFormulaTests
{
    [Fact]
    public void Every_feature_has_a_definition()
    {
        IEnumerable<string> judged = Decision.All.SelectMany(decision => decision.Features).Select(feature => feature.Name);

        Assert.All(FeatureSet.All.Names.Concat(judged), name => Assert.Contains(
            FeatureDefinitions.Of([name]), line => Regex.IsMatch(line, $@"^# (\w+, )*{name}(, \w+)*: \S")));
    }

    /// <summary>This builds the formula again from its text, as a fab would, and holds that copy to the test cases.</summary>
    [Fact]
    public async Task A_short_formula_is_written_as_a_rule_and_can_be_built_elsewhere()
    {
        string[] allowed = ["operationSlack", "waiting", "stepTime", "nextQueue", "leastSetup"];
        using TempFolder folder = new();
        await File.WriteAllTextAsync(folder["config.json"], TinyTraining.Settings().ToJsonString(), TestContext.Current.CancellationToken);

        string[] limits = ["--terms", "3", "--only", string.Join(',', allowed)];
        (await Tool.RunAsync(["train", "demo", "--out", folder["out"], "--config", folder["config.json"], .. limits])).Succeeded();
        string shown = (await Tool.RunAsync("policy", "show", folder["out/policy.json"], "--cases", folder["cases.csv"])).Succeeded();
        await File.WriteAllTextAsync(folder["shown.rule"], shown, TestContext.Current.CancellationToken);
        string dispatchers = $"{folder["out/policy.json"]},{folder["out/policy.rule"]},{folder["shown.rule"]}";
        ToolResult compared = await Tool.RunAsync(
            "evaluate", "demo", "--dispatchers", dispatchers, "--warmup", "10", "--days", "5", "--seeds", "1", "--json");

        JsonArray results = JsonNode.Parse(compared.Succeeded())!["results"]!.AsArray();
        Assert.Single(results.Select(own => (double)own!["flowCost"]!["mean"]!).Distinct());
        Match[] terms = [.. Term().Matches(File.ReadAllText(folder["out/policy.rule"])).Cast<Match>()];
        Assert.Equal(3, terms.Select(term => term.Groups["name"].Value).Intersect(allowed).Count());
        Assert.All(terms, term => Assert.Matches($@"\n# (\w+, )*{term.Groups["name"].Value}(, \w+)*: ", shown));
        string[][] rows = [.. File.ReadAllLines(folder["cases.csv"]).Select(line => line.Split(','))];
        Assert.InRange(rows.Skip(1).DistinctBy(row => row[0]).Count(), 20, 50);
        Assert.All(rows.Skip(1).GroupBy(row => row[0]), lots => Assert.Equal(
            Enumerable.Range(1, lots.Count()).Select(place => $"{place}"), lots.OrderBy(Score).Select(lot => lot[^1])));

        double Score(string[] lot) => terms.Sum(term => Number(term.Groups["factor"].Value)
            * (Number(lot[Array.IndexOf(rows[0], term.Groups["name"].Value)]) + Number(term.Groups["shift"].Value)));

        static double Number(string text) => double.Parse(text.Replace(" ", ""), CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(@"(?<factor>[+-] \S+) \* \((?<name>\w+) (?<shift>[+-] [^)]+)\)")]
    private static partial Regex Term();
}
