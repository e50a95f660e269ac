using System.CommandLine;
using FabSched.Cli.Terminal;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Problems;
using FabSched.Studies.Traces;
using static FabSched.Cli.Commands.SharedOptions;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched trace FAB --out DIR</c>.</summary>
internal sealed class TraceCommand
{
    private const string Unfinished = ".partial";

    private readonly Argument<string> fab = Fab();
    private readonly SimulationOptions simulation = new();
    private readonly DispatcherOptions dispatcher = DispatcherOptions.One(Rules.Own.Name);
    private readonly Option<double> days = Value("--days", "DAYS", "The length of the rollout.", 7.0);
    private readonly Option<long> seed = Value("--seed", "N", "The rollout's seed, as in evaluate.", 0L);
    private readonly Option<string> output = Out("DIR", $"Write {string.Join(", ", RolloutTrace.Files)} here.");

    private readonly Option<bool> history =
        new("--history") { Description = "Also write DIR/history, with only what an MES would know. The command fit reads it." };

    public static Command Create()
    {
        TraceCommand self = new();
        ExampleCommand command = new(
            "trace",
            "Write every operation of one rollout, as CSV and as a timeline for Perfetto.",
            "fabsched trace demo --dispatcher odd --days 7 --out runs/trace")
        {
            self.fab, self.output, self.days, self.seed, self.history,
        };
        command.AddRange([.. self.dispatcher.All, .. self.simulation.All]);
        command.SetAction(self.RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult line, CancellationToken cancellation)
    {
        EvaluationSettings settings =
            (simulation.Read(line) with { Days = line.GetValue(days), FirstSeed = line.GetValue(seed) }).Validate();
        Fab opened = EvaluationSteps.SimulatedFab(FabInput.Open(line.GetRequiredValue(fab)), settings);
        Dispatcher chosen = dispatcher.OpenOne(line, opened);
        string folder = line.GetRequiredValue(output);
        OutputPaths.RequireFolder(folder);
        bool withHistory = line.GetValue(history);
        if (withHistory)
        {
            OutputPaths.RequireFolder(Path.Combine(folder, HistoryTrace.Folder));
        }

        string[] files = [.. RolloutTrace.Files, .. withHistory ? HistoryTrace.Files : []];
        string Partial(string file) => Path.Combine(folder, file + Unfinished);

        try
        {
            long count = await ProgressDisplay.RunAsync(progress =>
            {
                progress.Report("Warming up", 0, 1);
                Simulator simulator = new(opened, settings.ToModel());
                simulator.Restore(EvaluationSteps.WarmUp(opened, settings, 0, cancellation), chosen, settings.FirstSeed);
                simulator.Settle(settings.Settle, cancellation);
                return Task.FromResult(RolloutTrace.Write(
                    simulator,
                    settings.Days,
                    file => File.Create(Partial(file)),
                    withHistory,
                    day => progress.Report("Tracing", day, settings.Days),
                    cancellation));
            });
            foreach (string file in files)
            {
                File.Move(Partial(file), Path.Combine(folder, file), overwrite: true);
            }
            Output.Line($"Wrote {Phrase.Count(count, "operation")} to {folder}: {string.Join(", ", files)}. "
                + $"Open {RolloutTrace.TimelineFile} at ui.perfetto.dev.");
        }
        finally
        {
            foreach (string file in files)
            {
                File.Delete(Partial(file));
            }
        }
    }
}
