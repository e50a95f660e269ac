using FabSched.History.Drafts;
using FabSched.Simulation.Problems;

namespace FabSched.History.Downtime;

/// <summary>
/// Pools the breakdown data of an area's groups. A small group has few breakdowns, and at a high load a chance error would give a long
/// queue in the model. So each group's estimate moves towards its area's, as far as chance can explain the difference.
/// </summary>
internal static class AreaPooling
{
    private const int LeastGroups = 3;

    public static void Fit(FabDraft fab)
    {
        foreach (var area in fab.Groups.Where(group => group.Area is not null && Logged(group) is not null).GroupBy(group => group.Area))
        {
            BreakdownDraft[] seen = [.. area.Select(group => Logged(group)!)];
            if (seen.Length < LeastGroups)
            {
                continue;
            }

            // The variance of a counted rate is the rate divided by the time. The variance of a mean of n lengths is 1/n of theirs.
            double rate = seen.Sum(down => down.Count) / seen.Sum(down => down.Count * down.SecondsBetween);
            double variance = seen.Sum(down => down.Count * Square(down.Length.DeviationSeconds)) / seen.Sum(down => down.Count);
            double[] rates = Shrunk([.. seen.Select(down => (1 / down.SecondsBetween, rate / (down.Count * down.SecondsBetween)))]);
            double[] lengths = Shrunk([.. seen.Select(down => (down.Length.MeanSeconds, Math.Max(1, variance) / down.Count))]);
            foreach (var (index, group) in area.Index())
            {
                BreakdownDraft pooled =
                    seen[index] with { SecondsBetween = 1 / rates[index], Length = seen[index].Length.WithMean(lengths[index]) };
                group.Calendars[group.Calendars.IndexOf(seen[index])] = pooled;
                group.Guesses.Add(new(
                    "Breakdowns",
                    group.Name,
                    $"The model has one every {Guess.Time(pooled.SecondsBetween)}, for {Guess.Time(pooled.Length.MeanSeconds)}.",
                    $"It had only {Phrase.Count(pooled.Count, "breakdown")}, so the estimate also uses "
                        + $"the {seen.Sum(down => down.Count):N0} of the area {area.Key}."));
            }
        }
    }

    private static BreakdownDraft? Logged(GroupDraft group) =>
        group.Calendars.OfType<BreakdownDraft>().FirstOrDefault(down => down.Count > 0);

    /// <summary>Empirical Bayes, with DerSimonian and Laird's estimate of how much the groups really differ.</summary>
    private static double[] Shrunk((double Value, double Variance)[] groups)
    {
        double weight = groups.Sum(group => 1 / group.Variance), mean = groups.Sum(group => group.Value / group.Variance) / weight;
        double scatter = groups.Sum(group => Square(group.Value - mean) / group.Variance);
        double between = Math.Max(0, scatter - (groups.Length - 1)) / (weight - groups.Sum(group => Square(1 / group.Variance)) / weight);
        double centre = groups.Sum(group => group.Value / (group.Variance + between)) / groups.Sum(group => 1 / (group.Variance + between));
        return [.. groups.Select(group => centre + (group.Value - centre) * between / (between + group.Variance))];
    }

    private static double Square(double value) => value * value;
}
