using System.Diagnostics;
using System.Text.Json;

namespace FabSched.Simulation.Judging;

/// <summary>A feature as people know it. One with no unit is a plain number of about 1, which a policy can weigh as it is.</summary>
internal sealed record JudgeFeature(string Name, string Unit, string Meaning);

/// <summary>The names and meanings of what the decisions to wait and to maintain read, in the order of their enums.</summary>
internal static class JudgeFeatures
{
    public static IReadOnlyList<JudgeFeature> Wait { get; } = List(WaitFeature.Count, Describe);

    public static IReadOnlyList<JudgeFeature> Maintain { get; } = List(MaintainFeature.Count, Describe);

    private static JudgeFeature[] List<T>(T count, Func<T, (string Unit, string Meaning)> describe)
        where T : struct, Enum =>
    [
        .. from feature in Enum.GetValues<T>()
           where !feature.Equals(count)
           let words = describe(feature)
           select new JudgeFeature(JsonNamingPolicy.CamelCase.ConvertName(feature.ToString()), words.Unit, words.Meaning),
    ];

    private static (string, string) Describe(WaitFeature feature) => feature switch
    {
        WaitFeature.ChangesSetup => ("", "1 if the tool would change its setup"),
        WaitFeature.SetupShare => ("", "the setup's share of the tool time that it and the lot would take"),
        WaitFeature.NoToolHasSetup => ("", "1 if no working tool has the lot's setup"),
        WaitFeature.SetupQueueShare => ("", "the queue for the tools that have the setup against the time to make it, from 0 to 1"),
        WaitFeature.OwnSetupLots => ("", "lots that wait for the tool's present setup, from 0 to 1"),
        WaitFeature.OwnSetupTools => ("", "other working tools with the tool's present setup, from 0 to 1"),
        WaitFeature.SetupIdleShare => ("", "share of the group's tools that are idle, before a change of setup"),
        WaitFeature.SetupLoad => ("", "the group's planned load, before a change of setup"),
        WaitFeature.MinimumRun => ("", "1 if the change would begin a minimum run"),
        WaitFeature.WaitedShare => ("", "share of the longest wait that has passed"),
        WaitFeature.BatchShort => ("", "1 if the lot's batch would not be full"),
        WaitFeature.BatchRoom => ("", "share of the batch that would be empty"),
        WaitFeature.PartnerNearness => ("", "how near the next partner is against the length of the batch, from 0 to 1"),
        WaitFeature.BatchIdleShare => ("", "share of the group's tools that are idle, before a batch"),
        WaitFeature.BatchQueue => ("", "work that waits for each tool against the length of the batch, from 0 to 1"),
        WaitFeature.InQueueTime => ("", "1 if the lot is in a queue-time window"),
        WaitFeature.SetupTime => ("seconds", "the time of the change"),
        WaitFeature.ToolsWithSetup => ("tools", "working tools that have the lot's setup"),
        WaitFeature.LotsForSetup => ("lots", "lots that wait for that setup"),
        WaitFeature.Waiting => ("seconds", "waiting at this step"),
        _ => throw new UnreachableException(),
    };

    private static (string, string) Describe(MaintainFeature feature) => feature switch
    {
        MaintainFeature.Constant => ("", "1"),
        MaintainFeature.WindowShare => ("", "share of the window that has passed"),
        MaintainFeature.WindowClosing => ("", "how near the window's end is against the maintenance's length, from 0 to 1"),
        MaintainFeature.QueueRatio => ("", "log of the work that waits for the tool over its usual level"),
        MaintainFeature.QueueLength => ("", "that work against the maintenance's length, from 0 to 1"),
        MaintainFeature.InboundRatio => ("", "log of the work about to reach the group over its usual level"),
        MaintainFeature.ExtraToolsOut => ("", "tools out beyond the usual number, in standard deviations"),
        MaintainFeature.CapacityShortfall => ("", "how far the other working tools fall short of the planned work, from -1 to 1"),
        MaintainFeature.OwnQueue => ("", "lots that wait for this tool alone, from -1 to 1; 0 without dedications"),
        MaintainFeature.NothingToDo => ("", "1 if no lot waits for the tool"),
        MaintainFeature.IdleShare => ("", "share of the group's other tools that are idle"),
        MaintainFeature.Load => ("", "the group's planned load"),
        MaintainFeature.ToolShare => ("", "one over the square root of the group's tools"),
        MaintainFeature.SetupQueue => ("", "how few other working tools have this tool's setup, from 0 to 1; 0 without minimum runs"),
        MaintainFeature.WindowLeft => ("seconds", "time to the window's end, at the planned pace"),
        MaintainFeature.Length => ("seconds", "the maintenance's mean length"),
        _ => throw new UnreachableException(),
    };
}
