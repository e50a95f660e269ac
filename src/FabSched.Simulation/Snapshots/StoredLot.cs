using System.Text.Json.Serialization;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Snapshots;

/// <summary>A <see cref="Lot"/> in a <see cref="SnapshotDocument"/>. Its stream and count of dedications are worked out anew.</summary>
internal sealed record StoredLot(
    ulong Stream,
    double Arrival,
    double Release,
    double Due,
    double WaitedSeconds,
    double LeavesTool,
    int Step,
    int NextStep,
    int Wafers,
    int Priority,
    int Tool,
    int QueueTimeStep,
    double QueueTimeDeadline,
    double Started,
    float SetupSeconds,
    int Reworks,
    int Furthest,
    int Dedications,
    int Id,
    int Type,
    int Phase,
    bool OpensWindow,
    int Order = 0,
    int Number = 0,
    bool SeeksTool = false,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool IsOutOfSight = false,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] short LostWafers = 0,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool GoesOnHold = false)
{
    /// <summary>By their stored numbers.</summary>
    private static readonly LotPhase[] Phases = [LotPhase.Vacant, LotPhase.Waiting, LotPhase.InProcess, LotPhase.OnHold];

    public static StoredLot Of(Lot lot) => new(
        Stream: 0,
        lot.Arrival,
        lot.Release,
        lot.Due,
        lot.WaitedSeconds,
        lot.LeavesTool,
        lot.Step,
        lot.NextStep,
        lot.Wafers,
        lot.Priority,
        lot.Tool,
        lot.QueueTimeStep,
        lot.QueueTimeDeadline,
        lot.Started,
        lot.SetupSeconds,
        lot.Reworks,
        lot.Furthest,
        lot.Dedications,
        lot.Id,
        lot.Type,
        Array.IndexOf(Phases, lot.Phase),
        lot.OpensWindow,
        lot.Order,
        lot.Number,
        lot.SeeksTool,
        lot.IsOutOfSight,
        lot.LostWafers,
        lot.GoesOnHold);

    public Lot ToLot() => new()
    {
        Arrival = Arrival,
        Release = Release,
        Due = Due,
        WaitedSeconds = WaitedSeconds,
        LeavesTool = LeavesTool,
        Step = Step,
        NextStep = NextStep,
        Wafers = Wafers,
        Priority = Priority,
        Tool = Tool,
        QueueTimeStep = QueueTimeStep,
        QueueTimeDeadline = QueueTimeDeadline,
        Started = Started,
        SetupSeconds = SetupSeconds,
        Reworks = Reworks,
        Furthest = Furthest,
        Id = Id,
        Type = Type,
        Phase = Phases.ElementAtOrDefault(Phase),
        OpensWindow = OpensWindow,
        Order = Order,
        Number = Number,
        SeeksTool = SeeksTool,
        IsOutOfSight = IsOutOfSight,
        LostWafers = LostWafers,
        GoesOnHold = GoesOnHold,
    };
}
