using System.CommandLine;
using FabSched.Cli.Terminal;
using FabSched.Simulation.Stages;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Reports;

namespace FabSched.Cli.Commands;

/// <summary>What the command of every study shares: it runs on threads with progress, prints tables or JSON, and writes a report.</summary>
internal sealed class StudyOptions(string resultFile, bool needsOut = false)
{
    private readonly Option<bool> json = SharedOptions.Json();
    private readonly Option<string> output = SharedOptions.Out("DIR", $"Write the report, {resultFile} and CSV files here.", needsOut);

    public Option<int> Threads { get; } = SharedOptions.Threads();

    public IEnumerable<Option> All => [Threads, json, output];

    public bool WritesReport(ParseResult line) => line.GetValue(output) is not null;

    public async Task RunAsync<TReport>(ParseResult line, Func<IStages, TReport> study, Action<TReport> print, CancellationToken stop)
        where TReport : IReport
    {
        string? folder = line.GetValue(output) is { } path ? OutputPaths.RequireFolder(path) : null;
        TReport report = await ProgressDisplay.RunAsync("", study, line.GetValue(Threads), stop);
        if (line.GetValue(json))
        {
            Output.Json(report.ToJson());
        }
        else
        {
            print(report);
        }

        Output.Warnings(report.Warnings);
        if (folder is not null)
        {
            FolderStore store = new(folder);
            (string Name, byte[] Content)[] files = [.. report.Files()];
            store.WriteTogether(files);
            await Task.WhenAll(report.OptionalFiles.Except(files.Select(file => file.Name)).Select(store.DeleteAsync));
            Output.Note($"Report: {Path.Combine(line.GetValue(output)!, Report.HtmlFile)}");
        }
    }
}
