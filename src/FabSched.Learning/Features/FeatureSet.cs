using System.Diagnostics;
using System.Text.Json;
using FabSched.Simulation.Documents;

namespace FabSched.Learning.Features;

/// <summary>The features of a policy, in the order of its inputs.</summary>
internal sealed class FeatureSet
{
    private static readonly Dictionary<string, Feature> ByName = UpTo(Feature.Count - 1).ToDictionary(NameOf);

    private FeatureSet(IEnumerable<Feature> features)
    {
        Rows = [.. features.Select(feature => (int)feature)];
        Names = [.. Rows.Select(row => NameOf((Feature)row))];
        Members = Rows.Aggregate(0UL, (bits, row) => bits | (1UL << row));
        IsRich = Rows.Any(row => row > (int)Feature.BatchMaximum);
        LooksAlongRoute = Rows.Any(row => (Feature)row is >= Feature.SameSetupLots and <= Feature.BacklogWorkLeft);
        ReadsPressure = Rows.Any(row => (Feature)row is >= Feature.WaitNear and <= Feature.RunningDryFar);
    }

    /// <summary>The paper's twelve.</summary>
    public static FeatureSet Paper { get; } = new(UpTo(Feature.BatchMaximum));

    /// <summary>Those, and what the rest of the fab has to say. A released set never gains a member.</summary>
    public static FeatureSet Rich { get; } = new(UpTo(Feature.PartnerGapNear));

    /// <summary>
    /// More of the state ahead, and what a policy needs to weigh setups itself. It has none of the features for which a tool is down
    /// while it still works, since an execution system does not call that down.
    /// </summary>
    public static FeatureSet Full { get; } =
        new(UpTo(Feature.LoadedStepTime).Except([Feature.ToolsDownAhead, Feature.DedicatedQueueAhead, Feature.DedicatedQueueLater]));

    /// <summary>Every feature that this version can measure.</summary>
    public static FeatureSet All { get; } = new(UpTo(Feature.Count - 1));

    public IReadOnlyList<string> Names { get; }

    /// <summary>Each feature's row in what a <see cref="FeatureReader"/> measures.</summary>
    public int[] Rows { get; }

    /// <summary>A bit for each of those rows. There are no more features than a policy may have, which is 64.</summary>
    public ulong Members { get; }

    /// <summary>Whether any feature is beyond the paper's.</summary>
    public bool IsRich { get; }

    /// <summary>Whether any feature is one of <see cref="StepFeatures"/>.</summary>
    public bool LooksAlongRoute { get; }

    /// <summary>Whether any feature is one of <see cref="PressureAhead"/>.</summary>
    public bool ReadsPressure { get; }

    /// <exception cref="Simulation.InputException">The policy names a feature that this version cannot measure.</exception>
    public static FeatureSet Of(Policy policy) => new(policy.Features.Select((name, index) => ByName.TryGetValue(name, out Feature feature)
        ? feature
        : throw StrictJson.Fault(
            $"features[{index}].name",
            $"is '{StrictJson.Excerpt(name)}'; the features are {string.Join(", ", ByName.Keys)}")));

    /// <summary>The feature of a name that is known to be one.</summary>
    public static Feature Find(string name) => ByName[name];

    public static FeatureSet Named(IEnumerable<string> names) => new(names.Select(Find));

    /// <summary>Whether a feature stays as it is while a lot waits.</summary>
    public static bool IsFixed(Feature feature) => feature switch
    {
        Feature.TimeToDue or Feature.Waiting or Feature.LeastSetup or Feature.ReadyTools => false,
        _ => feature is <= Feature.BatchNearness or Feature.LoadedStepTime,
    };

    /// <summary>A feature's unit, which is empty for a plain number, and its meaning in a phrase.</summary>
    public static (string Unit, string Meaning) Describe(string name) => ByName[name] switch
    {
        Feature.ShareDone => ("", "share of the raw process time that is done"),
        Feature.TimeToDue => ("seconds", "time to the due date"),
        Feature.EarlierWaiting => ("seconds", "waiting at earlier steps"),
        Feature.Waiting => ("seconds", "waiting at this step"),
        Feature.Dedications => ("", "dedications that the lot holds"),
        Feature.Priority => ("", "priority"),
        Feature.RemainingProcess => ("seconds", "raw process time left, this step included"),
        Feature.LeastSetup => ("seconds", "least setup time over the idle tools that may take the lot"),
        Feature.StepTime => ("seconds", "this step's mean time"),
        Feature.ReadyTools => ("tools", "idle tools that may take the lot without a change of setup"),
        Feature.BatchMinimum => ("lots", "least batch"),
        Feature.BatchMaximum => ("lots", "largest batch"),
        Feature.DedicatedHere => ("", "1 if the lot must use this tool"),
        Feature.RawProcess => ("seconds", "raw process time of the whole route"),
        Feature.RelativeStepTime => ("", "this step's tool time against its group's usual one"),
        Feature.BottleneckWorkAhead => ("seconds", "work that the lot soon brings to highly loaded groups"),
        Feature.BottleneckWorkLeft => ("seconds", "work that the lot has left at highly loaded groups"),
        Feature.BatchNearness => ("", "how near the next batch step is"),
        Feature.OperationSlack => ("seconds", "time to this operation's due date"),
        Feature.OperationLateness => ("seconds", "time past this operation's due date"),
        Feature.SlackRatio => ("", "operation slack against the raw process time left"),
        Feature.QueueTimeUrgency => ("", "how soon a queue-time window closes"),
        Feature.NewDedicationLoad => ("", "lots dedicated to this tool, if the lot would become one"),
        Feature.DedicatedQueueAhead => ("", "queue at the lot's dedicated tool, within 8 steps"),
        Feature.DedicatedQueueLater => ("", "queue at the lot's dedicated tool, 9 to 24 steps ahead"),
        Feature.SameSetupLots => ("", "lots that wait here for the same setup"),
        Feature.SameStepLots => ("", "lots that wait at the same step"),
        Feature.NextQueue => ("", "queued work at the next step"),
        Feature.DownstreamQueue => ("", "queued work at the next 8 steps, the nearest counting most"),
        Feature.DownstreamHours => ("", "all queued work at the next 8 steps"),
        Feature.Starvation => ("", "how short of work the next three bottlenecks are"),
        Feature.ToolsDownAhead => ("", "tools down at the next 8 steps"),
        Feature.LotsBehind => ("", "lots at the 3 steps before this one"),
        Feature.LotsAhead => ("", "lots at the next 8 steps of the route"),
        Feature.BatchFill => ("", "how full this step's batch would be"),
        Feature.PartnersAhead => ("lots", "batch partners that wait at the next batch step or are on their way"),
        Feature.PartnersNear => ("", "those partners, if the batch step is near"),
        Feature.CompletesBatch => ("", "whether lots at this step complete a batch nearby"),
        Feature.PartnerGap => ("", "how far behind the lot is that will complete the batch"),
        Feature.PartnerGapNear => ("", "that gap, if the batch step is near"),
        Feature.CompletedPartners => ("lots", "partners ahead whose batch the lots at this step complete"),
        Feature.BacklogWorkLeft => ("", "work that the lot has left at this group, if its queue will take a week to clear"),
        Feature.WaitNear => ("", "the wait for a working tool, at the groups of the next few hours"),
        Feature.ToolsOutNear => ("", "tools out beyond the usual, at the loaded groups of the next few hours"),
        Feature.InboundNear => ("", "more work than usual on its way to the loaded groups of the next few hours"),
        Feature.RunningDryNear => ("", "how soon the loaded groups of the next few hours will run out of work"),
        Feature.WaitFar => ("", "the wait for a working tool, at the groups of the next day"),
        Feature.ToolsOutFar => ("", "tools out beyond the usual, at the loaded groups of the next day"),
        Feature.InboundFar => ("", "more work than usual on its way to the loaded groups of the next day"),
        Feature.RunningDryFar => ("", "how soon the loaded groups of the next day will run out of work"),
        Feature.CriticalRatio => ("", "time to the due date over the raw process time left"),
        Feature.LoadedSlack => ("seconds", "operation slack, as far as this group is highly loaded"),
        Feature.OwnToolQueueAhead => ("", "queue and outage at the lot's dedicated tool, within 8 steps"),
        Feature.OwnToolQueueLater => ("", "queue and outage at the lot's dedicated tool, 9 to 24 steps ahead"),
        Feature.SetupShare => ("", "the setup's share of the tool time that the lot would take"),
        Feature.LoadedSetupShare => ("", "that share, as far as this group is highly loaded"),
        Feature.RunAfterChange => ("", "lots that wait for the same setup, from 0 to 1, if the tool must change to it"),
        Feature.LoadedStepTime => ("", "relative step time, as far as this group is highly loaded"),
        _ => throw new UnreachableException(),
    };

    private static IEnumerable<Feature> UpTo(Feature last) => Enum.GetValues<Feature>().Where(feature => feature <= last);

    private static string NameOf(Feature feature) => JsonNamingPolicy.CamelCase.ConvertName(feature.ToString());
}
