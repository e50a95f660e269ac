using System.CommandLine;
using FabSched.Cli.Terminal;
using FabSched.History.Records;
using FabSched.History.Replays;
using FabSched.Simulation;
using FabSched.Studies.Reports;

namespace FabSched.Cli.Commands;

/// <summary>The part of <c>validate</c> that replays a history: <c>fabsched validate FAB --history HISTORY</c>.</summary>
internal sealed class ReplayOptions
{
    private readonly HistoryOptions reading = new();
    private readonly DispatcherOptions dispatcher = DispatcherOptions.One(Rules.Own.Name);
    private readonly SettingOptions<ReplaySettings> options = new([Flag.FirstSeed, .. Flag.Model]);

    public StudyOptions Study { get; } = new(ReplayReport.JsonFile);

    public Option<string> History { get; } = new("--history")
    {
        HelpName = "HISTORY",
        Description =
            $"Replay this history's starts in the model, and compare. {HistoryOptions.Description} The options below are for this.",
    };

    public IEnumerable<Option> All => [History, .. reading.All, .. dispatcher.All, .. options.All, .. Study.All.Except([Study.Threads])];

    public static void Print(ReplayReport report)
    {
        Output.Line($"{report.Protocol()}\n");
        Output.Table(report.Products());
        Output.Table(ContrastTables.LargestGaps(report.Replay.ToolGroups));
        Output.Table(report.Checks());
    }

    /// <summary>Runs the replay. It exits with a failure code if the model is graded poor.</summary>
    public async Task<int> RunAsync(ParseResult line, string path, int? seeds, CancellationToken cancellation)
    {
        ReplaySettings given = options.Read(line), settings = (given with { Seeds = seeds ?? given.Seeds }).Validate();
        Fab fab = FabInput.Open(path);
        Dispatcher chosen = dispatcher.OpenOne(line, fab);
        FabHistory history = await reading.ReadForAsync(fab, line, line.GetRequiredValue(History), cancellation);
        Replay replay = null!;
        await Study.RunAsync(
            line,
            stages =>
            {
                replay = new ReplaySteps(fab, history, chosen, settings).Run(stages);
                return new ReplayReport(replay with { Warnings = [.. history.Warnings, .. replay.Warnings] });
            },
            report =>
            {
                Print(report);
                Output.Line(replay.Summary);
            },
            cancellation);
        return replay.Trust == Trust.Poor ? CommandRunner.Failure : CommandRunner.Success;
    }
}
