using System.CommandLine;
using System.Text.Json;
using FabSched.Cli.Terminal;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Live;
using FabSched.Simulation.Problems;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Reports;
using static FabSched.Cli.Commands.SharedOptions;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched request FAB</c>.</summary>
internal sealed class RequestCommand
{
    private static readonly JsonSerializerOptions Indented = new(StrictJson.Options) { WriteIndented = true };

    private readonly Argument<string> fab = Fab();
    private readonly SimulationOptions simulation = new();
    private readonly DispatcherOptions dispatcher = DispatcherOptions.One(Rules.Own.Name);
    private readonly Option<long> seed = Value("--seed", "N", "The rollout's seed, as in trace.", 0L);
    private readonly Option<string> output = Out("DIR", "Write lots.csv and tools.csv here instead.", required: false);
    private readonly Option<double?> days = new("--days")
    {
        HelpName = "DAYS",
        Description = "The state this far into the rollout. By default, the decision of its first day with the most lots to choose from.",
        CustomParser = result => Parse<double>("--days", result),
    };

    public static Command Create()
    {
        RequestCommand self = new();
        ExampleCommand command = new(
            "request",
            "Print the live state of a simulated fab, to dispatch or forecast from, or to copy from.",
            "fabsched request demo > request.json",
            "fabsched request demo --dispatcher odd --seed 3 --days 10 --out state")
        {
            self.fab, self.seed, self.days, self.output,
        };
        command.AddRange(self.simulation.All);
        command.AddRange(self.dispatcher.All);
        command.SetAction(self.RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult line, CancellationToken cancellation)
    {
        EvaluationSettings settings = (simulation.Read(line) with { FirstSeed = line.GetValue(seed), Days = 1 }).Validate();
        Fab opened = EvaluationSteps.SimulatedFab(FabInput.Open(line.GetRequiredValue(fab)), settings);
        Dispatcher chosen = dispatcher.OpenOne(line, opened);
        string? folder = line.GetValue(output) is { } path ? OutputPaths.RequireFolder(path) : null;

        Simulator simulator = new(opened, settings.ToModel());
        simulator.Restore(EvaluationSteps.WarmUp(opened, settings, 0, cancellation), chosen, settings.FirstSeed);
        simulator.Settle(settings.Settle, cancellation);
        simulator.Run(line.GetValue(days) ?? 0, cancellation);
        StateDocument state = line.GetValue(days) is null
            ? StateWriter.BusiestDecision(simulator)
            : new StateWriter(simulator.Engine, inWholeSeconds: true).Write();

        if (folder is null)
        {
            Output.Json(JsonSerializer.SerializeToUtf8Bytes(state, Indented));
            return;
        }

        new FolderStore(folder).WriteTogether(StateCsv.Files(state));
        Output.Line(
            $"Wrote {Phrase.Count(state.Lots.Count, "lot")} and {Phrase.Count(state.Tools!.Count, "tool")} to {line.GetValue(output)}.");
    }
}
