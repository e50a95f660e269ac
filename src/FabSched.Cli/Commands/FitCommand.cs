using System.CommandLine;
using FabSched.Cli.Terminal;
using FabSched.History;
using FabSched.History.Records;
using FabSched.History.Writing;
using FabSched.Simulation;
using FabSched.Simulation.Clocks;
using FabSched.Studies.Fits;
using FabSched.Studies.Reports;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched fit HISTORY --out DIR</c>.</summary>
internal sealed class FitCommand
{
    private readonly Argument<string> history = new("HISTORY") { Description = HistoryOptions.Description };
    private readonly HistoryOptions reading = new();
    private readonly Option<int> threads = SharedOptions.Threads();
    private readonly Option<bool> json = SharedOptions.Json();

    private readonly Option<string> output =
        SharedOptions.Out("DIR", "Write fab, state, fit.json and the report here. Your corrections to an earlier DIR/fab are kept.");

    private readonly Option<string> until =
        new("--until") { HelpName = "TIME", Description = "Use only what was known at this time. By default, the whole history." };

    public static Command Create()
    {
        FitCommand self = new();
        ExampleCommand command = new(
            "fit",
            "Build a fab and today's live state from a lot history, and check the model against it.",
            "fabsched fit history.zip --zone Asia/Taipei --out runs/fit")
        {
            self.history, self.output, self.until,
        };
        command.AddRange([.. self.reading.All, self.threads, self.json]);
        command.SetAction(self.RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult line, CancellationToken cancellation)
    {
        Stamp? last = HistoryOptions.Time(line, until);
        string path = line.GetRequiredValue(output);
        FitFolder folder = new(OutputPaths.RequireFolder(path));
        EarlierFit? earlier = folder.Earlier();
        FitReport report = await ProgressDisplay.RunAsync(progress =>
        {
            FabHistory read = reading.Read(line, line.GetRequiredValue(history), progress, cancellation);
            FitOptions options = new(FitReport.FabFolderName, earlier)
            {
                Threads = line.GetValue(threads),
                Progress = share => progress.Report("Fitting", share, 1),
                Cancellation = cancellation,
            };
            return Task.FromResult(FitSteps.Fit(
                last is { } time ? Until(read, time) : read, options, (done, all) => progress.Report("Replaying the history", done, all)));
        });
        folder.Write(report, earlier);
        if (line.GetValue(json))
        {
            Output.Json(report.ToJson());
        }
        else
        {
            Print(report.Result);
        }

        Output.Warnings(report.Result.Warnings);
        Output.Note($"Report: {Path.Combine(path, Report.HtmlFile)}");
        (string fab, string state) = (Path.Combine(path, FitReport.FabFolderName), Path.Combine(path, FitReport.StateFolderName));
        Output.Note($"Next: fabsched forecast {fab} --state {state}");
    }

    private static FabHistory Until(FabHistory read, Stamp time) => Clock.Seconds(time.In(read.Zone)) is var seconds && seconds > read.Begin
        ? read.Until(seconds)
        : throw new InputException($"--until must be after the history begins, at {read.Show(read.Begin)}.", "until");

    private static void Print(FitResult result)
    {
        if (result.History.LeftOut.Count > 0)
        {
            Output.Table(ContrastTables.LeftOut(result.History.LeftOut));
        }

        if (result.History.Corrections.Count > 0)
        {
            Output.Table(FitPage.Corrections(result.History));
        }

        if (result.Replay is { } replay)
        {
            ReplayOptions.Print(new(replay));
        }

        Output.Line(result.Summary);
    }
}
