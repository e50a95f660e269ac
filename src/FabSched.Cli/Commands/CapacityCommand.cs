using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using FabSched.Cli.Terminal;
using FabSched.Simulation;
using FabSched.Simulation.Capacities;
using FabSched.Studies.Reports;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched capacity FAB</c>.</summary>
internal static class CapacityCommand
{
    private static readonly Flag[] Flags =
    [
        new("loads",
            "Factors on today's starts. [default: 0.8, 0.9, 0.95, and four up to the planned limit]",
            name => new Option<double[]>(name) { HelpName = "A,B,…", CustomParser = Factors }),
        Flag.Of<double>("days", "DAYS", "The days that are counted in each rollout."),
        Flag.Of<int>("seeds", "N", "Rollouts for each point and each added tool."),
        .. Flag.Precision, Flag.FirstSeed, Flag.Snapshots, .. Flag.Simulation,
    ];

    public static Command Create()
    {
        Argument<string> fab = SharedOptions.Fab();
        DispatcherOptions dispatchers = DispatcherOptions.Several("own,odd", "Name today's dispatcher first.");
        SettingOptions<CapacitySettings> options = new(Flags);
        StudyOptions study = new(CapacityReport.JsonFile);
        ExampleCommand command = new(
            "capacity",
            "Show cycle time against starts, the starts that each dispatcher allows, and which tool, qualification or reticle to add.",
            "fabsched capacity demo --dispatchers own,odd --out runs/capacity")
        { fab };
        command.AddRange([.. dispatchers.All, .. options.All, .. study.All]);
        command.SetAction((line, cancellation) =>
        {
            CapacitySettings settings = options.Read(line).Validate();
            Fab opened = FabInput.Open(line.GetRequiredValue(fab));
            Dispatcher[] contenders = dispatchers.OpenAll(line, opened);
            CapacitySteps steps = new(opened, contenders, settings);
            IEnumerable<Term> tested = contenders.SelectMany(contender => Glossary.OfTested(contender));
            return study.RunAsync(line, stages => new CapacityReport(steps.Run(stages)) { Tested = tested }, Print, cancellation);
        });
        return command;
    }

    private static double[] Factors(ArgumentResult result) => [.. SharedOptions.List(result.Tokens[^1].Value).Select(text =>
    {
        if (!double.TryParse(text, CultureInfo.InvariantCulture, out double factor) || !double.IsFinite(factor))
        {
            result.AddError($"--loads must be numbers such as 0.9,1.05, not '{text}'.");
        }
        return factor;
    })];

    private static void Print(CapacityReport report)
    {
        Output.Line($"{report.Protocol()}\n");
        Output.Table(report.Curves());
        Output.Table(report.Sustained());
        Output.Table(report.AddedTools());
        if (report.Upgrades() is { Rows.Count: > 0 } upgrades)
        {
            Output.Table(upgrades);
        }

        Output.Line(report.Summary);
    }
}
