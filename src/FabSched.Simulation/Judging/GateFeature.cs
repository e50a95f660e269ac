namespace FabSched.Simulation.Judging;

/// <summary>What is known of a lot that could start now, at a step whose end opens a queue-time window.</summary>
internal enum GateFeature
{
    [FeatureInfo("1 if the step opens a queue-time window")] OpensWindow,
    [FeatureInfo("share of the longest wait that has passed")] WaitedShare,
    [FeatureInfo("share of the least batch in the window that has yet to reach this step")] PartnersMissing,
    [FeatureInfo("the time to that batch's last partner against the window's slack, from 0 to 1")] PartnerDelay,
    [FeatureInfo("the queues in the window against its slack, from 0 to 1")] WindowQueue,
    [FeatureInfo("the largest share of tools that are out, over the window's steps")] WindowToolsOut,
    [FeatureInfo("share of the group's tools that are idle, before a window")] GateIdleShare,
    [FeatureInfo("the group's planned load, before a window")] GateLoad,

    // The features below have units. They are for typed rules, and training does not use them.
    [FeatureInfo("the window's length less the process time in it", "seconds")] WindowSlack,
    [FeatureInfo("lots of the least batch in the window that have yet to reach this step", "lots")] LotsMissing,
    [FeatureInfo("process time until the last of those is here; a day if it is far", "seconds")] PartnerTime,
    [FeatureInfo("work that waits for each tool, summed over the window's steps", "seconds")] WindowQueueTime,
    [FeatureInfo("waiting at this step", "seconds")] Waiting,

    /// <summary>The number of features. It must stay last.</summary>
    Count,
}
