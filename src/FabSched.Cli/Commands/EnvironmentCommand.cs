using System.CommandLine;
using System.IO.Enumeration;
using FabSched.Cli.Terminal;
using FabSched.Learning.Agents;
using FabSched.Learning.Features;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Problems;
using static FabSched.Cli.Commands.SharedOptions;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched environment FAB</c>: the other end of the Python package's <c>FabEnv</c>.</summary>
internal sealed class EnvironmentCommand
{
    private const int MostSlots = 1_024;

    private readonly Argument<string> fab = Fab();
    private readonly DispatcherOptions dispatcher = DispatcherOptions.One(Rules.Odd.Name);
    private readonly SettingOptions<EvaluationSettings> options =
        new([Flag.Of<double>("days", "DAYS", "The length of an episode."), Flag.Snapshots, .. Flag.Cost, .. Flag.Simulation]);

    private readonly Option<int> slots = Value("--slots", "N", "The most lots that the agent sees at once.", 32);

    private readonly Option<string[]> groups = new("--group")
    {
        HelpName = "NAME",
        Description = "A tool group in which the agent decides. * stands for any letters. Repeatable. [default: all]",
    };

    private readonly Option<string> features =
        new("--features") { HelpName = "A,B,…", Description = "What the agent sees of a lot. [default: all]" };

    public static Command Create()
    {
        EnvironmentCommand self = new();
        ExampleCommand command = new(
            "environment",
            "Let another program choose lots, over standard input and output. The Python package runs this.",
            "fabsched environment demo --dispatcher odd --days 60 --group Implanter")
        {
            self.fab, self.groups, self.slots, self.features,
        };
        command.AddRange([.. self.dispatcher.All, .. self.options.All]);
        command.SetAction((line, cancellation) => Task.Run(() => self.Run(line, cancellation), cancellation).WaitAsync(cancellation));
        return command;
    }

    private static bool[] GroupsOf(string[] patterns, string[] names)
    {
        foreach (string pattern in patterns.Where(pattern => !names.Any(name => Matches(pattern, name))))
        {
            throw new InputException($"There is no tool group {Spelling.Quote(pattern)}{Advice(pattern, names)}", "group");
        }

        return [.. names.Select(name => patterns is [] || patterns.Any(pattern => Matches(pattern, name)))];

        static bool Matches(string pattern, string name) => pattern == name || FileSystemName.MatchesSimpleExpression(pattern, name);
    }

    private static FeatureSet FeaturesOf(string[] names)
    {
        foreach (string name in names.Except(FeatureSet.All.Names))
        {
            throw new InputException($"There is no feature {Spelling.Quote(name)}{Advice(name, FeatureSet.All.Names)}", "features");
        }

        return names is [] ? FeatureSet.All : FeatureSet.Named(names.Distinct());
    }

    private static string Advice(string written, IEnumerable<string> names) =>
        Spelling.Suggestion(written, names) is { Length: > 0 } near ? near : ".";

    private void Run(ParseResult line, CancellationToken cancellation)
    {
        EvaluationSettings given = options.Read(line), settings = given with { Seeds = Math.Clamp(given.Snapshots, 1, 1_000) };
        Fab opened = EvaluationSteps.SimulatedFab(FabInput.Open(line.GetRequiredValue(fab)), settings.Validate());
        string[] names = [.. opened.Definition.ToolGroups.Select(group => group.Name)];
        AgentTask task = new(
            dispatcher.OpenOne(line, opened),
            GroupsOf(line.GetValue(groups) ?? [], names),
            line.GetValue(slots) is >= 2 and <= MostSlots and int count
                ? count
                : throw StrictJson.Fault("slots", $"must be from 2 to {MostSlots}, not {line.GetValue(slots)}"),
            FeaturesOf(List(line.GetValue(features) ?? "")));

        using Stream input = Console.OpenStandardInput(), output = Console.OpenStandardOutput();
        new AgentPipe(input, output).Serve(new(opened, settings, task), task, names, cancellation);
    }
}
