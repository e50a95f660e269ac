using System.CommandLine;
using FabSched.Cli.Terminal;
using FabSched.Simulation;
using FabSched.Simulation.Forecasts;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Reports;
using static FabSched.Cli.Commands.SharedOptions;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched forecast FAB --state STATE</c>.</summary>
internal sealed class ForecastCommand
{
    private static readonly ForecastSettings Defaults = new();

    private readonly Argument<string> fab = Fab();
    private readonly StateOptions reading = new();
    private readonly Option<string> state =
        new("--state") { HelpName = "STATE", Description = StateOptions.Description + " By default, the fab's initial lots." };

    private readonly DispatcherOptions dispatcher = DispatcherOptions.One(Rules.Own.Name);
    private readonly Option<double> days = Value("--days", "DAYS", "The horizon.", Defaults.Days);
    private readonly Option<int> seeds = Value("--seeds", "N", "The number of futures.", Defaults.Seeds);
    private readonly Option<long> firstSeed = Value("--first-seed", "N", "The first future's seed.", Defaults.FirstSeed);
    private readonly Option<string> model =
        new("--model") { HelpName = "testbed|paper", Description = "The simulation model. By default, the state's." };

    private readonly Option<bool> queueTimeFirst =
        new("--queue-time-first") { Description = "Put lots inside a critical-queue-time window ahead of any priority." };

    private readonly Option<double?> window = StateOptions.MaintenanceWindow();
    private readonly Option<string[]> whatIf = WhatIf();
    private readonly Option<int> threads = Threads();
    private readonly Option<bool> json = Json();
    private readonly Option<string> output = Out("DIR", "Write the report, forecast.json and CSV files here.", required: false);

    public static Command Create()
    {
        ForecastCommand self = new();
        ExampleCommand command = new(
            "forecast",
            "Say when each lot will finish, what comes out each day and where lots will queue, from many futures of today's fab.",
            "fabsched forecast demo --state docs/examples/state-demo --days 14 --out runs/forecast",
            "fabsched forecast demo --state docs/examples/state-demo --days 14 --what-if priority:Lot_Logic_260=30",
            "fabsched request demo --days 3 | fabsched forecast demo --state - --dispatcher odd --json")
        {
            self.fab, self.state, self.days, self.seeds, self.firstSeed, self.model, self.queueTimeFirst, self.window, self.whatIf,
        };
        command.AddRange([.. self.reading.All, self.threads, self.json, self.output]);
        command.AddRange(self.dispatcher.All);
        command.SetAction(self.RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult line, CancellationToken cancellation)
    {
        ForecastSettings settings = ReadSettings(line).Validate();
        Fab opened = FabInput.Open(line.GetRequiredValue(fab));
        Dispatcher chosen = dispatcher.OpenOne(line, opened);
        ForecastSteps steps = line.GetValue(state) is { } path
            ? reading.Use(line, path, live => new ForecastSteps(opened, live.Document, chosen, settings))
            : new(opened, null, chosen, settings);
        string? folder = line.GetValue(output) is { } place ? OutputPaths.RequireFolder(place) : null;

        ParallelOptions parallel = new() { MaxDegreeOfParallelism = line.GetValue(threads), CancellationToken = cancellation };
        Forecast forecast = await ProgressDisplay.RunAsync(progress => Task.FromResult(
            steps.RunAll(parallel, (done, all) => progress.Report("Forecasting", done, all, $"{done} of {all} futures"))));

        if (line.GetValue(json))
        {
            Output.Json(forecast.ToJson());
        }
        else
        {
            Print(forecast);
        }
        Output.Warnings(forecast.Skipped, forecast.Warnings);

        if (folder is not null)
        {
            new FolderStore(folder).WriteTogether(ForecastReport.Files(forecast));
            Output.Note($"Report: {Path.Combine(line.GetValue(output)!, Report.HtmlFile)}");
        }
    }

    private ForecastSettings ReadSettings(ParseResult line) => new()
    {
        Days = line.GetValue(days),
        Seeds = line.GetValue(seeds),
        FirstSeed = line.GetValue(firstSeed),
        Model = line.GetValue(model),
        WhatIf = line.GetValue(whatIf) is [_, ..] scenarios ? scenarios : null,
        MaintenanceWindow = line.GetValue(window),
        QueueTimeFirst = line.GetResult(queueTimeFirst) is { Implicit: false } ? line.GetValue(queueTimeFirst) : null,
    };

    private static void Print(Forecast forecast)
    {
        ForecastTables tables = new(forecast);
        Output.Line($"{tables.Protocol()}\n\nAssumed:\n{string.Concat(forecast.Assumptions.Select(assumption => $"- {assumption}\n"))}");
        foreach (TextTable table in (TextTable[])[tables.Days(), tables.Queues(), tables.Maintenance(), tables.LotsAtRisk()])
        {
            if (table.Rows.Count > 0)
            {
                Output.Table(table);
            }
        }
        Output.Line(forecast.Summary);
        foreach (WhatIfForecast whatIf in forecast.WhatIfs)
        {
            Output.Line($"With {whatIf.Name}: {whatIf.Summary}");
        }
    }
}
