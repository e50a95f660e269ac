namespace FabSched.Simulation.Judging;

/// <summary>
/// What is known of an idle tool whose maintenance window is open. Policy files name these, so a meaning never changes. See
/// <see cref="JudgeFeatures"/>.
/// </summary>
internal enum MaintainFeature
{
    Constant,
    WindowShare,
    WindowClosing,
    QueueRatio,
    QueueLength,
    InboundRatio,
    ExtraToolsOut,
    CapacityShortfall,
    OwnQueue,
    NothingToDo,
    IdleShare,
    Load,
    ToolShare,
    SetupQueue,

    // In their own units, for rules.
    WindowLeft,
    Length,

    /// <summary>No feature, but how many there are. It stays last.</summary>
    Count,
}
