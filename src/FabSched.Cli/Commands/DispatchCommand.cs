using System.CommandLine;
using FabSched.Cli.Terminal;
using FabSched.Serving;
using FabSched.Simulation;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Live;
using FabSched.Simulation.Problems;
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
        Option<int> nextUp = new("--next-up")
        {
            HelpName = "N",
            Description = $"Also list the next N jobs of each busy tool, up to {NextUp.MostJobs}.",
            CustomParser = result => SharedOptions.Parse<int>("--next-up", result),
        };
        ExampleCommand dispatch = new(
            "dispatch",
            "Say which lots to start now, on which tools, and why.",
            "fabsched dispatch demo --policy policy.json request.json",
            "fabsched dispatch demo --policy odd --next-up 3 docs/examples/state-demo",
            "fabsched request demo | fabsched dispatch demo --policy odd -")
        {
            fab, state, policy, window, nextUp, rule, json,
        };
        dispatch.AddRange(reading.All);
        dispatch.SetAction(line =>
        {
            Fab opened = FabInput.Open(line.GetRequiredValue(fab));
            Dispatcher chosen = DispatcherLocator.Open(line.GetRequiredValue(policy), opened, new(line.GetValue(rule)));
            using DispatchService service = new(opened, chosen);
            (DispatchAnswer answer, Zone zone) = reading.Use(line, line.GetRequiredValue(state), live => (
                service.Dispatch(
                    live.Document with { MaintenanceWindow = line.GetValue(window) ?? live.Document.MaintenanceWindow },
                    line.GetValue(nextUp)),
                new StateClock(live.Document, opened.Definition).Zone));
            if (line.GetValue(json) || Console.IsOutputRedirected)
            {
                Output.Json(answer.ToJson());
            }
            else
            {
                Print(answer, zone);
            }
        });
        return dispatch;
    }

    private static void Print(DispatchAnswer answer, Zone zone)
    {
        var starts = answer.Starts.Select(job => (job.Tool, string.Join(", ", job.Lots), $"{job.Why} {job.WhyThisTool}".Trim()));
        Print("Start now", "Tool", starts);
        IEnumerable<RankedLot> passed = answer.Order.Where(lot => lot.Tool is null);
        Print("Waiting, because other lots go first", "Group", passed.Select(lot => (lot.Group, lot.Lot, lot.Why)));
        IEnumerable<BlockedLot> blocked = answer.Blocked.Where(lot => lot.Reason != Obstacle.NoIdleTool);
        Print("Waiting, because no idle tool may run them", "Group", blocked.Select(lot => (lot.Group, lot.Lot, lot.Why)));
        PrintNextUp(answer.NextUp ?? []);
        int queued = answer.Blocked.Count(lot => lot.Reason == Obstacle.NoIdleTool);
        Output.Line($"{Phrase.CountIs(queued, "lot")} waiting at a tool group that has no idle tool.");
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
            Output.Line($"Ask again by {zone.ToLocal(time):yyyy-MM-dd HH:mm:ss} {zone}.");
        }

        Output.Warnings(answer.Skipped.Select(ForecastReport.Skipped).Concat(answer.Warnings));
    }

    private static void PrintNextUp(IReadOnlyList<ToolQueue> tools)
    {
        TextTable table = new("Next up, if the tool came free now", "Tool", "Group", "Lots, in order") { LabelColumns = 3 };
        foreach (ToolQueue tool in tools.Where(tool => tool.Jobs.Count > 0))
        {
            table.Add(tool.Tool, tool.Group, string.Join(", ", tool.Jobs.Select(Job)));
        }

        if (table.Rows.Count > 0)
        {
            Output.Table(table);
        }

        static string Job(NextJob job) => string.Join(" + ", job.Lots) + (job.ChangesSetup ? $" (after the setup {job.Setup})" : "");
    }

    private static void Print(string title, string place, IEnumerable<(string Place, string Lots, string Why)> lines)
    {
        TextTable table = new(title, place, "Lots", "Why") { LabelColumns = 3 };
        foreach ((string where, string lots, string why) in lines)
        {
            table.Add(where, lots, why);
        }

        if (lines.Any())
        {
            Output.Table(table);
        }
    }
}
