using System.CommandLine;
using System.Text.Json;
using FabSched.Cli.Terminal;
using FabSched.Serving;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Documents;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched request FAB</c>.</summary>
internal static class RequestCommand
{
    private static readonly JsonSerializerOptions Indented = new(StrictJson.Options) { WriteIndented = true };

    public static Command Create()
    {
        Argument<string> fab = SharedOptions.Fab();
        SimulationOptions simulation = new();
        const string Description = "Print a dispatch request for a simulated moment of a fab, to try or to copy from.";
        ExampleCommand request = new("request", Description, "fabsched request demo > request.json") { fab };
        request.AddRange(simulation.All);
        request.SetAction((line, cancellation) =>
        {
            EvaluationSettings settings = simulation.Read(line).Validate();
            Fab opened = EvaluationSteps.SimulatedFab(FabInput.Open(line.GetRequiredValue(fab)), settings);
            Snapshot snapshot = EvaluationSteps.WarmUp(opened, settings, 0, cancellation);
            Output.Json(JsonSerializer.SerializeToUtf8Bytes(RequestWriter.BusiestDecision(snapshot), Indented));
            return Task.CompletedTask;
        });
        return request;
    }
}
