using System.CommandLine;
using FabSched.Cli.Terminal;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Dispatchers;
using FabSched.Studies.Traces;
using static FabSched.Cli.Commands.SharedOptions;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched trace FAB --out DIR</c>.</summary>
internal sealed class TraceCommand
{
    private const string Unfinished = ".partial";

    private readonly Argument<string> fab = Fab();
    private readonly SimulationOptions simulation = new();
    private readonly Option<string> dispatcher = Value("--dispatcher", "NAME", "A rule, policy file or shipped policy.", Rules.Own.Name);
    private readonly Option<double> days = Value("--days", "DAYS", "The length of the rollout.", 7.0);
    private readonly Option<long> seed = Value("--seed", "N", "The rollout's seed, as in evaluate.", 0L);
    private readonly Option<string> output = Out("DIR", $"Write {RolloutTrace.CsvFile} and {RolloutTrace.TimelineFile} here.");

    public static Command Create()
    {
        TraceCommand self = new();
        ExampleCommand command = new(
            "trace",
            "Write every operation of one rollout, as CSV and as a timeline for Perfetto.",
            "fabsched trace demo --dispatcher odd --days 7 --out runs/trace")
        {
            self.fab, self.output, self.dispatcher, self.days, self.seed,
        };
        command.AddRange(self.simulation.All);
        command.SetAction(self.RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult line, CancellationToken cancellation)
    {
        EvaluationSettings settings =
            (simulation.Read(line) with { Days = line.GetValue(days), FirstSeed = line.GetValue(seed) }).Validate();
        Fab opened = EvaluationSteps.SimulatedFab(FabInput.Open(line.GetRequiredValue(fab)), settings);
        Dispatcher chosen = DispatcherLocator.Open(line.GetRequiredValue(dispatcher), opened);
        string folder = line.GetRequiredValue(output);
        OutputPaths.RequireFolder(folder);
        string csv = Path.Combine(folder, RolloutTrace.CsvFile), timeline = Path.Combine(folder, RolloutTrace.TimelineFile);

        try
        {
            long count = await ProgressDisplay.RunAsync(progress =>
            {
                progress.Report("Warming up", 0, 1);
                Simulator simulator = new(opened, settings.ToModel());
                simulator.Restore(EvaluationSteps.WarmUp(opened, settings, 0, cancellation), chosen, settings.FirstSeed);
                using FileStream rows = File.Create(csv + Unfinished), events = File.Create(timeline + Unfinished);
                return Task.FromResult(RolloutTrace.Write(
                    simulator, settings.Days, rows, events, day => progress.Report("Tracing", day, settings.Days), cancellation));
            });
            File.Move(csv + Unfinished, csv, overwrite: true);
            File.Move(timeline + Unfinished, timeline, overwrite: true);
            Output.Line($"Wrote {count:N0} operations to {csv} and {timeline}. Open the second at ui.perfetto.dev.");
        }
        finally
        {
            File.Delete(csv + Unfinished);
            File.Delete(timeline + Unfinished);
        }
    }
}
