using FabSched.Simulation.Engine;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Snapshots;

/// <summary>An <see cref="EngineState"/> in a <see cref="SnapshotDocument"/>.</summary>
internal sealed record StoredState(
    double Now,
    StoredLot[] Lots,
    StoredDedication[] Dedications,
    StoredTool[] Tools,
    int[] IdleTools,
    StoredEvent[] Events,
    StoredCalendar[] Calendars,
    int[] Releases,
    int NextLotId)
{
    public static StoredState Of(EngineState state) => new(
        state.Now,
        [.. state.Lots.Select(StoredLot.Of)],
        [.. state.Dedications.Select(held => new StoredDedication(held.Lot, held.Slot, held.Tool))],
        [.. state.Tools.Select(StoredTool.Of)],
        state.IdleTools,
        [.. state.Events.Select(StoredEvent.Of)],
        [.. state.Calendars.Select(calendar => new StoredCalendar(calendar.Occurrences, calendar.WafersBeyondNearest))],
        state.Releases,
        state.NextLotId);

    /// <summary>The result must pass <see cref="StateCheck"/> before an engine may run it.</summary>
    public EngineState ToState() => new()
    {
        Now = Now,
        Lots = Convert(Lots, lot => lot.ToLot()),
        Dedications = Convert(Dedications, held => new EngineState.Dedication(held.Lot, held.Slot, held.Tool)),
        Tools = Convert(Tools, tool => tool.ToTool()),
        IdleTools = IdleTools,
        Events = Convert(Events, pending => pending.ToEvent()),
        Calendars = Convert(Calendars, calendar => calendar.ToState()),
        Releases = Releases,
        NextLotId = NextLotId,
    };

    private static TOut[] Convert<TIn, TOut>(TIn[] stored, Func<TIn, TOut> convert) =>
        Array.ConvertAll(stored, entry => convert(entry ?? throw SnapshotDocument.Damaged("a list holds null.")));
}

internal sealed record StoredDedication(int Lot, int Slot, int Tool);

internal sealed record StoredCalendar(int Occurrences, double WafersBeyondNearest)
{
    public CalendarState ToState() => new() { Occurrences = Occurrences, WafersBeyondNearest = WafersBeyondNearest };
}

/// <summary>The code is the number of the event's kind times 2²⁸, plus its subject.</summary>
internal sealed record StoredEvent(double Time, int Code)
{
    private const int CodesPerKind = 1 << 28;

    /// <summary>By their stored numbers, whatever their order in the engine. Add new ones at the end.</summary>
    private static readonly EventKind[] Kinds =
        [EventKind.Begin, EventKind.LotArrives, EventKind.ToolFrees, EventKind.Release, EventKind.Outage, EventKind.MinimumRunLapses];

    public static StoredEvent Of(Event pending) => new(pending.Time, Array.IndexOf(Kinds, pending.Kind) * CodesPerKind + pending.Subject);

    public Event ToEvent() => Code >= 0 && Code / CodesPerKind < Kinds.Length
        ? Event.At(Time, Kinds[Code / CodesPerKind], Code % CodesPerKind)
        : throw SnapshotDocument.Damaged($"no event has the code {Code}.");
}
