namespace FabSched.Simulation.Judging;

/// <summary>What is known of an idle tool whose maintenance window is open.</summary>
internal enum MaintainFeature
{
    [FeatureInfo("1")] Constant,
    [FeatureInfo("share of the window that has passed")] WindowShare,
    [FeatureInfo("how near the window's end is against the maintenance's length, from 0 to 1")] WindowClosing,
    [FeatureInfo("log of the work that waits for the tool over its usual level")] QueueRatio,
    [FeatureInfo("that work against the maintenance's length, from 0 to 1")] QueueLength,
    [FeatureInfo("log of the work about to reach the group over its usual level")] InboundRatio,
    [FeatureInfo("tools out beyond the usual number, in standard deviations")] ExtraToolsOut,
    [FeatureInfo("how far the other working tools fall short of the planned work, from -1 to 1")] CapacityShortfall,
    [FeatureInfo("lots that wait for this tool alone, from -1 to 1; 0 without dedications")] OwnQueue,
    [FeatureInfo("1 if no lot waits for the tool")] NothingToDo,
    [FeatureInfo("share of the group's other tools that are idle")] IdleShare,
    [FeatureInfo("the group's planned load")] Load,
    [FeatureInfo("one over the square root of the group's tools")] ToolShare,
    [FeatureInfo("how few other working tools have this tool's setup, from 0 to 1; 0 without minimum runs")] SetupQueue,

    // The features below have units. They are for typed rules, and training does not use them.
    [FeatureInfo("time to the window's end, at the planned pace", "seconds")] WindowLeft,
    [FeatureInfo("the maintenance's mean length", "seconds")] Length,

    /// <summary>The number of features. It must stay last.</summary>
    Count,
}
