using static FabSched.Learning.Features.FeatureKind;

namespace FabSched.Learning.Features;

/// <summary>
/// The features that a policy can read for a lot. A formula adds its terms in this order, so add a new feature at the end.
/// </summary>
internal enum Feature
{
    // The paper's twelve, as its authors' code has them.
    [LotFeature(Lot, "share of the raw process time that is done")]
    [Wording("it has done [more|less] of its route", Figure.Percent)]
    ShareDone,

    [LotFeature(Clock, "time to the due date", "seconds")]
    [Wording("it is due [later|sooner]", Figure.When, RestsOn = Date.Due)]
    TimeToDue,

    [LotFeature(Lot, "waiting at earlier steps", "seconds")]
    [Wording("it has waited [longer|less] at earlier steps", RestsOn = Date.Release)]
    EarlierWaiting,

    [LotFeature(Clock, "waiting at this step", "seconds")]
    [Wording("it has waited [longer|less] at this step", RestsOn = Date.Arrival)]
    Waiting,

    [LotFeature(Lot, "dedications that the lot holds")]
    [Wording("it is dedicated to a tool at [more|fewer] steps")]
    Dedications,

    [LotFeature(Lot, "priority")]
    [Wording("it has a [higher|lower] priority")]
    Priority,

    [LotFeature(Lot, "raw process time left, this step included", "seconds")]
    [Wording("it has [more|less] process time left")]
    RemainingProcess,

    [LotFeature(Fit, "least setup time over the idle tools that may take the lot", "seconds")]
    [Wording("it needs a [longer|shorter] setup")]
    LeastSetup,

    [LotFeature(Lot, "this step's mean time", "seconds")]
    [Wording("its step is [longer|shorter]")]
    StepTime,

    [LotFeature(Fit, "idle tools that may take the lot without a change of setup", "tools")]
    [Wording("[more|fewer] idle tools can take it without a setup")]
    ReadyTools,

    [LotFeature(Lot, "least batch", "lots")]
    [Wording("its batch needs [more|fewer] lots")]
    BatchMinimum,

    [LotFeature(Lot, "largest batch", "lots")]
    [Wording("its batch has room for [more|fewer] lots")]
    BatchMaximum,

    [LotFeature(Route, "1 if the lot must use this tool")]
    [Wording("it [must use one tool, and the other lot need not|is free to use any tool, and the other lot is not]", Figure.None)]
    DedicatedHere,

    [LotFeature(Route, "raw process time of the whole route", "seconds")]
    [Wording("its whole route is [longer|shorter]")]
    RawProcess,

    [LotFeature(Route, "this step's tool time against its group's usual one")]
    [Wording("its job takes [more|less] tool time", Figure.ToolTime)]
    RelativeStepTime,

    [LotFeature(Route, "work that the lot soon brings to highly loaded groups", "seconds")]
    [Wording("it soon brings [more|less] work to highly loaded groups", Figure.GroupLoad)]
    BottleneckWorkAhead,

    [LotFeature(Route, "work that the lot has left at highly loaded groups", "seconds")]
    [Wording("it has [more|less] work left at highly loaded groups", Figure.GroupLoad)]
    BottleneckWorkLeft,

    [LotFeature(Route, "how near the next batch step is")]
    [Wording("its next batch step is [nearer|further off]", Figure.BatchDistance)]
    BatchNearness,

    [LotFeature(Own, "time to this operation's due date", "seconds")]
    [Wording("its present step is due [later|sooner]", Figure.StepDue, RestsOn = Date.Due)]
    OperationSlack,

    [LotFeature(Own, "time past this operation's due date", "seconds")]
    [Wording("it is [further|less far] behind schedule at this step", RestsOn = Date.Due)]
    OperationLateness,

    [LotFeature(Own, "operation slack against the raw process time left")]
    [Wording("it has [more|less] slack for the work that it has left", Figure.SlackForWork, RestsOn = Date.Due)]
    SlackRatio,

    [LotFeature(Own, "how soon a queue-time window closes")]
    [Wording(Figure.QueueTime)]
    QueueTimeUrgency,

    [LotFeature(Own, "how far this tool's dedicated lots are above the mean, if the lot would become one, from -1 to 1")]
    [Wording(Figure.NewDedication)]
    NewDedicationLoad,

    [LotFeature(Own, "queue at the lot's dedicated tool, within 8 steps, from -1 to 1")]
    [Wording(Figure.ToolAhead)]
    DedicatedQueueAhead,

    [LotFeature(Own, "queue at the lot's dedicated tool, 9 to 24 steps ahead, from -1 to 1")]
    [Wording(Figure.ToolAhead)]
    DedicatedQueueLater,

    [LotFeature(Crowd, "square root of the lots that wait here for the same setup")]
    [Wording("[more|fewer] lots wait for the setup that it needs", Figure.SquaredLots)]
    SameSetupLots,

    [LotFeature(Crowd, "square root of the lots that wait at the same step")]
    [Wording("[more|fewer] lots wait at its step", Figure.SquaredLots)]
    SameStepLots,

    [LotFeature(NextStep, "queued work at the next step, from 0 to 1")]
    [Wording("it meets a [longer|shorter] queue at its next step", Figure.GroupQueue)]
    NextQueue,

    [LotFeature(Downstream, "queued work at the next 8 steps, the nearest counting most")]
    [Wording("it meets [longer|shorter] queues at its next steps", Figure.GroupQueue)]
    DownstreamQueue,

    [LotFeature(Downstream, "square root of the hours of work that wait for each tool at the next 8 steps")]
    [Wording("[more|less] work waits for each tool at its next 8 steps", Figure.SquaredHours)]
    DownstreamHours,

    [LotFeature(Downstream, "how short of work the next three bottlenecks are")]
    [Wording("its next bottlenecks need work [more|less] urgently", Figure.GroupQueue)]
    Starvation,

    [LotFeature(Downstream, "share of tools down at the next 8 steps, the nearest and most loaded counting most")]
    [Wording("it meets [more|less] downtime at its next steps", Figure.GroupOutages)]
    ToolsDownAhead,

    [LotFeature(Crowd, "square root of the lots at the 3 steps before this one")]
    [Wording("[more|fewer] lots are at the 3 steps behind it", Figure.SquaredLots)]
    LotsBehind,

    [LotFeature(Crowd, "square root of the lots at the next 8 steps of the route")]
    [Wording("[more|fewer] lots are at the 8 steps ahead of it", Figure.SquaredLots)]
    LotsAhead,

    [LotFeature(Batch, "how full this step's batch would be")]
    [Wording("its batch would be [fuller|less full]", Figure.Percent)]
    BatchFill,

    [LotFeature(NextBatch, "batch partners that wait at the next batch step or are on their way", "lots")]
    [Wording("[more|fewer] partners for its next batch are ahead of it")]
    PartnersAhead,

    [LotFeature(NextBatch, "batch partners ahead, times how near the batch step is")]
    [Wording(Figure.NextBatch)]
    PartnersNear,

    [LotFeature(NextBatch, "how near the next batch step is, if the lots at this step complete its batch")]
    [Wording(Figure.NextBatch)]
    CompletesBatch,

    [LotFeature(NextBatch, "how far behind the lot is that will complete the next batch, from 0 to 1")]
    [Wording(Figure.NextBatch)]
    PartnerGap,

    [LotFeature(NextBatch, "how far behind the last batch partner is, times how near the batch step is")]
    [Wording(Figure.NextBatch)]
    PartnerGapNear,

    [LotFeature(NextBatch, "partners ahead whose batch the lots at this step complete", "lots")]
    [Wording(Figure.NextBatch)]
    CompletedPartners,

    [LotFeature(Backlog, "work that the lot has left at this group, if its queue will take a week to clear")]
    [Wording("it has [more|less] work left in this group, which has a backlog", Figure.WorkLeftHere)]
    BacklogWorkLeft,

    [LotFeature(Pressure, "the wait for a working tool, at the groups of the next few hours")]
    [Wording("it meets [longer|shorter] queues in its next hours", Figure.GroupQueue)]
    WaitNear,

    [LotFeature(Pressure, "tools out beyond the usual, at the loaded groups of the next few hours")]
    [Wording("it meets [more|less] downtime in its next hours", Figure.GroupOutages)]
    ToolsOutNear,

    [LotFeature(Pressure, "more work than usual on its way to the loaded groups of the next few hours")]
    [Wording("it competes with [more|less] incoming work in its next hours", Figure.GroupInbound)]
    InboundNear,

    [LotFeature(Pressure, "how soon the loaded groups of the next few hours will run out of work")]
    [Wording("it does [more|less] to keep loaded groups from running dry in its next hours", Figure.GroupQueue)]
    RunningDryNear,

    [LotFeature(Pressure, "the wait for a working tool, at the groups of the next day")]
    [Wording("it meets [longer|shorter] queues in its next day", Figure.GroupQueue)]
    WaitFar,

    [LotFeature(Pressure, "tools out beyond the usual, at the loaded groups of the next day")]
    [Wording("it meets [more|less] downtime in its next day", Figure.GroupOutages)]
    ToolsOutFar,

    [LotFeature(Pressure, "more work than usual on its way to the loaded groups of the next day")]
    [Wording("it competes with [more|less] incoming work in its next day", Figure.GroupInbound)]
    InboundFar,

    [LotFeature(Pressure, "how soon the loaded groups of the next day will run out of work")]
    [Wording("it does [more|less] to keep loaded groups from running dry in its next day", Figure.GroupQueue)]
    RunningDryFar,

    [LotFeature(Own, "time to the due date over the raw process time left")]
    [Wording("it has a [higher|lower] critical ratio", RestsOn = Date.Due)]
    CriticalRatio,

    [LotFeature(Own, "operation slack, as far as this group is highly loaded", "seconds")]
    [Wording("its present step is due [later|sooner]", Figure.StepDue, RestsOn = Date.Due)]
    LoadedSlack,

    [LotFeature(Own, "queue and outage at the lot's dedicated tool, within 8 steps, from -1 to 1")]
    [Wording(Figure.ToolAhead)]
    OwnToolQueueAhead,

    [LotFeature(Own, "queue and outage at the lot's dedicated tool, 9 to 24 steps ahead, from -1 to 1")]
    [Wording(Figure.ToolAhead)]
    OwnToolQueueLater,

    [LotFeature(Setup, "the setup's share of the tool time that the lot would take")]
    [Wording("its setup takes a [larger|smaller] share of its tool time", Figure.SetupForWork)]
    SetupShare,

    [LotFeature(Setup, "the setup's share of the tool time, as far as this group is highly loaded")]
    [Wording("its setup takes a [larger|smaller] share of its tool time", Figure.SetupForWork)]
    LoadedSetupShare,

    [LotFeature(Setup, "lots that wait for the same setup, from 0 to 1, if the tool must change to it")]
    [Wording(Figure.SetupRun)]
    RunAfterChange,

    [LotFeature(Route, "relative step time, as far as this group is highly loaded")]
    [Wording("its job takes [more|less] tool time", Figure.ToolTime)]
    LoadedStepTime,

    [LotFeature(Own, "time left in the queue-time window less the process time to its end; a day if more, or without one", "seconds")]
    [Wording(Figure.QueueTimeSlack)]
    QueueTimeSlack,

    [LotFeature(Own, "how little of that slack is left, from 0 to 1")]
    [Wording(Figure.QueueTimeSlack)]
    QueueTimeRisk,

    [LotFeature(Route, "share of the group's tools that are qualified for the step today")]
    [Wording("[more|fewer] of the group's tools are qualified for it", Figure.Percent)]
    QualifiedShare,

    [LotFeature(Reticle, "square root of the lots that wait for each copy of the step's reticle")]
    [Wording("[more|fewer] lots wait for each copy of its reticle", Figure.Squared)]
    ReticleQueue,

    /// <summary>The number of features. It must stay last.</summary>
    Count,
}
