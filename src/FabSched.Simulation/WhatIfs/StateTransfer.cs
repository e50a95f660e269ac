using FabSched.Simulation.Engine;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.WhatIfs;

/// <summary>Puts a state into a changed fab. Jobs and outages that are under way end when they would have.</summary>
internal sealed class StateTransfer(ChangedFab changed, StartState state, long seed)
{
    private readonly FabTables before = changed.Before, after = changed.After;
    private readonly int[] calendarKeys = changed.After.Fab.Definition.Pairing!.CalendarKeys;

    /// <summary>At a fab's very start, the engine has yet to begin its calendars and its orders.</summary>
    private readonly bool hasBegun = !state.Events.Any(pending => pending.Kind == EventKind.Begin);

    private readonly bool barsChange = changed.All<Change>().Any(change => change is Change.Qualify or Change.Copies);
    private readonly bool movesMaintenance = changed.All<Change.MaintenanceMove>().Any();
    private readonly List<Event> events = [];

    public StartState Run()
    {
        Tool[] tools = Tools();
        ToolRecipes[] recipes = [.. state.Recipes.Where(own => changed.ToolOf(own.Tool) >= 0).Select(Carry)];
        CalendarState[] calendars = Calendars();
        CarryEvents();
        int[] releases = CarryOrders();
        if (movesMaintenance)
        {
            Begin();
            new MovedMaintenance(after, tools, calendars, state.Now).Apply(changed.All<Change.MaintenanceMove>(), events);
        }

        // Lots that waited for a removed tool, a qualification or a reticle may now take an idle tool.
        events.AddRange(state.IdleTools.Where(tool => changed.ToolOf(tool) >= 0).Select(tool => before.GroupOfTool[tool]).Distinct()
            .Where(MayFreeLots)
            .Select(group => Event.At(state.Now, EventKind.Decide, group)));
        StartState carried = state with
        {
            Lots = [.. state.Lots.Select(Carry)],
            Dedications = [.. state.Dedications.Where(IsKept).Select(own => own with { Tool = changed.ToolOf(own.Tool) })],

            // A lot whose tools have all been removed may take any, as one that was dedicated to them may.
            AllowedTools = [.. state.AllowedTools.Select(own => own with { Tools = Kept(own.Tools) }).Where(own => own.Tools.Length > 0)],
            Recipes = recipes,
            Reticles = [.. state.Reticles.Select(use => use with { Tool = ToolOfJob(use.Tool) })],
            Names = state.Names is { } given ? new(given.Lots, ToolNames(given)) : null,
            Tools = tools,
            IdleTools = Kept(state.IdleTools),
            Calendars = calendars,
            Releases = releases,
            Events = [.. events],
        };
        return ChangedLots.Apply(carried, changed.All<Change>());
    }

    private int[] Kept(int[] tools) => [.. tools.Select(changed.ToolOf).Where(tool => tool >= 0)];

    private string?[] ToolNames(GivenNames given) =>
    [
        .. before.Groups.Zip(after.Groups).SelectMany(group => Enumerable.Range(0, group.Second.Tools)
            .Select(place => place < group.First.Tools ? given.Tools[group.First.FirstTool + place] : null)),
    ];

    private bool MayFreeLots(int group) => after.Groups[group].Tools < before.Groups[group].Tools
        || (barsChange && (before.Groups[group].ToolsDiffer || after.Groups[group].ToolsDiffer));

    /// <summary>A dedication ends if its tool is removed, or loses its qualification for the step.</summary>
    private bool IsKept(StartState.Dedication own)
    {
        int tool = changed.ToolOf(own.Tool);
        if (tool < 0 || !barsChange)
        {
            return tool >= 0;
        }

        int step = before.Routes.FirstStep[before.LotTypes[state.Lots[own.Lot].Type].Product];
        while (before.Routes.Steps[step].DedicationSlot != own.Slot)
        {
            step++;
        }

        return after.Recipes.MayRun(step, tool) || !before.Recipes.MayRun(step, own.Tool);
    }

    /// <summary>A what-if also changes the qualifications that a live state gave for today.</summary>
    private ToolRecipes Carry(ToolRecipes own)
    {
        int group = before.GroupOfTool[own.Tool], place = own.Tool - before.Groups[group].FirstTool;
        IEnumerable<string> recipes = own.Recipes;
        foreach (Change.Qualify change in changed.All<Change.Qualify>().Where(each => each.Group == group && each.Places.Contains(place)))
        {
            recipes = change.IsQualified ? recipes.Union([change.Recipe]) : recipes.Except([change.Recipe]);
        }

        return new(changed.ToolOf(own.Tool), [.. recipes]);
    }

    /// <summary>Does what the engine would do at a fab's very start, where it would draw the moved maintenance afresh.</summary>
    private void Begin()
    {
        if (events.RemoveAll(pending => pending.Kind == EventKind.Begin) > 0)
        {
            events.AddRange(after.Orders.Take(1).Select(first => Event.At(Math.Max(state.Now, first.StartSeconds), EventKind.Release, 0)));
            events.AddRange(after.Groups.Select((_, group) => Event.At(state.Now, EventKind.Decide, group)));
        }
    }

    /// <summary>A job on a removed tool finishes on a dummy tool that has no outages.</summary>
    private int ToolOfJob(int old) =>
        old == Tool.None ? old : old < before.ToolCount && changed.ToolOf(old) is >= 0 and int tool ? tool : after.ToolCount;

    private Lot Carry(Lot lot) => lot with { Tool = lot.Phase != LotPhase.InProcess ? 0 : ToolOfJob(lot.Tool) };

    /// <summary>A new tool has no setup, and frees at once, so that the lots which wait are offered to it.</summary>
    private Tool[] Tools() =>
    [
        .. after.GroupOfTool.Select((group, tool) =>
        {
            int place = tool - after.Groups[group].FirstTool;
            if (place < before.Groups[group].Tools)
            {
                return state.Tools[before.Groups[group].FirstTool + place];
            }

            events.Add(Event.At(state.Now, EventKind.ToolFrees, tool));
            return new Tool { Group = group, Until = state.Now };
        }),
    ];

    private CalendarState[] Calendars()
    {
        Draws draws = new(seed, after);
        CalendarState[] calendars = new CalendarState[after.Calendars.Length];
        foreach ((int index, ToolCalendar own) in after.Calendars.Index())
        {
            bool isNew = hasBegun ? calendarKeys[index] >= before.Calendars.Length : movesMaintenance;
            calendars[index] = isNew ? Outages.Begin(own, index, draws, after.Model, state.Now)
                : hasBegun ? state.Calendars[calendarKeys[index]]
                : CalendarState.Unknown;
            if (isNew && !own.CountsWafers)
            {
                events.Add(Event.At(calendars[index].Due, EventKind.Outage, index));
            }
        }

        return calendars;
    }

    private void CarryEvents()
    {
        Dictionary<int, int> calendarOf = calendarKeys.Index().ToDictionary(calendar => calendar.Item, calendar => calendar.Index);
        foreach (Event pending in state.Events)
        {
            (double time, int subject) = pending.Kind switch
            {
                EventKind.ToolFrees or EventKind.MinimumRunLapses => (pending.Time, changed.ToolOf(pending.Subject)),
                EventKind.Outage => (pending.Time, calendarOf.GetValueOrDefault(pending.Subject, -1)),
                EventKind.Release when changed.Orders.AreChanged => NextRelease(pending),
                _ => (pending.Time, pending.Subject),
            };
            if (subject >= 0)
            {
                events.Add(Event.At(time, pending.Kind, subject));
            }
        }
    }

    /// <summary>The next release of an order that goes on. <see cref="CarryOrders"/> sees to the orders that have not begun.</summary>
    private (double Time, int Order) NextRelease(Event pending) =>
        state.Releases[pending.Subject] == 0 || changed.Orders.IsStopped(pending.Subject) ? (pending.Time, -1)
        : changed.Orders.FactorOf(before.Orders[pending.Subject]) is var factor and not 1
            ? (state.Now + (pending.Time - state.Now) / factor, pending.Subject)
        : (pending.Time, pending.Subject);

    /// <summary>Orders that have begun keep their places, so the next to begin is whichever now follows them.</summary>
    private int[] CarryOrders()
    {
        if (!changed.Orders.AreChanged)
        {
            return state.Releases;
        }

        int[] releases = new int[after.Orders.Length];
        int next = 0;
        for (; next < Math.Min(state.Releases.Length, releases.Length) && state.Releases[next] > 0; next++)
        {
            releases[next] = changed.Orders.IsStopped(next) ? after.Orders[next].Releases : state.Releases[next];
        }

        if (hasBegun && next < releases.Length)
        {
            events.Add(Event.At(Math.Max(state.Now, after.Orders[next].StartSeconds), EventKind.Release, next));
        }

        return releases;
    }
}
