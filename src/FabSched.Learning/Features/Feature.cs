namespace FabSched.Learning.Features;

/// <summary>
/// What a policy can know of a lot. Policy files name features, so a meaning never changes. See <see cref="FeatureSet.Describe"/>.
/// </summary>
internal enum Feature
{
    // The paper's twelve, as its authors' code has them.
    ShareDone,
    TimeToDue,
    EarlierWaiting,
    Waiting,
    Dedications,
    Priority,
    RemainingProcess,
    LeastSetup,
    StepTime,
    ReadyTools,
    BatchMinimum,
    BatchMaximum,

    // Fixed while the lot waits.
    DedicatedHere,
    RawProcess,
    RelativeStepTime,
    BottleneckWorkAhead,
    BottleneckWorkLeft,
    BatchNearness,

    // Changing, and the lot's own.
    OperationSlack,
    OperationLateness,
    SlackRatio,
    QueueTimeUrgency,
    NewDedicationLoad,
    DedicatedQueueAhead,
    DedicatedQueueLater,

    // Changing, and the same for all lots at one step.
    SameSetupLots,
    SameStepLots,
    NextQueue,
    DownstreamQueue,
    DownstreamHours,
    Starvation,
    ToolsDownAhead,
    LotsBehind,
    LotsAhead,
    BatchFill,
    PartnersAhead,
    PartnersNear,
    CompletesBatch,
    PartnerGap,
    PartnerGapNear,

    // The same for all lots at one step too, from the state of the groups ahead.
    CompletedPartners,
    BacklogWorkLeft,
    WaitNear,
    ToolsOutNear,
    InboundNear,
    RunningDryNear,
    WaitFar,
    ToolsOutFar,
    InboundFar,
    RunningDryFar,

    // Changing, and the lot's own.
    CriticalRatio,
    LoadedSlack,
    OwnToolQueueAhead,
    OwnToolQueueLater,
    SetupShare,
    LoadedSetupShare,
    RunAfterChange,

    // Fixed while the lot waits.
    LoadedStepTime,

    /// <summary>No feature, but how many there are. It stays last.</summary>
    Count,
}
