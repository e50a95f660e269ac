using System.CommandLine;
using System.Globalization;
using FabSched.Cli.Terminal;
using FabSched.Simulation;
using FabSched.Simulation.Capacities;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Reports;
using static FabSched.Cli.Commands.SharedOptions;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched capacity FAB</c>.</summary>
internal sealed class CapacityCommand
{
    private static readonly CapacitySettings Defaults = new();

    private readonly Argument<string> fab = Fab();
    private readonly DispatcherOptions dispatchers = DispatcherOptions.Several("own,odd", "The first stands for today.");
    private readonly SimulationOptions simulation = new(Defaults.Settle);
    private readonly Option<double> days = Value("--days", "DAYS", "The days that are counted in each rollout.", Defaults.Days);
    private readonly Option<int> seeds = Value("--seeds", "N", "Rollouts for each point and each added tool.", Defaults.Seeds);
    private readonly Option<long> firstSeed = Value("--first-seed", "N", "The first rollout's seed.", Defaults.FirstSeed);
    private readonly Option<int> snapshots = Value("--snapshots", "N", "Spread the seeds over this many warm-ups.", Defaults.Snapshots);
    private readonly Option<int> threads = Threads();
    private readonly Option<bool> json = Json();
    private readonly Option<string> output = Out("DIR", $"Write {CapacityReport.JsonFile} and the report here.", required: false);

    private readonly Option<string> loads = new("--loads")
    {
        HelpName = "A,B,…",
        Description = "Factors on today's starts. [default: 0.8, 0.9, 0.95, and four up to the planned limit]",
    };

    public static Command Create()
    {
        CapacityCommand self = new();
        ExampleCommand command = new(
            "capacity",
            "Show cycle time against starts, the starts that each dispatcher sustains, and what one more tool would save.",
            "fabsched capacity demo --dispatchers own,odd --out runs/capacity")
        {
            self.fab, self.loads, self.days, self.seeds, self.firstSeed, self.snapshots,
        };
        command.AddRange([.. self.dispatchers.All, .. self.simulation.All, self.threads, self.json, self.output]);
        command.SetAction(self.RunAsync);
        return command;
    }

    private static double Factor(string text) => double.TryParse(text, CultureInfo.InvariantCulture, out double factor)
        ? factor
        : throw new InputException($"--loads must be numbers such as 0.9,1.05, not '{text}'.", "loads");

    private static void Print(Capacity capacity)
    {
        CapacityReport report = new(capacity);
        Output.Line($"{report.Protocol()}\n");
        Output.Table(report.Curves());
        Output.Table(report.Sustained());
        Output.Table(report.AddedTools());
        Output.Line(capacity.Summary);
    }

    private async Task RunAsync(ParseResult line, CancellationToken cancellation)
    {
        CapacitySettings settings = ReadSettings(line).Validate();
        Fab opened = FabInput.Open(line.GetRequiredValue(fab));
        Dispatcher[] contenders = dispatchers.OpenAll(line, opened);
        string? folder = line.GetValue(output) is { } path ? OutputPaths.RequireFolder(path) : null;

        Capacity capacity = await ProgressDisplay.RunAsync(progress =>
        {
            progress.Report("Warming up", 0, 1);
            return Task.FromResult(Capacity.Run(opened, contenders, settings, line.GetValue(threads), Show, cancellation));

            void Show(int done, int all) => progress.Report("Simulating", done, all, $"{done} of {all} rollouts");
        });
        if (line.GetValue(json))
        {
            Output.Json(capacity.ToJson());
        }
        else
        {
            Print(capacity);
        }

        capacity.Warnings.ToList().ForEach(Output.Warning);
        if (folder is not null)
        {
            new FolderStore(folder).WriteTogether(new CapacityReport(capacity).Files());
            Output.Note($"Report: {Path.Combine(line.GetValue(output)!, Report.HtmlFile)}");
        }
    }

    private CapacitySettings ReadSettings(ParseResult line)
    {
        EvaluationSettings common = simulation.Read(line);
        return new()
        {
            Model = common.Model,
            QueueTimeFirst = common.QueueTimeFirst,
            MaintenanceWindow = common.MaintenanceWindow,
            Warmup = common.Warmup,
            WarmupSeed = common.WarmupSeed,
            Starts = common.Starts,
            Settle = common.Settle,
            Snapshots = line.GetValue(snapshots),
            Days = line.GetValue(days),
            Seeds = line.GetValue(seeds),
            FirstSeed = line.GetValue(firstSeed),
            Loads = line.GetValue(loads) is { } given ? [.. List(given).Select(Factor)] : null,
        };
    }
}
