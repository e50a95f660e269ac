namespace FabSched.Simulation.State;

/// <summary>Events of one instant are handled in this order, and then by subject.</summary>
internal enum EventKind
{
    Begin,
    LotArrives,
    ToolFrees,
    Release,
    Outage,
    MinimumRunLapses,
}

/// <summary>Something that will happen to a lot, tool, order or calendar. Its kind and subject share <paramref name="Code"/>.</summary>
internal readonly record struct Event(double Time, int Code)
{
    private const int SubjectBits = 28;

    internal EventKind Kind => (EventKind)(Code >> SubjectBits);

    internal int Subject => Code & ((1 << SubjectBits) - 1);

    public static Event At(double time, EventKind kind, int subject) => new(time, (int)kind << SubjectBits | subject);

    public bool Precedes(Event other) => Time <= other.Time && (Time < other.Time || Code < other.Code);
}
