namespace FabSched.Simulation.Judging;

/// <summary>
/// What is known of a lot that could start now, but only after a change of setup or in a batch that is not full. Policy files name
/// these, so a meaning never changes. Those of the other case are 0. See <see cref="JudgeFeatures"/>.
/// </summary>
internal enum WaitFeature
{
    ChangesSetup,
    SetupShare,
    NoToolHasSetup,
    SetupQueueShare,
    OwnSetupLots,
    OwnSetupTools,
    SetupIdleShare,
    SetupLoad,
    MinimumRun,
    WaitedShare,
    BatchShort,
    BatchRoom,
    PartnerNearness,
    BatchIdleShare,
    BatchQueue,
    InQueueTime,

    // In their own units, for rules.
    SetupTime,
    ToolsWithSetup,
    LotsForSetup,
    Waiting,

    /// <summary>No feature, but how many there are. It stays last.</summary>
    Count,
}
