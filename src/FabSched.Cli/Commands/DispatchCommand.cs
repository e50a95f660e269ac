using System.CommandLine;
using System.Text.Json;
using FabSched.Cli.Terminal;
using FabSched.Serving;
using FabSched.Simulation;
using FabSched.Studies.Dispatchers;
using FabSched.Studies.Reports;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched dispatch FAB --policy DISPATCHER STATE</c>.</summary>
internal static class DispatchCommand
{
    public static Command Create()
    {
        Argument<string> fab = SharedOptions.Fab();
        Argument<string> state = new("STATE") { Description = StateOptions.Description + " 'fabsched request' writes an example." };
        Option<string[]> rule = DispatcherOptions.Rule();
        Option<string> policy =
            new("--policy") { HelpName = "DISPATCHER", Description = "A policy file, a shipped policy or a rule.", Required = true };
        Option<bool> json = new("--json") { Description = "Print the answer as JSON on a terminal too. A pipe always gets JSON." };
        StateOptions reading = new();
        Option<double?> window = StateOptions.MaintenanceWindow();
        ExampleCommand dispatch = new(
            "dispatch",
            "Say which lots to start now, on which tools, and why.",
            "fabsched dispatch demo --policy policy.json request.json",
            "fabsched request demo | fabsched dispatch demo --policy odd -")
        {
            fab, state, policy, window, rule, json,
        };
        dispatch.AddRange(reading.All);
        dispatch.SetAction(line =>
        {
            Fab opened = FabInput.Open(line.GetRequiredValue(fab));
            Dispatcher chosen = DispatcherLocator.Open(line.GetRequiredValue(policy), opened, new(line.GetValue(rule)));
            using DispatchService service = new(opened, chosen);
            DispatchAnswer answer = reading.Use(line, line.GetRequiredValue(state), live =>
                service.Dispatch(live.Document with { MaintenanceWindow = line.GetValue(window) ?? live.Document.MaintenanceWindow }));
            if (line.GetValue(json) || Console.IsOutputRedirected)
            {
                Output.Json(answer.ToJson());
            }
            else
            {
                Print(answer);
            }
        });
        return dispatch;
    }

    private static void Print(DispatchAnswer answer)
    {
        TextTable order = new("Lots in order", "Lot", "Starts on", "Why") { LabelColumns = 3 };
        foreach (RankedLot lot in answer.Order)
        {
            order.Add(lot.Lot, lot.Batch is { } batch ? $"{lot.Tool}, batch of {batch.Count}" : lot.Tool ?? "", lot.Why);
        }

        Output.Table(order);
        foreach (IGrouping<Obstacle, BlockedLot> blocked in answer.Blocked.GroupBy(lot => lot.Reason))
        {
            Output.Line($"Held, {NameOf(blocked.Key)}: {blocked.Count():N0}");
        }

        foreach (IdleTool idle in answer.Idle)
        {
            Output.Line($"Leave {idle.Tool} idle: {idle.Why}");
        }

        foreach (MaintenanceStart start in answer.Maintenance)
        {
            Output.Line($"Start {start.Calendar} on {start.Tool}: {start.Why}");
        }

        if (answer.AskAgainAt is { } time)
        {
            Output.Line($"Ask again by {time:yyyy-MM-dd HH:mm:ss} UTC.");
        }

        Output.Warnings(answer.Skipped.Select(ForecastReport.Skipped).Concat(answer.Warnings));
    }

    private static string NameOf(Enum value) => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());
}
