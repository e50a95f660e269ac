using FabSched.Simulation.Problems;
using FabSched.Simulation.Shifts;

namespace FabSched.Studies.Reports;

/// <summary>The page for the morning meeting: what to act on, the schedule, and then the evidence.</summary>
internal sealed class ShiftPage
{
    private const int FirstActions = 5;
    private const string Unremedied = " The chart shows the shift without the remedies.";

    /// <summary>Keeps the page quick to open. The CSV files have every row.</summary>
    private const int MostRows = 5_000;

    private readonly ShiftPlan plan;
    private readonly ShiftTables tables;
    private readonly HtmlPage page;

    private ShiftPage(ShiftPlan plan) => (this.plan, tables, page) = (plan, new(plan), new($"FabSched shift plan: {plan.Fab}"));

    public static string Write(ShiftPlan plan, IEnumerable<Term> tested)
    {
        ShiftPage writer = new(plan);
        writer.AddOpening();
        writer.page.AddBlock("on-screen", () =>
        {
            writer.AddSchedule();
            writer.AddTargets();
            writer.AddRisks();
            writer.AddMaintenance();
            writer.AddWhatIfs();
            writer.AddAssumptions(tested);
        });
        writer.page.AddBlock("on-paper", () => writer.page.AddTable(writer.tables.Moves()));
        new AreaSheets(plan, writer.tables, writer.page).Add();
        return writer.page.ToString();
    }

    private static string Title(string title, int rows) => rows > MostRows ? $"{title}: the first {MostRows:N0} of {rows:N0}" : title;

    private void AddOpening()
    {
        string[] sentences = plan.Summary.Split(". ", 2);
        page.Add("h1", sentences is [var first, _] ? $"{first}." : plan.Summary);
        page.Add("p", sentences.ElementAtOrDefault(1) ?? "");
        page.AddNote(tables.Protocol());
        page.AddWarnings(plan.Warnings);
        page.AddWarnings(plan.Skipped.Count > 0 ? [$"Lots or tools left out: {plan.Skipped.Count:N0}. The last section lists them."] : []);
        page.AddBlock("to-do", AddActions);
        page.AddTiles(
        [
            new("Move target", $"{plan.TotalMoves.P50:N0}", $"80% range: {ShiftTables.Range(plan.TotalMoves)}"),
            new(
                "Lots at risk",
                $"{plan.QueueTimeRisks.Count(ShiftTables.IsWorthWatching):N0}",
                $"{ShiftTables.Percent(ShiftTables.WatchedProbability)} or more likely to overrun"),
            new("Maintenance jobs", $"{plan.Maintenance.Count:N0}", "due or planned in the shift"),
            new(
                "Trust the schedule until",
                tables.Clock(plan.Trust.Until),
                $"most starts hold to ±{plan.Trust.WithinMinutes} min"),
        ]);
    }

    private void AddActions()
    {
        page.Add("h2", plan.Actions.Count > 0 ? "Act on these first" : "Nothing needs action in this shift");
        foreach (ShiftAction action in plan.Actions.Take(FirstActions))
        {
            page.AddBlock("item", () =>
            {
                page.Add("p", action.Text);
                page.AddNote($"{action.Area} · {action.Why}");
                page.Add("span", action.Subject, "subject");
            });
        }

        if (plan.Actions.Count > FirstActions)
        {
            page.AddBlock("on-screen", () =>
                page.AddFolded(ShiftTables.Actions("More to act on", plan.Actions.Skip(FirstActions).Take(MostRows))));
        }
    }

    private void AddSchedule()
    {
        page.AddSection("Schedule", $"The bottlenecks come first. {plan.Trust.Summary}{(plan.Remedies is null ? "" : Unremedied)}");
        page.AddGantt(GanttData.Of(plan, tables));
        page.AddFolded(tables.Trust());
    }

    private void AddTargets()
    {
        page.AddSection("Move targets", "A move is one lot leaving a tool. The target is the median of the futures.");
        page.Define(Glossary.Future, Glossary.Range);
        page.AddTable(tables.Moves());
        GroupOutlook[] troubled = [.. plan.ToolGroups.Where(group => group.Outlook is not null)];
        if (troubled is [])
        {
            page.AddNote("No tool group is likely to run dry or pile up.");
        }
        else
        {
            page.AddTable(tables.Groups("Tool groups that are likely to run dry or pile up", troubled));
        }

        page.AddSearchableTable(tables.Groups("Every tool group, the bottlenecks first", plan.ToolGroups));
    }

    private void AddRisks()
    {
        int count = plan.QueueTimeRisks.Count;
        page.AddSection("Lots at risk", count == 0 ? "No lot overruns a queue-time window in any of the futures." : null);
        page.Define(Glossary.QueueTimeWindow);
        if (tables.Remedies() is { Rows.Count: > 0 } remedies)
        {
            page.AddTable(remedies);
        }

        if (plan.Remedies is { } together)
        {
            page.Add("p", together.Summary);
        }

        if (plan.QueueTimeRisks.Where(risk => risk is { RemediesTried: true, Remedy: null }).ToArray() is [_, ..] unhelped)
        {
            page.AddNote($"No remedy that was tried clearly helps {Phrase.List(unhelped.Select(risk => risk.Lot))}.");
        }

        if (count > 0)
        {
            page.AddSearchableTable(tables.Risks(Title("Every lot that may overrun", count), plan.QueueTimeRisks.Take(MostRows)));
        }
    }

    private void AddMaintenance()
    {
        int count = plan.Maintenance.Count;
        page.AddSection("Maintenance", count == 0 ? "No maintenance is due or planned in this shift." : null);
        if (count > 0)
        {
            page.AddSearchableTable(tables.Maintenance(Title("Due or planned, soonest first", count), plan.Maintenance.Take(MostRows)));
        }

        if (plan.Maintenance.Any(each => each.CountsWafers))
        {
            page.AddNote("~ This maintenance is due by a count of wafers, so its due time is an estimate.");
        }
    }

    private void AddWhatIfs()
    {
        if (plan.WhatIfs.Count > 0)
        {
            page.AddSection("What if", "Each set of changes meets the same futures as the unchanged fab.");
            page.Define(Glossary.Interval);
            page.AddTable(tables.WhatIfs());
        }
    }

    private void AddAssumptions(IEnumerable<Term> tested)
    {
        page.AddSection("What was assumed");
        page.Define([.. tested, .. Glossary.OfDispatcher(plan.Dispatcher)]);
        page.AddList([.. plan.Assumptions, .. plan.Skipped.Select(entry => $"Left out {entry.Id}: {entry.Cause}")]);
        page.AddSettings(plan.Settings);
    }
}
