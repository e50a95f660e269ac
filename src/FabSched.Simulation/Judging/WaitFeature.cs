namespace FabSched.Simulation.Judging;

/// <summary>
/// The features of a lot that could start now, but would need a setup or leave its batch short. Setup features are 0 for a batch, and batch
/// features are 0 for a setup.
/// </summary>
internal enum WaitFeature
{
    [FeatureInfo("1 if the tool would change its setup")] ChangesSetup,
    [FeatureInfo("the setup's share of the tool time that it and the lot would take")] SetupShare,
    [FeatureInfo("1 if no working tool has the lot's setup")] NoToolHasSetup,
    [FeatureInfo("the queue for the tools that have the setup against the time to make it, from 0 to 1")] SetupQueueShare,
    [FeatureInfo("lots that wait for the tool's present setup, from 0 to 1")] OwnSetupLots,
    [FeatureInfo("other working tools with the tool's present setup, from 0 to 1")] OwnSetupTools,
    [FeatureInfo("share of the group's tools that are idle, before a change of setup")] SetupIdleShare,
    [FeatureInfo("the group's planned load, before a change of setup")] SetupLoad,
    [FeatureInfo("1 if the change would begin a minimum run")] MinimumRun,
    [FeatureInfo("share of the longest wait that has passed")] WaitedShare,
    [FeatureInfo("1 if the lot's batch would not be full")] BatchShort,
    [FeatureInfo("share of the batch that would be empty")] BatchRoom,
    [FeatureInfo("how near the next partner is against the length of the batch, from 0 to 1")] PartnerNearness,
    [FeatureInfo("share of the group's tools that are idle, before a batch")] BatchIdleShare,
    [FeatureInfo("work that waits for each tool against the length of the batch, from 0 to 1")] BatchQueue,
    [FeatureInfo("1 if the lot is in a queue-time window")] InQueueTime,

    // The features below have units. They are for typed rules, and training does not use them.
    [FeatureInfo("the time of the change", "seconds")] SetupTime,
    [FeatureInfo("working tools that have the lot's setup", "tools")] ToolsWithSetup,
    [FeatureInfo("lots that wait for that setup", "lots")] LotsForSetup,
    [FeatureInfo("waiting at this step", "seconds")] Waiting,

    /// <summary>The number of features. It must stay last.</summary>
    Count,
}
