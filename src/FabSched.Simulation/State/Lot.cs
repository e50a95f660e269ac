namespace FabSched.Simulation.State;

internal enum LotPhase : byte
{
    /// <summary>The slot holds no lot.</summary>
    Vacant,
    Waiting,

    /// <summary>On a tool, or on its way from there to the next step.</summary>
    InProcess,

    /// <summary>In no queue and on no tool. It begins to wait for its step at <see cref="Lot.Arrival"/>.</summary>
    OnHold,
}

/// <summary>A lot in the fab. Its slot is reused once it is finished; its <see cref="Id"/> never is.</summary>
internal struct Lot
{
    /// <summary>A time that never comes, such as the end of an open-ended hold. It is finite because JSON has no infinity.</summary>
    public const double Never = 1e15;

    /// <summary>The key of this lot's random draws under the current seed.</summary>
    public ulong Stream;

    /// <summary>When a waiting lot joined its queue, or when any other will join the next.</summary>
    public double Arrival;
    public double Release;
    public double Due;

    /// <summary>The sum of the waits that are over.</summary>
    public double WaitedSeconds;
    public double LeavesTool;
    public int Step;

    /// <summary>
    /// The step after this one, or none at the end of the route. It is drawn when the job starts, since the transport time depends on it.
    /// </summary>
    public int NextStep;
    public int Wafers;
    public int Priority;

    public int Tool;

    /// <summary>The step that closes the lot's queue-time window, if it is in one.</summary>
    public int QueueTimeStep;
    public double QueueTimeDeadline;

    /// <summary>When its job or its hold began.</summary>
    public double Started;
    public float SetupSeconds;
    public int Reworks;

    /// <summary>Rework has already been drawn for every step before this one. The paper's model draws it only once.</summary>
    public int Furthest;
    public short Dedications;

    /// <summary>The wafers that it loses when this job ends. A lot that loses them all is scrapped.</summary>
    public short LostWafers;

    /// <summary>The serial number: initial lots first, then in order of release. The same under every dispatcher.</summary>
    public int Id;
    public int Type;

    /// <summary>
    /// 'Order' is the order that released it, from 1. 'Number' is its place in that order, from 0. Both are 0 for other lots.
    /// </summary>
    public int Order;
    public int Number;
    public LotPhase Phase;

    /// <summary>
    /// Whether its latest job opens a queue-time window. Until the lot moves on, the deadline holds only the window's length.
    /// </summary>
    public bool OpensWindow;

    /// <summary>Whether it reserves tools. This is copied from its type, so that a job need not look the type up.</summary>
    public bool ReservesTools;

    /// <summary>Whether it has asked for a tool at its next step, and has yet to be given one.</summary>
    public bool SeeksTool;

    /// <summary>Whether it goes on hold when it reaches its next step.</summary>
    public bool GoesOnHold;

    /// <summary>Whether it is on a hold whose end a real fab would not know. Features do not count such a lot.</summary>
    public bool IsOutOfSight;

    /// <summary>Whether its next batch may start below the minimum size. Only a what-if sets this.</summary>
    public bool StartsShort;

    public readonly bool IsScrapped => LostWafers >= Wafers;

    /// <summary>Whether its queue-time window is open and has run out.</summary>
    public readonly bool IsOverdue(double now) =>
        QueueTimeStep >= 0 && now > QueueTimeDeadline + (Phase == LotPhase.InProcess && OpensWindow ? LeavesTool : 0);
}
