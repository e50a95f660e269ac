using System.Text.Json.Serialization;

namespace FabSched.History.Replays;

/// <summary>How far a model can be trusted, from the best to the worst.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Trust>))]
internal enum Trust
{
    [JsonStringEnumMemberName("good")]
    Good,

    [JsonStringEnumMemberName("fair")]
    Fair,

    /// <summary>The history is so short, or has so few lots, that it could not tell a poor model from a good one.</summary>
    [JsonStringEnumMemberName("unproven")]
    Unproven,

    [JsonStringEnumMemberName("poor")]
    Poor,
}

/// <summary>One measure of how far a replay lies from its history. All figures are in percent.</summary>
/// <param name="Name">What is measured.</param>
/// <param name="GapPercent">Null if the history does not show it.</param>
/// <param name="ChancePercent">The largest such gap between one seed and the other seeds.</param>
/// <param name="GoodUpTo">A larger gap is fair, unless it is within chance.</param>
/// <param name="PoorAbove">A larger gap is poor, unless it is within chance.</param>
internal sealed record TrustCheck(string Name, double? GapPercent, double? ChancePercent, double GoodUpTo, double PoorAbove)
{
    /// <summary>A model that is fitted to very few lots simply repeats them, which proves nothing. So a check needs this many.</summary>
    private const int LeastLots = 30;

    public bool HasEnoughLots { get; init; } = true;

    public Trust Grade => GapPercent is not { } gap ? Trust.Unproven
        : gap > Math.Max(PoorAbove, ChancePercent ?? 0) ? Trust.Poor
        : ChancePercent > PoorAbove || !HasEnoughLots ? Trust.Unproven
        : gap > Math.Max(GoodUpTo, ChancePercent ?? 0) ? Trust.Fair
        : Trust.Good;

    /// <summary>
    /// All the checks. The limits are our own judgement. They are wider for sums of absolute gaps, in which errors cannot cancel.
    /// </summary>
    public static TrustCheck[] All(RunFigures actual, RunFigures[] seeds, double missedPercent)
    {
        return
        [
            Check("Cycle time of all lots", 5, 15, run => [run.CycleTimeDays()]) with
            {
                HasEnoughLots = actual.Products.Sum(product => product.Lots) >= LeastLots,
            },
            Check("Cycle time by product", 7, 20, run =>
                [.. actual.Products.Select((product, index) => product.Lots * run.CycleTimeDays(index))]),
            Check("WIP", 7, 20, run => [run.Wip.Average()]),
            Check("Lots at each tool group", 20, 50, run =>
                [.. run.Tally.Groups.Select(group => (double?)(group.Waiting + group.Staying))]),
            Check("Moves of each tool group", 5, 15, run => [.. run.Tally.Groups.Select(group => (double?)group.Moves)]),
            new("Stays that the replay lacks", Math.Round(missedPercent, 2), null, 2, 10),
        ];

        TrustCheck Check(string name, double good, double poor, Func<RunFigures, double?[]> figures)
        {
            double?[][] all = [.. seeds.Select(figures)];
            double?[] sums = [.. all[0].Select((_, part) => all.Sum(seed => seed[part]))];
            int[] counts = [.. all[0].Select((_, part) => all.Count(seed => seed[part] is not null))];
            double? chance = all.Max(seed => Gap(seed, part => counts[part] > 1 ? (sums[part] - seed[part]) / (counts[part] - 1) : null));
            return new(name, Gap(figures(actual), part => counts[part] > 0 ? sums[part] / counts[part] : null), chance, good, poor);
        }
    }

    /// <summary>The sum of the parts' gaps, whatever their signs, as a share of the sum of the parts.</summary>
    private static double? Gap(double?[] run, Func<int, double?> expected)
    {
        (double Value, double Expected)[] parts =
        [
            .. from part in run.Index()
               let other = expected(part.Index)
               where part.Item is not null && other is not null
               select (part.Item!.Value, other!.Value),
        ];
        double whole = parts.Sum(part => part.Value);
        return whole > 0 ? Math.Round(100 * parts.Sum(part => Math.Abs(part.Expected - part.Value)) / whole, 2) : null;
    }
}
