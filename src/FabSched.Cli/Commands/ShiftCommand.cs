using System.CommandLine;
using FabSched.Cli.Terminal;
using FabSched.Simulation;
using FabSched.Simulation.Problems;
using FabSched.Simulation.Shifts;
using FabSched.Studies.Reports;

namespace FabSched.Cli.Commands;

/// <summary><c>fabsched shift FAB --state STATE</c>.</summary>
internal static class ShiftCommand
{
    /// <summary>The terminal shows the first rows of each list. The report and the JSON have all.</summary>
    private const int MostRows = 10;

    private static readonly Flag[] Flags =
    [
        Flag.Of<double>("hours", "HOURS", "The length of the shift."),
        Flag.Of<int>("seeds", "N", "The number of futures."),
        Flag.Of<int>("remedies", "N", "Try remedies for this many of the lots at risk. With 0 the plan is much quicker."),
        Flag.FirstSeed,
        Flag.WhatIf,
        .. Flag.ModelOfState,
    ];

    public static Command Create()
    {
        Argument<string> fab = SharedOptions.Fab();
        Option<string> state =
            new("--state") { HelpName = "STATE", Description = StateOptions.Description + " By default, the fab's initial lots." };
        StateOptions reading = new();
        DispatcherOptions dispatcher = DispatcherOptions.One(Rules.Own.Name);
        SettingOptions<ShiftSettings> options = new(Flags);
        StudyOptions study = new(ShiftReport.JsonFile);
        ExampleCommand command = new(
            "shift",
            "Plan the next shift: a schedule for every tool, move targets, the lots that may overrun a queue-time window, and maintenance.",
            "fabsched shift demo --state docs/examples/state-demo --out runs/shift",
            "fabsched shift demo --state docs/examples/state-demo --hours 8 --what-if 'down:Implanter#1=0..0.25'",
            "fabsched request foundry --days 3 | fabsched shift foundry --state - --dispatcher odd --json")
        { fab, state };
        command.AddRange([.. reading.All, .. dispatcher.All, .. options.All, .. study.All]);
        command.SetAction((line, cancellation) =>
        {
            ShiftSettings settings = (options.Read(line) with { Zone = reading.Zone(line)?.Id }).Validate();
            Fab opened = FabInput.Open(line.GetRequiredValue(fab));
            Dispatcher chosen = dispatcher.OpenOne(line, opened);
            ShiftSteps steps = line.GetValue(state) is { } path
                ? reading.Use(line, path, live => new ShiftSteps(opened, live.Document, chosen, settings))
                : new(opened, null, chosen, settings);
            return study.RunAsync(
                line,
                stages => new ShiftReport(steps.Run(stages)) { Tested = Glossary.OfTested(chosen) },
                report => Print(report.Plan, study.WritesReport(line)),
                cancellation);
        });
        return command;
    }

    private static void Print(ShiftPlan plan, bool writesReport)
    {
        ShiftTables tables = new(plan);
        Output.Line(plan.Actions is [] ? "There is nothing to act on." : Title("To act on", plan.Actions.Count));
        foreach ((int index, ShiftAction action) in plan.Actions.Take(MostRows).Index())
        {
            Output.Line($"{index + 1,2}. {action.Area}: {action.Text}\n    {action.Why}");
        }

        Output.Line($"\n{plan.Summary}{(plan.Remedies is { } together ? $"\n{together.Summary}" : "")}\n{plan.Trust.Summary}\n");
        QueueTimeRisk[] risks = [.. plan.QueueTimeRisks.Where(ShiftTables.IsWorthWatching)];
        Print(tables.Moves());
        Print(tables.Groups(Title("Tool groups, the bottlenecks first", plan.ToolGroups.Count), plan.ToolGroups.Take(MostRows)));
        Print(tables.Risks(Title("Lots at risk", risks.Length), risks.Take(MostRows)));
        Print(tables.Maintenance(Title("Maintenance", plan.Maintenance.Count), plan.Maintenance.Take(MostRows)));
        foreach (ShiftWhatIf whatIf in plan.WhatIfs)
        {
            Output.Line($"With {whatIf.Name}: {whatIf.Summary}\n");
        }

        Output.Line($"{tables.Protocol()}\nAssumed:\n{string.Concat(plan.Assumptions.Select(assumption => $"- {assumption}\n"))}");
        Output.Line($"The schedule has {Phrase.Count(plan.Schedule.Count, "job")}."
            + (writesReport ? "" : " Add --out DIR for its Gantt chart, the whole lists and CSV files."));
    }

    private static string Title(string title, int rows) => rows > MostRows ? $"{title} (the first {MostRows} of {rows:N0})" : title;

    private static void Print(TextTable table)
    {
        if (table.Rows.Count > 0)
        {
            Output.Table(table);
        }
    }
}
