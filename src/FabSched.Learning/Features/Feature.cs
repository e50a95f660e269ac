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

    /// <summary>No feature, but how many there are. It stays last.</summary>
    Count,
}
