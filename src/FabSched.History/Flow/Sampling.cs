using FabSched.History.Drafts;
using FabSched.History.Records;
using FabSched.History.Samples;
using FabSched.Simulation.Problems;

namespace FabSched.History.Flow;

/// <summary>Finds the steps that only some lots perform, and tells them from rows that the export lost.</summary>
internal static class Sampling
{
    /// <summary>If more than this share of lots skip a step, it is sampled. Lost rows cannot explain so many.</summary>
    private const double MostLost = 0.08;

    /// <param name="fab">With its routes in order.</param>
    /// <param name="ends">Where lots are first and last seen.</param>
    public static void Fit(FabDraft fab, JourneyEnds ends)
    {
        Dictionary<StepDraft, Tally> skips = fab.Products.SelectMany(product => product.Steps.Zip(Skips(fab, product))).ToDictionary();
        fab.LostShare =
            LostShare([.. skips.Where(step => step.Key.Position > 0 && step.Key != step.Key.Product.Steps[^1]).Select(step => step.Value)]);
        foreach (ProductDraft product in fab.Products)
        {
            AddEnd(fab, skips, product.Steps, step => ends.Entries[step].Count(ends.IsSurelyNew));
            AddEnd(
                fab, skips, Enumerable.Reverse(product.Steps).ToList(), step => ends.Exits[step].Count(stay => fab[stay].WafersOut != 0));
            foreach (StepDraft step in product.Steps.Where(step => IsSampled(fab, skips[step])))
            {
                step.Chance = Math.Min(1, (1 - skips[step].Share) / (1 - fab.LostShare));
            }

            if (product.Steps.Where(step => step.Chance < 1).ToList() is [_, ..] sampled)
            {
                fab.Guesses.Add(new(
                    "Sampling",
                    product.Name,
                    $"{Phrase.CountIs(sampled.Count, "step")} sampled: "
                        + $"{Guess.List(sampled.Select(step => $"{step.Label} ({step.Chance:0%})"))}.",
                    $"Lots passed them by in {Tally.Sum(sampled.Select(step => skips[step]))} cases."));
            }
        }

        if (fab.LostShare > 0)
        {
            fab.Guesses.Add(new(
                "Lost rows",
                "Fab",
                $"About {Guess.Percent(fab.LostShare)} of the stays are missing from the export. The model performs those steps.",
                "That share of the lots passes by the steps that all other lots perform."));
        }
    }

    private static bool IsSampled(FabDraft fab, Tally skips) =>
        skips.Exceeds(fab.LostShare) || (skips.Share > MostLost && skips.Hits > 3 * fab.LostShare * skips.Trials);

    private static Tally[] Skips(FabDraft fab, ProductDraft product)
    {
        int[] change = new int[product.Steps.Count + 1];
        foreach (int stay in product.Steps.SelectMany(step => step.Stays).Where(fab.GoesOn))
        {
            (int from, int to) = (fab.StepOf[stay].Position, fab.StepOf[stay + 1].Position);
            if (to > from + 1)
            {
                change[from + 1]++;
                change[to]--;
            }
        }

        int skipped = 0;
        return [.. product.Steps.Select(step => new Tally(skipped += change[step.Position], skipped + step.Stays.Count))];
    }

    /// <summary>
    /// The share of rows that were lost. Losses affect all steps equally, so we use a typical step that is seldom skipped.
    /// </summary>
    private static double LostShare(Tally[] steps)
    {
        Tally[] seldom = [.. steps.Where(skips => skips.Share <= MostLost)];
        double share = Tally.Sum(seldom).Share;
        for (int round = 0; round < 3; round++)
        {
            share = Tally.Sum(seldom.Where(skips => !skips.Exceeds(share))).Share;
        }

        return share;
    }

    /// <summary>
    /// Counts the skips of steps at the start or end of a route. A lot that skips those is simply first or last seen further in. So this
    /// walks inwards until it finds a step that all lots perform.
    /// </summary>
    private static void AddEnd(FabDraft fab, Dictionary<StepDraft, Tally> skips, List<StepDraft> inwards, Func<StepDraft, int> lotsEndingAt)
    {
        for (int outer = 0; outer < inwards.Count - 1; outer++)
        {
            int inner =
                inwards.FindIndex(outer + 1, step => !IsSampled(fab, skips[step])) is var found and >= 0 ? found : inwards.Count - 1;
            int passing = inwards[(outer + 1)..(inner + 1)].Sum(lotsEndingAt);
            Tally with = skips[inwards[outer]] + new Tally(passing, passing);
            if (with.Share <= MostLost / 2 || !IsSampled(fab, with))
            {
                return;
            }

            skips[inwards[outer]] = with;
        }
    }
}

/// <summary>The stays with which lots come into the history and go out of it, by step.</summary>
internal sealed class JourneyEnds
{
    private readonly FabDraft fab;
    private readonly Silence silence;

    public JourneyEnds(FabDraft fab)
    {
        (this.fab, silence) = (fab, new(fab.History));
        Range[] journeys = [.. fab.History.Journeys()];
        Dictionary<int, double> heldUntil = fab.History.Holds.GroupBy(hold => hold.Lot).ToDictionary(lot => lot.Key, lot => lot.Last().End);
        Entries = journeys.Select(journey => journey.Start.Value).ToLookup(stay => fab.StepOf[stay]);
        Exits = journeys.Select(journey => journey.End.Value - 1)
            .Where(stay => fab[stay].WafersOut == 0 || fab[stay].Shipped
                || fab.History.End - Math.Max(fab[stay].End, heldUntil.GetValueOrDefault(fab[stay].Lot)) > silence.LongestAfter(fab[stay]))
            .ToLookup(stay => fab.StepOf[stay]);
    }

    /// <summary>Each lot's first stay.</summary>
    public ILookup<StepDraft, int> Entries { get; }

    /// <summary>The last stay of each lot that has surely left the fab.</summary>
    public ILookup<StepDraft, int> Exits { get; }

    /// <summary>Whether a lot's first stay is too late for it to have been waiting since before the history began.</summary>
    public bool IsSurelyNew(int stay) => fab[stay].Start > fab.History.Begin + silence.LongestAfter(fab[stay]);
}
