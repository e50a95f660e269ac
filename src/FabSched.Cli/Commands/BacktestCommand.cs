using System.CommandLine;
using FabSched.Cli.Terminal;
using FabSched.History.Backtests;
using FabSched.History.Records;
using FabSched.Simulation;
using FabSched.Studies.Reports;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched backtest FAB HISTORY</c>.</summary>
internal static class BacktestCommand
{
    private static readonly Flag[] Flags =
    [
        Flag.Of<string>(
            "from", "TIME", "The first forecast. By default, where the fab's fit ends, or else a third of the way through the history."),
        Flag.Of<double>("every", "DAYS", "The days between forecasts."),
        Flag.Of<double>("days", "DAYS", "How far each forecast looks."),
        Flag.Of<int>("seeds", "N", "How many futures each forecast simulates."),
        Flag.FirstSeed, .. Flag.Model,
    ];

    public static Command Create()
    {
        Argument<string> fab = SharedOptions.Fab(), history = new("HISTORY") { Description = HistoryOptions.Description };
        (HistoryOptions reading, DispatcherOptions dispatcher) = (new(), DispatcherOptions.One(Rules.Own.Name));
        (SettingOptions<BacktestSettings> options, StudyOptions study) = (new(Flags), new(BacktestReport.JsonFile));
        ExampleCommand command = new(
            "backtest",
            "Test the forecasts: forecast from past dates of a history, and compare with what really happened.",
            "fabsched backtest runs/fit/fab history.zip --from 2026-03-01 --out runs/backtest")
        { fab, history };
        command.AddRange([.. options.All, .. reading.All, .. dispatcher.All, .. study.All]);
        command.SetAction(async (line, cancellation) =>
        {
            BacktestSettings settings = options.Read(line).Validate();
            Fab opened = FabInput.Open(line.GetRequiredValue(fab));
            Dispatcher chosen = dispatcher.OpenOne(line, opened);
            FabHistory read = await reading.ReadForAsync(opened, line, line.GetRequiredValue(history), cancellation);
            BacktestSteps steps = new(opened, read, chosen, settings);
            await study.RunAsync(
                line, stages => new BacktestReport(steps.Run(stages)) { Tested = Glossary.OfTested(chosen) }, Print, cancellation);
        });
        return command;
    }

    private static void Print(BacktestReport report)
    {
        Output.Line($"{report.Protocol()}\n");
        Output.Table(report.Forecasts());
        Output.Table(report.Products());
        if (report.Backtest.HasDrifted)
        {
            Output.Table(ContrastTables.LargestGaps(report.Backtest.ToolGroups));
        }

        Output.Line(report.Backtest.Summary);
    }
}
