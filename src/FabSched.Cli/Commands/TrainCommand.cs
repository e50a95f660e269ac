using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using FabSched.Cli.Terminal;
using FabSched.Learning.Formats;
using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Simulation.Documents;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Dispatchers;
using FabSched.Studies.Reports;
using FabSched.Studies.Stages;
using FabSched.Studies.Training;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched train FAB --out DIR</c>.</summary>
internal sealed class TrainCommand
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    private readonly Argument<string> fab = SharedOptions.Fab();
    private readonly TrainingOptions training = new();
    private readonly Option<string[]> rule = DispatcherOptions.Rule();
    private readonly Option<int> threads = SharedOptions.Threads();
    private readonly Option<bool> json = SharedOptions.Json();
    private readonly Option<string> output = SharedOptions.Out("DIR", "For policy.json and the report. A stopped training resumes.");

    public static Command Create()
    {
        TrainCommand self = new();
        ExampleCommand command = new(
            "train",
            "Train a policy, then compare it with the rules on seeds that it did not train on.",
            "fabsched train demo --out runs/demo",
            "fabsched train demo --out runs/formula --architecture linear --queue-time-weight 2",
            "fabsched train demo --out runs/robust --from runs/demo/policy.json --also starts=0.9 --also starts=1.03",
            "fabsched train smt2020-hvlm --out runs/paper --preset paper --population 32")
        {
            self.fab, self.output,
        };
        command.AddRange([.. self.training.All, self.rule, self.threads, self.json]);
        command.SetAction(self.RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult line, CancellationToken cancellation)
    {
        string folder = line.GetRequiredValue(output);
        JsonObject given = training.Read(line);
        NamedRules typed = new(line.GetValue(rule));
        if (typed.Names.LastOrDefault() is { } defined)
        {
            given.TryAdd("from", defined);
        }

        TrainingDefinition? begun = await LocalTraining.BegunWithAsync(folder);
        TrainingSettings settings = TrainingSettings.Resolve(given, begun?.Settings);
        TrainingInputs inputs = Open(line.GetRequiredValue(fab), settings, begun, typed);
        OutputPaths.RequireFolder(folder);
        if (Differences.Between(settings, TrainingSettings.Resolve(given)).ToArray() is [_, ..] kept)
        {
            Output.Note($"The folder's training keeps the settings that it began with: {string.Join("; ", kept)}.");
        }

        FinishedTraining finished;
        try
        {
            finished = await ProgressDisplay.RunAsync(display => LocalTraining.RunAsync(
                inputs, settings, folder, line.GetValue(threads), progress => Show(display, settings, progress), cancellation));
        }
        catch (OperationCanceledException)
        {
            Output.Note("Run the same command again to resume.");
            throw;
        }

        if (line.GetValue(json))
        {
            Output.Json(ToJson(settings, finished));
        }
        else
        {
            if (LinearFormula.Of(finished.Policy) is { } formula)
            {
                Output.Line($"{formula}\n");
            }
            Comparing.Print(finished.Evaluation);
        }
        Output.Warnings(finished.Evaluation.Warnings);
        string paths = $"Policy: {Path.Combine(folder, StoredTraining.PolicyFile)}. Report: {Path.Combine(folder, Report.HtmlFile)}";
        Output.Note(finished.WasFinished ? $"This training was finished already. {paths}" : paths);
    }

    private static TrainingInputs Open(string fab, TrainingSettings settings, TrainingDefinition? begun, NamedRules typed)
    {
        Fab opened = FabInput.Open(fab);
        TrainingInputs inputs = new()
        {
            Fab = opened,
            OtherFabs = TrainingDefinition.OtherFabNames(settings).ToDictionary(name => name, FabInput.Open),
            From = settings.From is not { } from ? null
                : (from == begun?.Settings.From && !typed.Names.Any() ? begun.OpenFrom() : null)
                    ?? DispatcherLocator.Open(from, opened, typed),
        };

        // Check the fabs now, so that bad input leaves no folder behind.
        _ = inputs.SimulatedFabs(settings);
        return inputs;
    }

    private static void Show(ProgressDisplay display, TrainingSettings settings, TrainingProgress progress)
    {
        switch (progress.Stage)
        {
            case StageKind.Preparing:
                // These tasks differ too much in length to estimate the time left.
                display.Report("Warming up and learning a starting policy", 0, 1);
                break;
            case StageKind.Evolving:
                string generation = $"generation {Math.Min(progress.Generation + 1, settings.Generations)} of {settings.Generations}";
                display.Report("Training", progress.Done, progress.Total, generation);
                break;
            default:
                display.Report("Evaluating", progress.Done, progress.Total, $"{progress.Done} of {progress.Total} rollouts");
                break;
        }
    }

    /// <summary>The evaluation's document, with the training's settings, curve and formula added.</summary>
    private static byte[] ToJson(TrainingSettings settings, FinishedTraining finished)
    {
        JsonNode document = JsonNode.Parse(finished.Evaluation.ToJson())!;
        document["training"] = settings.ToJson();
        document["curve"] = JsonSerializer.SerializeToNode(finished.Curve, StrictJson.Options);
        document["formula"] = LinearFormula.Of(finished.Policy);
        return JsonSerializer.SerializeToUtf8Bytes(document, Indented);
    }
}
