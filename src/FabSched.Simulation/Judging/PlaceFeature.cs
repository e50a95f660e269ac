namespace FabSched.Simulation.Judging;

/// <summary>What is known of one of several idle tools that may run a lot.</summary>
internal enum PlaceFeature
{
    [FeatureInfo("one over the tool's speed for the lot's recipe")] Slowness,
    [FeatureInfo("share of the group's work that the tool is qualified for")] Flexibility,
    [FeatureInfo("the setup's share of the tool time that it and the lot would take")] SetupShare,
    [FeatureInfo("1 if the tool would change its setup")] ChangesSetup,
    [FeatureInfo("1 if the lot's reticle is on this tool now")] HasReticle,
    [FeatureInfo("how far the tool's dedicated lots are above the mean, if the lot would become one, from -1 to 1")] DedicationLoad,
    [FeatureInfo("how long the tool has been idle, from 0 to 1")] Idleness,

    // The features below have units. They are for typed rules, and training does not use them.
    [FeatureInfo("the tool's speed for the lot's recipe", "times")] Speed,
    [FeatureInfo("the lot's mean process time on this tool", "seconds")] ProcessTime,
    [FeatureInfo("the time of the change", "seconds")] SetupTime,
    [FeatureInfo("the time since the tool became idle", "seconds")] IdleTime,
    [FeatureInfo("lots anywhere in the fab that must come back to this tool", "lots")] DedicatedLots,

    /// <summary>The number of features. It must stay last.</summary>
    Count,
}
