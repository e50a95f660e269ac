using FabSched.History.Records;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Tracking;

internal enum Fate
{
    InFab,
    Finished,
    Scrapped,

    /// <summary>It stopped in the middle of its route, and has been silent for far longer than any lot that went on.</summary>
    Vanished,

    /// <summary>The model lacks its product or its last step.</summary>
    NotInModel,
}

/// <summary>What had become of a lot by the end of a history.</summary>
/// <param name="Stays">Its part of the history's stays.</param>
/// <param name="Fate">Where it is.</param>
/// <param name="IsSeenWhole">Whether it was started within the history, so that its first stay is its first step.</param>
/// <param name="Hold">Its last hold, if that came after its last track-in.</param>
/// <param name="Next">For a lot between two steps: the position of the one that it most likely waits for.</param>
internal sealed record LotStory(Range Stays, Fate Fate, bool IsSeenWhole, Hold? Hold, int? Next);

/// <summary>Follows each lot of a history along the routes of a model. A finished lot left the fab at the end of its last stay.</summary>
internal static class LotStories
{
    public static IEnumerable<LotStory> Of(FabHistory history, FabDefinition fab)
    {
        (ModelNames names, Silence silence) = (new(history, fab), new(history));
        double[] usualGaps = UsualGaps(history, fab, names);
        Dictionary<int, Hold> lastHolds = history.Holds.GroupBy(hold => hold.Lot).ToDictionary(lot => lot.Key, lot => lot.Last());
        foreach (Range stays in history.Journeys())
        {
            (Stay first, Stay last) = (history.Stays.Span[stays][0], history.Stays.Span[stays][^1]);
            bool isSeenWhole = first.Start >= history.Begin && names.Find(first) is var (firstProduct, firstStep)
                && fab.Products[firstProduct].Steps.Take(firstStep).All(step => step.Chance < 1);
            Hold? hold = lastHolds.TryGetValue(last.Lot, out Hold held) && held.Start >= last.Start ? held : null;
            if (names.Find(last) is not var (product, position))
            {
                yield return new(stays, Fate.NotInModel, isSeenWhole, hold, null);
                continue;
            }

            IReadOnlyList<RouteStep> route = fab.Products[product].Steps;
            double silent = history.End - Math.Max(last.End, hold?.End ?? 0);
            bool isLongGone = silent > silence.LongestAfter(last);
            int required = route.Skip(position + 1).Count(step => step.Chance == 1);
            int? next = isLongGone ? null : Likeliest(route, position, Math.Max(0, silent), usualGaps);
            Fate fate = last.WafersOut == 0 ? Fate.Scrapped
                : last.Shipped ? Fate.Finished
                : silent < 0 || next is not null ? Fate.InFab
                : required == 0 ? Fate.Finished
                : Fate.Vanished;
            yield return new(stays, fate, isSeenWhole, hold, fate == Fate.InFab && last.HasEnded ? next : null);
        }
    }

    /// <summary>
    /// The step that a lot most likely waits for, since a history does not say which sampled steps it will perform. A long silence favours
    /// steps with long waits. Null if it has probably skipped all the steps that are left.
    /// </summary>
    private static int? Likeliest(IReadOnlyList<RouteStep> route, int done, double silent, double[] usualGaps)
    {
        (int? best, double bestWeight, double reach) = (null, -1, 1);
        for (int position = done + 1; position < route.Count && reach > 0; position++)
        {
            // Waits have long tails, so the chance of a longer one falls off slowly.
            double rarity = 1 + silent / (2 * Math.Max(1, usualGaps[route[position].ToolGroup]));
            double weight = reach * route[position].Chance / (rarity * rarity * rarity);
            (best, bestWeight) = weight > bestWeight ? (position, weight) : (best, bestWeight);
            reach *= 1 - route[position].Chance;
        }

        return reach > 0 && reach > bestWeight ? null : best;
    }

    /// <summary>By tool group: the mean time from the step before to the track-in, over an even sample of the stays.</summary>
    private static double[] UsualGaps(FabHistory history, FabDefinition fab, ModelNames names)
    {
        const int MostSampled = 200_000;
        ReadOnlySpan<Stay> stays = history.Stays.Span;
        (double Seconds, int Count)[] sums = new (double, int)[fab.ToolGroups.Count];
        for (int index = 1; index < stays.Length; index += 1 + stays.Length / MostSampled)
        {
            if (stays[index].Lot == stays[index - 1].Lot && names.StepOf(stays[index]) is { ToolGroup: var group })
            {
                sums[group] = (sums[group].Seconds + Math.Max(0, stays[index].Start - stays[index - 1].End), sums[group].Count + 1);
            }
        }

        return [.. sums.Select(sum => sum.Count > 0 ? sum.Seconds / sum.Count : Duration.Hour)];
    }
}
