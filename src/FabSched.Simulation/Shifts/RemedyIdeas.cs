using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.Problems;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;
using FabSched.Simulation.WhatIfs;
using static System.FormattableString;

namespace FabSched.Simulation.Shifts;

/// <summary>A possible remedy that is not tested yet. <see cref="Remedy"/> explains the texts.</summary>
internal sealed record Idea(string Kind, string Action, string WhatIf, Change[] Changes)
{
    /// <summary>A remedy changes the state and not the fab, so it needs no simulator of its own.</summary>
    public static Snapshot Apply(Snapshot snapshot, FabTables tables, IReadOnlyList<Idea> ideas)
    {
        StartState state = ChangedLots.Apply(snapshot.State, ideas.SelectMany(idea => idea.Changes));
        if (ideas.SelectMany(idea => idea.Changes).OfType<Change.MaintenanceMove>().ToArray() is [_, ..] moves)
        {
            (Tool[] tools, CalendarState[] calendars, List<Event> events) = ([.. state.Tools], [.. state.Calendars], [.. state.Events]);
            new MovedMaintenance(tables, tools, calendars, state.Now).Apply(moves, events);
            state = state with { Tools = tools, Calendars = calendars, Events = [.. events] };
        }

        return new(snapshot.Fab, snapshot.Model, state, snapshot.FlowFactors);
    }
}

/// <summary>Proposes changes that might save a lot from an overrun, with the most promising first.</summary>
internal sealed class RemedyIdeas(ShiftFrame frame)
{
    public const double LongestHoldHours = 12;

    /// <summary>How much to raise the priority of a lot that already has the fab's highest.</summary>
    private const int PriorityStep = 10;

    private readonly FabTables tables = frame.Start.Tables;
    private readonly int[] priorities =
        [.. frame.Fab.LotTypes.Select(type => type.Priority).Union(frame.Start.Lots.Select(lot => lot.Priority)).Order()];

    /// <summary>A what-if can name only a lot of the state. Commas part its changes, so no name may have one.</summary>
    public Idea[] For(Risk risk) => risk.Target.Lot >= frame.Start.Lots.Count ? [] :
    [
        .. MovedMaintenance(risk).Concat(Expedited(risk)).Concat(Held(risk)).Concat(ShortBatch(risk))
            .Where(idea => idea.WhatIf.Split(',').Length == idea.Changes.Length),
    ];

    /// <summary>The length of the window, and the step that opens it.</summary>
    public (double Seconds, int Step) WindowOf(Target target)
    {
        int step = target.Step;
        while (!tables.Routes.Steps[step].IsFirst && tables.Routes.Steps[step].QueueTimeStep != target.Step)
        {
            step--;
        }

        return (tables.Routes.Steps[step].QueueTimeSeconds, step);
    }

    /// <summary>Hours as days, rounded as in the what-if's text. Then the text describes exactly the change that was tested.</summary>
    private static double Days(double hours) => Math.Round(hours / 24, 4);

    /// <summary>Proposes to move a maintenance until after the deadline. Only a maintenance that the state lists can be moved.</summary>
    private IEnumerable<Idea> MovedMaintenance(Risk risk)
    {
        int tool = risk.Delay.Tool, group = risk.Delay.Group;
        if (risk.Delay.Kind == DelayKind.Maintenance && frame.Start.Floor.Tools.Any(own => own.Tool == tool && own.Maintenance.Count > 0))
        {
            double hours = Math.Ceiling((risk.Shown.Deadline - frame.Start.Time).TotalHours);
            yield return new(
                "maintenance",
                $"Put off the next maintenance of {frame.ToolName(tool)} by {Phrase.Count(hours, "hour")}, for {risk.Shown.Lot}.",
                Invariant($"pm:{frame.ToolName(tool)}=+{Days(hours)}"),
                [new Change.MaintenanceMove(group, tool - tables.Groups[group].FirstTool, Days(hours))]);
        }
    }

    private IEnumerable<Idea> Expedited(Risk risk)
    {
        if (risk.Delay.Kind == DelayKind.Batch && Partners(risk.Target) is [_, ..] partners)
        {
            string names = Phrase.List(partners.Select(lot => frame.Start.Ids[lot]));
            yield return Expedite(partners, $"Expedite {names}, to fill the batch that {risk.Shown.Lot} waits for.");
        }

        if (risk.Delay.Kind is not (DelayKind.Hold or DelayKind.Processing))
        {
            int lot = risk.Target.Lot, now = frame.Start.Lots[lot].Priority;
            yield return Expedite([lot], Invariant($"Expedite {risk.Shown.Lot}: raise its priority from {now} to {Raised(lot)}."));
        }
    }

    private static IEnumerable<Idea> ShortBatch(Risk risk)
    {
        if (risk.Delay.Kind == DelayKind.Batch)
        {
            yield return new(
                "batch",
                $"Start the batch of {risk.Shown.Lot} at {risk.Shown.Group} without waiting for more lots.",
                $"batch:{risk.Shown.Lot}=short",
                [new Change.ShortBatch(risk.Target.Lot)]);
        }
    }

    private Idea Expedite(int[] lots, string action) => new(
        "expedite",
        action,
        string.Join(',', lots.Select(lot => Invariant($"priority:{frame.Start.Ids[lot]}={Raised(lot)}"))),
        [.. lots.Select(lot => new Change.Priority(lot, Raised(lot)))]);

    /// <summary>The next priority that the fab uses.</summary>
    private int Raised(int lot)
    {
        int now = frame.Start.Lots[lot].Priority;
        return Math.Clamp(priorities.FirstOrDefault(other => other > now, now + PriorityStep), 0, FabLimits.HighestPriority);
    }

    /// <summary>The nearest lots that would make up the smallest batch with this one, but for those that are there already.</summary>
    private int[] Partners(Target target)
    {
        Step batch = tables.Routes.Steps[target.Step];
        if (!batch.Batches || batch.Group != target.Group)
        {
            return [];
        }

        (float[] hours, LotState own) = (tables.Plan.Hours, frame.Start.Lots[target.Lot]);
        ILookup<int, int> steps = tables.Routes.Steps.Where(step => step.BatchKey == batch.BatchKey)
            .ToLookup(step => (int)step.Product, step => step.Index);
        IEnumerable<(int Lot, bool IsThere)> nearest =
            from lot in frame.Start.Lots.Index()
            where lot.Index != target.Lot && lot.Item.Activity != LotActivity.Hold
            let next = NextStep(lot.Item)
            from step in steps[lot.Item.Product].Where(step => step >= next).Take(1)
            orderby hours[step] - hours[next]
            select (lot.Index, step == next);
        int missing = (batch.BatchMinimumWafers - 1) / batch.BatchRoom(own.Wafers);
        return [.. nearest.Take(missing).Where(lot => !lot.IsThere).Select(lot => lot.Lot)];
    }

    private int NextStep(LotState lot) =>
        tables.Routes.FirstStep[lot.Product] + lot.Step + (lot.Activity is LotActivity.Processing or LotActivity.Moving ? 1 : 0);

    /// <summary>
    /// Proposes to hold the lot before its window opens: until it would have opened plus the time by which the lot would be late, or else
    /// for the longest hold.
    /// </summary>
    private IEnumerable<Idea> Held(Risk risk)
    {
        LotState lot = frame.Start.Lots[risk.Target.Lot];
        (double window, int opening) = WindowOf(risk.Target);
        if (NextStep(lot) > opening || lot.QueueTimeDeadlineSeconds is not null)
        {
            return [];
        }

        double needed = ShiftFrame.Median(risk.Cases.Select(each => each.Overrun.Deadline - window + each.Overrun.Late)) / Duration.Hour;
        return
            from hours in new[] { Math.Clamp(Math.Ceiling(needed), 1, LongestHoldHours), LongestHoldHours }.Distinct()
            select new Idea(
                "hold",
                $"Keep {risk.Shown.Lot} back until {frame.Show(frame.At(hours * Duration.Hour))}, so that its window opens later.",
                Invariant($"hold:{risk.Shown.Lot}={Days(hours)}"),
                [new Change.Hold(risk.Target.Lot, Days(hours))]);
    }
}
