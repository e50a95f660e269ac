using FabSched.History.Drafts;
using FabSched.History.Records;
using FabSched.History.Samples;

namespace FabSched.History.Flow;

/// <summary>Finds where lots are scrapped and wafers are lost.</summary>
internal static class Scrap
{
    /// <summary>A lot that shrinks by more than this share, and by more than two wafers, was split.</summary>
    private const double LargestLoss = 0.25;

    public static void Fit(FabDraft fab)
    {
        foreach (GroupDraft group in fab.Groups)
        {
            Tally[] lots = [.. group.Steps.Select(step => new Tally(step.LotsLost, step.Stays.Count))];
            Tally[] wafers = [.. group.Steps.Select(step => Tally.Sum(step.Stays.Select(stay => WafersLost(fab, stay))))];
            foreach ((StepDraft step, double scrap, double loss) in group.Steps.Zip(Chances.Pooled(lots), Chances.Pooled(wafers)))
            {
                (step.ScrapChance, step.WaferLossChance) = (scrap, loss);
            }

            Explain(group, Tally.Sum(lots), "of the lots are scrapped here", "stays were a lot's last");
            Explain(group, Tally.Sum(wafers), "of the wafers are lost here", "wafers did not go on");
        }
    }

    private static void Explain(GroupDraft group, Tally lost, string finding, string evidence)
    {
        if (lost.Hits > 0)
        {
            group.Guesses.Add(new("Scrap", group.Name, $"{Guess.Percent(lost.Share)} {finding}.", $"{lost} {evidence}."));
        }
    }

    private static Tally WafersLost(FabDraft fab, int stay)
    {
        int before = fab[stay].Wafers;
        int after = fab[stay].WafersOut != Stay.Unknown ? fab[stay].WafersOut
            : fab.GoesOn(stay) && !double.IsNaN(fab.SetOut[stay + 1]) ? fab[stay + 1].Wafers
            : Stay.Unknown;
        return after > 0 && after <= before && before - after <= Math.Max(2, LargestLoss * before) ? new(before - after, before) : default;
    }
}
