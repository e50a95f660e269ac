using FabSched.Simulation.Problems;
using static FabSched.Simulation.Shifts.ShiftFrame;

namespace FabSched.Simulation.Shifts;

/// <summary>
/// Chooses the actions for the shift meeting. Problems that can still be avoided come first, and overruns that already happened come last.
/// </summary>
internal sealed class Actions(ShiftFrame frame)
{
    private const int MostNamed = 3;

    public ShiftAction[] Of(QueueTimeRisk[] risks, GroupOutlook[] groups, PlannedMaintenance[] maintenance)
    {
        IEnumerable<ShiftAction>[] kinds =
        [
            risks.Where(risk => risk.Remedy is not null).OrderBy(risk => risk.Deadline).Select(Remedy),
            ByGroup(risks.Where(risk => risk is { Remedy: null, HasOverrun: false, Probability: >= Risks.Notable })).Select(AtRisk),
            maintenance.Where(each => each.Advice != MaintenancePlan.WhenDue).Select(Moved),
            groups.Where(group => group.Outlook == MoveSummary.PilesUp).Select(PileUp),
            groups.Where(group => group.Outlook == MoveSummary.RunsDry).Select(Dry),
        ];

        // A meeting reads only the first few, so the top of the list has the most pressing of each kind.
        return
        [
            .. kinds.SelectMany(kind => kind.Index()).OrderBy(each => each.Index >= (each.Item.Kind == "remedy" ? 2 : 1))
                .Select(each => each.Item),
            .. ByGroup(risks.Where(risk => risk.HasOverrun)).Select(Overrun),
        ];
    }

    private static IEnumerable<QueueTimeRisk[]> ByGroup(IEnumerable<QueueTimeRisk> risks) => risks.GroupBy(risk => risk.Group)
        .OrderByDescending(same => same.Sum(risk => risk.Probability)).Select(same => same.OrderBy(risk => risk.Deadline).ToArray());

    private static string Names(QueueTimeRisk[] lots) => Phrase.List(lots.Length <= MostNamed + 1
        ? lots.Select(risk => risk.Lot)
        : lots.Take(MostNamed).Select(risk => risk.Lot).Append($"{lots.Length - MostNamed:N0} more"));

    private static ShiftAction PileUp(GroupOutlook group) => new(
        "pileUp",
        group.Area,
        group.Name,
        $"Lots will pile up at {group.Name}.",
        $"Its queue grows from {group.QueueNow:N0} to {Phrase.Count(group.QueueAtEnd.P50, "lot")} "
        + $"(80% range: {group.QueueAtEnd.P10:N0} to {group.QueueAtEnd.P90:N0}).");

    private ShiftAction Remedy(QueueTimeRisk risk) => new(
        "remedy",
        risk.Area,
        risk.Lot,
        risk.Remedy!.Action,
        $"That cuts its chance of an overrun from {Percent(risk.Remedy.ProbabilityWithout)} to {Percent(risk.Remedy.ProbabilityWith)}. "
        + $"Its deadline is {Deadline(risk)}. {risk.Cause} {risk.Remedy.Cost}");

    private ShiftAction AtRisk(QueueTimeRisk[] lots) => new(
        "risk",
        lots[0].Area,
        lots is [var only] ? only.Lot : lots[0].Group,
        $"Watch {Names(lots)}: {(lots is [_] ? "it" : "they")} may overrun a queue-time window at {lots[0].Group}.",
        (lots is [_] ? $"Its deadline is {Deadline(lots[0])}. "
            : $"Expect {lots.Sum(risk => risk.Probability):N0} of them to overrun. "
                + $"{lots[0].Lot} has the first deadline, {Deadline(lots[0])}. ")
        + $"Its chance of an overrun is {Percent(lots[0].Probability)}. {lots[0].Cause}"
        + (lots[0].RemediesTried ? " No remedy that was tried clearly helps it." : ""));

    private ShiftAction Dry(GroupOutlook group) => new(
        "dry",
        group.Area,
        group.Name,
        $"{group.Name} will run dry, from about {frame.Show(group.DryFrom!.Value)}.",
        $"Its tools have no lot to run for {group.StarvedPercent:0}% of the shift. "
        + $"The orders need {group.LoadPercent:0}% of their time.");

    private ShiftAction Moved(PlannedMaintenance each) => new(
        "maintenance",
        each.Area,
        each.Tool,
        $"{each.Advice}: {each.Calendar} on {each.Tool}.",
        $"It is due {(each.CountsWafers ? "about " : "")}{frame.Show(each.Due)}."
        + (each.Start is { } start ? $" The dispatcher starts it {frame.Show(start)}." : ""));

    private ShiftAction Overrun(QueueTimeRisk[] lots) => new(
        "overrun",
        lots[0].Area,
        lots is [var only] ? only.Lot : lots[0].Group,
        $"Review {Names(lots)} at {lots[0].Group}: {(lots is [_] ? "it has" : "they have")} overrun a queue-time window already.",
        $"The deadline of {lots[0].Lot} passed {Length((frame.Start.Time - lots[0].Deadline).TotalSeconds)} ago.");

    private string Deadline(QueueTimeRisk risk) => (risk.IsOpen ? "" : "about ") + frame.Show(risk.Deadline);
}
