using System.Text.Json;
using FabSched.Learning;
using FabSched.Learning.Kernel;
using FabSched.Learning.Network;
using FabSched.Learning.Policies;
using FabSched.Learning.PyTorch;
using FabSched.Simulation.Numerics;

namespace FabSched.Tests;

/// <summary>One decision: raw features [lots × features], area indices, and the scores expected, if they are known.</summary>
internal sealed record ScoredLots(float[] Features, int[] Areas, float[] Scores);

/// <summary>Policies and decisions to test with: the authors', and random ones.</summary>
internal static class TestPolicies
{
    public static string[] AuthorsFeatures { get; } =
    [
        "shareDone", "timeToDue", "earlierWaiting", "waiting", "dedications", "priority",
        "remainingProcess", "leastSetup", "stepTime", "readyTools", "batchMinimum", "batchMaximum",
    ];

    /// <summary>The weights published with the paper, for <c>hvlm</c> or <c>lvhm</c>.</summary>
    public static Policy Authors(string scenario = "hvlm") => StateDict.Load(
        ThirdPartyData.Reference($"authors-{scenario}.pt"), AuthorsFeatures, Reference().GetProperty("areaNames").Deserialize<string[]>()!);

    /// <summary>Real decisions, with the scores that PyTorch gave them under the authors' HV/LM weights.</summary>
    public static ScoredLots[] AuthorsDecisions() =>
    [
        .. Reference().GetProperty("cases").EnumerateArray().Select(decision => new ScoredLots(
            [.. decision.GetProperty("features").Deserialize<float[][]>()!.SelectMany(lot => lot)],
            decision.GetProperty("areas").Deserialize<int[]>()!,
            decision.GetProperty("scores").Deserialize<float[]>()!)),
    ];

    /// <summary>A policy in which no number is 0 or 1, so that none can be left out unnoticed.</summary>
    public static Policy Random(Architecture architecture, IReadOnlyList<string> features, IReadOnlyList<string> areas, long seed = 1)
    {
        bool linear = architecture == Architecture.Linear;
        int width = features.Count;
        areas = linear ? [] : areas;
        float[] start = linear ? new float[width] : new NetworkLayout(width).Initial(seed);
        return new(
            architecture,
            features,
            areas,
            mean: Noise(width, 1, seed, 1),
            sd: [.. Noise(width, 0.5, seed, 2).Select(noise => 1 + Math.Abs(noise))],
            encoding: Noise(areas.Count * width, 0.3, seed, 3),
            weights: [.. start.Zip(Noise(start.Length, 0.1, seed, 4), (weight, noise) => weight + noise)]);
    }

    public static PolicyDecisions RandomDecisions() => new(
        WeighsSetups: true,
        new(decision =>
        [
            .. Noise(decision.Features.Count, 1, 1, 6 + Simulation.Judging.Decision.All.ToList().IndexOf(decision))
                .Zip(decision.Features, (weight, term) => term.Unit == "" ? weight : 0),
        ]));

    /// <summary>The network with all that the second format adds.</summary>
    public static Policy WithEverything(Policy network) =>
        network.WithDecisions(RandomDecisions()).WithAreaScales([.. Noise(network.Encoding.Length, 0.5, 1, 8).Select(noise => 1 + noise)]);

    /// <summary>A random network with everything, which knows a tool group by its properties.</summary>
    public static Policy ByProperties(IReadOnlyList<string> features)
    {
        Policy random = Random(Architecture.Attention, features, GroupKinds.Properties);
        return WithEverything(new(
            random.Architecture, features, random.Areas, random.Mean, random.Sd, random.Encoding, random.Weights, isByProperties: true));
    }

    /// <summary>A random policy with three areas, over features that only have numbers for names.</summary>
    public static Policy Random(Architecture architecture, int features) =>
        Random(architecture, [.. Enumerable.Range(0, features).Select(feature => $"f{feature}")], ["Etch", "Furnace", "Litho"]);

    /// <summary>Random lots, with the plain network's scores.</summary>
    public static ScoredLots Decision(Policy policy, int lots)
    {
        float[] features = Noise(lots * policy.Features.Count, 1.5, lots, 5);
        int[] areas = [.. Enumerable.Range(0, lots).Select(lot => lot * 7 % Math.Max(policy.Areas.Count, 1))];
        return new(features, areas, PlainNetwork.Score(policy, features, areas));
    }

    public static float[] Noise(int count, double sd, long seed, long key)
    {
        SplitMix random = new(seed, key);
        return [.. Enumerable.Range(0, count).Select(_ => (float)(sd * random.NextGaussian()))];
    }

    public static void AssertClose(IEnumerable<float> expected, IEnumerable<float> actual, float tolerance = 1e-5f) =>
        Assert.Equal(expected, actual, (left, right) => Math.Abs(left - right) <= tolerance);

    private static JsonElement Reference() => JsonElement.Parse(File.ReadAllText(ThirdPartyData.Reference("authors-hvlm-scores.json")));
}
