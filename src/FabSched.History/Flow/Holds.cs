using FabSched.History.Drafts;
using FabSched.History.Samples;

namespace FabSched.History.Flow;

/// <summary>
/// Finds how often lots go on hold after each step, and for how long. Holds are few, so the steps of a group share evidence.
/// </summary>
internal static class Holds
{
    /// <summary>A step with this many holds gets its own distribution of hold times.</summary>
    private const int Plenty = 200;

    public static void Fit(FabDraft fab)
    {
        foreach ((StepDraft after, double seconds) in fab.Groups.SelectMany(group => group.HiddenHolds))
        {
            after.HoldsSeen.Add((seconds, true));
        }

        foreach (GroupDraft group in fab.Groups.Where(group => group.Steps.Exists(step => step.HoldsSeen.Count > 0)))
        {
            Tally[] tallies =
                [.. group.Steps.Select(step => new Tally(Math.Min(step.HoldsSeen.Count, step.Stays.Count), step.Stays.Count))];
            RandomTime common = Length([.. group.Steps.SelectMany(step => step.HoldsSeen)]);
            foreach ((StepDraft step, double chance) in group.Steps.Zip(Chances.Pooled(tallies)).Where(step => step.Second > 0))
            {
                // A real lot can be held twice after one step. The model allows one hold, so lengthen it to give the same total.
                RandomTime length = step.HoldsSeen.Count >= Plenty || Differs(step, common) ? Length(step.HoldsSeen) : common;
                step.Hold = (chance, length.WithMean(length.MeanSeconds * Math.Max(1, (double)step.HoldsSeen.Count / step.Stays.Count)));
            }

            Tally all = Tally.Sum(tallies);
            group.Guesses.Add(new(
                "Holds",
                group.Name,
                $"{Guess.Percent(all.Share)} of the lots go on hold afterwards, for {Guess.Time(common.MeanSeconds)} on average.",
                fab.History.RecordsHolds
                    ? $"A hold followed {all} stays."
                    : $"The history has no holds. After {all} stays, the lot waited while a tool that could run it was idle.")
            {
                IsDoubtful = !fab.History.RecordsHolds,
            });
        }
    }

    private static bool Differs(StepDraft step, RandomTime common) => step.HoldsSeen.Count >= 5
        && Math.Abs(step.HoldsSeen.Average(hold => hold.Seconds) - common.MeanSeconds)
            > 4 * (common.SpreadSeconds ?? common.MeanSeconds) / Math.Sqrt(step.HoldsSeen.Count);

    /// <summary>
    /// The end of the history cuts the longest holds short. They add their time so far, but do not count as holds that ended.
    /// </summary>
    private static RandomTime Length(List<(double Seconds, bool HasEnded)> holds) =>
        RandomTime.Of(new(holds.Select(hold => hold.Seconds)))
            .WithMean(Math.Max(1, holds.Sum(hold => hold.Seconds) / Math.Max(1, holds.Count(hold => hold.HasEnded))));
}
