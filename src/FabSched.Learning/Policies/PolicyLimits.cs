using System.Text.Json;
using FabSched.Learning.Network;
using FabSched.Simulation.Judging;
using static FabSched.Simulation.Documents.StrictJson;

namespace FabSched.Learning.Policies;

/// <summary>What every policy must satisfy, however it was made. Faults are named as in the policy file.</summary>
internal static class PolicyLimits
{
    public const int FileBytes = 4 << 20;
    public const int Features = 1_000;
    public const int Areas = 1_000;
    public const int NameLength = 200;

    /// <summary>For weights and encodings, which multiply numbers near 1.</summary>
    public const float LargestWeight = 1e6f;

    /// <summary>For means and standard deviations, which may be in seconds.</summary>
    public const float LargestStatistic = 1e12f;

    public static void Check(Policy policy)
    {
        int features = policy.Features.Count;
        bool linear = policy.Architecture == Architecture.Linear;
        CheckNames("features", policy.Features, 1, Features);
        (string rows, IReadOnlyList<string> names) = (policy.IsByProperties ? "properties" : "areas", policy.EncodingNames);
        CheckNames(rows, names, linear ? 0 : 1, linear ? 0 : Areas);
        if (policy.IsByProperties && !names.SequenceEqual(GroupKinds.Properties))
        {
            throw Fault(rows, $"must be {string.Join(", ", GroupKinds.Properties)}, in that order");
        }

        CheckNumbers("features", policy.Mean, features, -LargestStatistic, LargestStatistic, i => $"features[{i}].mean");
        CheckNumbers("features", policy.Sd, features, 0, LargestStatistic, i => $"features[{i}].sd");
        CheckWeights(rows, policy.Encoding, names.Count * features, i => $"{rows}[{i / features}].encoding[{i % features}]");
        int scales = policy.AreaScales is [] ? 0 : policy.Encoding.Length;
        CheckWeights(rows, policy.AreaScales, scales, i => $"{rows}[{i / features}].scale[{i % features}]");
        CheckWeights("weights", policy.Weights, linear ? features : new NetworkLayout(features).Count, i => $"weights[{i}]");
        foreach ((Decision decision, float[] weights) in policy.Decisions.Judges.Entries)
        {
            CheckWeights(decision.Name, weights, decision.Features.Count, i => $"{decision.Name}.{decision.Features[i].Name}");
        }

        if (policy.Training is { ValueKind: not JsonValueKind.Object })
        {
            throw Fault("training", "must be an object");
        }
    }

    private static void CheckNames(string field, IReadOnlyList<string> names, int least, int most)
    {
        if (names.Count < least || names.Count > most)
        {
            throw Fault(field, most == 0 ? "must be empty in a linear policy" : $"must have {least} to {most} entries, not {names.Count}");
        }

        HashSet<string> seen = [];
        foreach ((int index, string name) in names.Index())
        {
            if (name.Length is 0 or > NameLength || name.Any(char.IsControl))
            {
                throw Fault($"{field}[{index}].name", $"must have 1 to {NameLength} printable characters");
            }

            if (!seen.Add(name))
            {
                throw Fault($"{field}[{index}].name", $"repeats '{name}'");
            }
        }
    }

    private static void CheckWeights(string field, float[] numbers, int count, Func<int, string> fieldOf) =>
        CheckNumbers(field, numbers, count, -LargestWeight, LargestWeight, fieldOf);

    private static void CheckNumbers(string field, float[] numbers, int count, float least, float most, Func<int, string> fieldOf)
    {
        if (numbers.Length != count)
        {
            throw Fault(field, $"must hold {count} numbers for this architecture and these features, not {numbers.Length}");
        }

        int bad = Array.FindIndex(numbers, number => !(number >= least && number <= most));
        if (bad >= 0)
        {
            throw Fault(fieldOf(bad), FormattableString.Invariant($"must be from {least} to {most}, not {numbers[bad]}"));
        }
    }
}
