using FabSched.Simulation.Engine;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Snapshots;

/// <summary>A <see cref="StartState"/> in a <see cref="SnapshotDocument"/>.</summary>
internal sealed record StoredState(
    double Now,
    StoredLot[] Lots,
    StoredDedication[] Dedications,
    StoredTool[] Tools,
    int[] IdleTools,
    StoredEvent[] Events,
    StoredCalendar[] Calendars,
    int[] Releases,
    int NextLotId,
    int[]? WaitingGroups = null,
    StoredAllowance[]? AllowedTools = null,
    string[]? LotNames = null,
    string?[]? ToolNames = null,
    StoredRecipes[]? Recipes = null,
    StoredReticle[]? Reticles = null)
{
    public static StoredState Of(StartState state) => new(
        state.Now,
        [.. state.Lots.Select(StoredLot.Of)],
        [.. state.Dedications.Select(dedication => new StoredDedication(dedication.Lot, dedication.Slot, dedication.Tool))],
        [.. state.Tools.Select(StoredTool.Of)],
        state.IdleTools,
        [.. state.Events.Select(StoredEvent.Of)],
        [.. state.Calendars.Select(own => new StoredCalendar(own.Occurrences, own.WafersBeyondNearest, own.Due))],
        state.Releases,
        state.NextLotId,
        state.WaitingGroups,
        state.AllowedTools is [] ? null : [.. state.AllowedTools.Select(own => new StoredAllowance(own.Lot, own.Tools))],
        state.Names?.Lots,
        state.Names?.Tools,
        state.Recipes is [] ? null : [.. state.Recipes.Select(own => new StoredRecipes(own.Tool, own.Recipes))],
        state.Reticles is [] ? null : [.. state.Reticles.Select(use => new StoredReticle(use.Reticle, use.Tool, use.Until))]);

    /// <summary>The result must pass <see cref="StateCheck"/> before an engine may run it.</summary>
    public StartState ToState() => new()
    {
        Now = Now,
        Lots = Convert(Lots, lot => lot.ToLot()),
        Dedications = Convert(Dedications, dedication => new StartState.Dedication(dedication.Lot, dedication.Slot, dedication.Tool)),
        Tools = Convert(Tools, tool => tool.ToTool()),
        IdleTools = IdleTools,
        Events = Convert(Events, pending => pending.ToEvent()),
        Calendars = ToCalendars(),
        Releases = Releases,
        NextLotId = NextLotId,
        WaitingGroups = WaitingGroups ?? [],
        AllowedTools = Convert(AllowedTools ?? [], own => new StartState.Allowance(own.Lot, own.Tools)),
        Recipes = Convert(Recipes ?? [], own => new ToolRecipes(own.Tool, own.Recipes)),
        Reticles = Convert(Reticles ?? [], use => new ReticleUse(use.Reticle, use.Tool, use.Until)),
        Names = LotNames is null ? null : new(Convert(LotNames, name => name), ToolNames ?? []),
    };

    /// <summary>The first release kept the time of a calendar's next outage only in its event.</summary>
    private CalendarState[] ToCalendars()
    {
        CalendarState[] states = Convert(Calendars, calendar => calendar.ToState());
        foreach (Event pending in Events.Select(pending => pending.ToEvent()))
        {
            if (pending.Kind == EventKind.Outage && pending.Subject < states.Length && Calendars[pending.Subject].Due is null)
            {
                states[pending.Subject].Due = pending.Time;
            }
        }

        return states;
    }

    private static TOut[] Convert<TIn, TOut>(TIn[] stored, Func<TIn, TOut> convert) =>
        Array.ConvertAll(stored, entry => convert(entry ?? throw SnapshotDocument.Damaged("a list holds null.")));
}

internal sealed record StoredDedication(int Lot, int Slot, int Tool);

internal sealed record StoredAllowance(int Lot, int[] Tools);

internal sealed record StoredRecipes(int Tool, string[] Recipes);

internal sealed record StoredReticle(int Reticle, int Tool, double Until);

internal sealed record StoredCalendar(int Occurrences, double WafersBeyondNearest, double? Due = null)
{
    public CalendarState ToState() => new() { Occurrences = Occurrences, WafersBeyondNearest = WafersBeyondNearest, Due = Due ?? 0 };
}

/// <summary>The code is the number of the event's kind times 2²⁸, plus its subject.</summary>
internal sealed record StoredEvent(double Time, int Code)
{
    private const int CodesPerKind = 1 << 28;

    /// <summary>By their stored numbers, whatever their order in the engine. Add new ones at the end.</summary>
    private static readonly EventKind[] Kinds =
    [
        EventKind.Begin, EventKind.LotArrives, EventKind.ToolFrees, EventKind.Release, EventKind.Outage, EventKind.MinimumRunLapses,
        EventKind.Reservation, EventKind.Decide,
    ];

    public static StoredEvent Of(Event pending) => new(pending.Time, Array.IndexOf(Kinds, pending.Kind) * CodesPerKind + pending.Subject);

    public Event ToEvent() => Code >= 0 && Code / CodesPerKind < Kinds.Length && Code % CodesPerKind < Event.Subjects
        ? Event.At(Time, Kinds[Code / CodesPerKind], Code % CodesPerKind)
        : throw SnapshotDocument.Damaged($"no event has the code {Code}.");
}
