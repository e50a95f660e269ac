using System.Runtime.CompilerServices;

namespace FabSched.Simulation.State;

/// <summary>Events of one instant are handled in this order, and then by subject.</summary>
internal enum EventKind
{
    Begin,

    /// <summary>Makes a decision for one group now. A loaded state or an opening tool may allow its lots to start.</summary>
    Decide,

    /// <summary>The tools of a timetable close or open.</summary>
    HoursTurn,

    /// <summary>A tool's repair ends while its job goes on, or its job ends and its maintenance begins.</summary>
    OutageTurns,
    LotArrives,
    ToolFrees,
    ReticleFrees,
    Release,
    Outage,

    /// <summary>An idle tool gives up its minimum run, or a tool finishes its setup and so stops claiming lots.</summary>
    MinimumRunLapses,

    /// <summary>A super-hot lot asks for a tool at its next step.</summary>
    Reservation,

    /// <summary>The dispatcher is asked again about the tools that it has left idle.</summary>
    Review,
}

/// <summary>Something that will happen to a lot, tool, order or calendar. Its kind and subject share <paramref name="Code"/>.</summary>
internal readonly record struct Event(double Time, int Code)
{
    public const int Subjects = 1 << SubjectBits;

    private const int SubjectBits = 26;

    internal EventKind Kind => (EventKind)(Code >> SubjectBits);

    internal int Subject => Code & (Subjects - 1);

    public static Event At(double time, EventKind kind, int subject) => new(time, (int)kind << SubjectBits | subject);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Is(EventKind kind, out int subject) => (uint)(subject = Code - ((int)kind << SubjectBits)) < Subjects;

    /// <summary>
    /// The subject if the event is of this kind, and otherwise 0. Prefetching item 0 for nothing is cheaper than a branch.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SubjectIf(EventKind kind) => -Branchless.Count(Is(kind, out int subject)) & subject;

    public bool Precedes(Event other) => Time <= other.Time && (Time < other.Time || Code < other.Code);
}
