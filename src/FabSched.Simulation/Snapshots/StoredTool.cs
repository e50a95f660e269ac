using System.Text.Json.Serialization;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Snapshots;

/// <summary>A <see cref="Tool"/> in a <see cref="SnapshotDocument"/>. Its dedicated lots and idleness are worked out anew.</summary>
internal sealed record StoredTool(
    double Until,
    double HoldsUntil,
    double WafersToMaintenance,
    int Group,
    int Setup,
    int RunLeft,
    int RunLots,
    int DedicatedLots,
    bool IsIdle,
    bool IsDown,
    double SetupUntil,
    double RepairedAt,
    double MaintenanceSeconds,
    float EarlySeconds = 0,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool IsClosed = false)
{
    public static StoredTool Of(Tool tool) => new(
        tool.Until,
        tool.EmptyAt,
        tool.WafersToMaintenance,
        tool.Group,
        tool.Setup,
        tool.RunLeft,
        tool.RunLots,
        DedicatedLots: 0,
        IsIdle: false,
        tool.OutageIsCalled,
        tool.SetupUntil,
        tool.RepairedAt,
        tool.MaintenanceSeconds,
        tool.EarlySeconds,
        tool.IsClosed);

    public Tool ToTool() => new()
    {
        Until = Until,
        EmptyAt = HoldsUntil,
        WafersToMaintenance = WafersToMaintenance,
        Group = Group,
        Setup = Setup,
        RunLeft = RunLeft,
        RunLots = RunLots,
        OutageIsCalled = IsDown,
        SetupUntil = SetupUntil,
        RepairedAt = RepairedAt,
        MaintenanceSeconds = MaintenanceSeconds,
        EarlySeconds = EarlySeconds,
        IsClosed = IsClosed,
    };
}
