using System.CommandLine;
using FabSched.Cli.Terminal;
using FabSched.Simulation;
using FabSched.Simulation.Forecasts;
using FabSched.Studies.Reports;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched forecast FAB --state STATE</c>.</summary>
internal static class ForecastCommand
{
    private static readonly Flag[] Flags =
    [
        Flag.Of<double>("days", "DAYS", "The horizon."),
        Flag.Of<int>("seeds", "N", "The number of futures."),
        new("stopAtHorizon", "Follow no lot past the horizon. It is quicker, but lateness is a guess.", name => new Option<bool>(name)),
        new("followAll", "Follow every future past the horizon. In a large fab it is slower.", name => new Option<bool>(name)),
        Flag.FirstSeed, Flag.WhatIf, .. Flag.ModelOfState,
    ];

    public static Command Create()
    {
        Argument<string> fab = SharedOptions.Fab();
        Option<string> state =
            new("--state") { HelpName = "STATE", Description = StateOptions.Description + " By default, the fab's initial lots." };
        StateOptions reading = new();
        DispatcherOptions dispatcher = DispatcherOptions.One(Rules.Own.Name);
        SettingOptions<ForecastSettings> options = new(Flags);
        StudyOptions study = new(ForecastReport.JsonFile);
        ExampleCommand command = new(
            "forecast",
            "Say when each lot will finish, what comes out each day and where lots will queue, from many futures of today's fab.",
            "fabsched forecast demo --state docs/examples/state-demo --days 14 --out runs/forecast",
            "fabsched forecast demo --state docs/examples/state-demo --days 14 --what-if priority:Lot_Logic_260=30",
            "fabsched forecast demo --state docs/examples/state-demo --days 14 --what-if order:logic=200",
            "fabsched request demo --days 3 | fabsched forecast demo --state - --dispatcher odd --json")
        { fab, state };
        command.AddRange([.. reading.All, .. dispatcher.All, .. options.All, .. study.All]);
        command.SetAction((line, cancellation) =>
        {
            ForecastSettings settings = (options.Read(line) with { Zone = reading.Zone(line)?.Id }).Validate();
            settings = settings with { Plans = PlanInput.Read(settings.WhatIf) };
            Fab opened = FabInput.Open(line.GetRequiredValue(fab));
            Dispatcher chosen = dispatcher.OpenOne(line, opened);
            ForecastSteps steps = line.GetValue(state) is { } path
                ? reading.Use(line, path, live => new ForecastSteps(opened, live.Document, chosen, settings))
                : new(opened, null, chosen, settings);
            return study.RunAsync(
                line,
                stages => new ForecastReport(steps.Run(stages)) { Tested = Glossary.OfTested(chosen) },
                report => Print(report.Forecast),
                cancellation);
        });
        return command;
    }

    private static void Print(Forecast forecast)
    {
        ForecastTables tables = new(forecast);
        Output.Line($"{tables.Protocol()}\n\nAssumed:\n{string.Concat(forecast.Assumptions.Select(assumption => $"- {assumption}\n"))}");
        TextTable[] all =
            [tables.Days(), tables.NextWeek(), tables.NewStarts(), tables.Queues(), tables.Maintenance(), tables.LotsAtRisk()];
        foreach (TextTable table in all.Where(table => table.Rows.Count > 0))
        {
            Output.Table(table);
        }
        foreach (string mark in tables.LotsAtRisk().Rows.Count > 0 ? tables.Marks() : [])
        {
            Output.Line(mark);
        }
        Output.Line(forecast.Summary);
        foreach (WhatIfForecast whatIf in forecast.WhatIfs)
        {
            Output.Line($"\nWith {whatIf.Name}: {whatIf.Summary}");
        }
    }
}
