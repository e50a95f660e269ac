using FabSched.History.Drafts;
using FabSched.History.Records;
using FabSched.Simulation.Problems;

namespace FabSched.History.Flow;

/// <summary>Follows each lot along its route: where it began and ended, its holds, and when it set out for each step.</summary>
internal static class Journeys
{
    public static void Fit(FabDraft fab, JourneyEnds ends)
    {
        // By step: how many of the steps before it all lots perform.
        Dictionary<StepDraft, int> required = [];
        List<int> appeared = [], vanished = [];
        foreach (ProductDraft product in fab.Products)
        {
            int before = 0;
            foreach (StepDraft step in product.Steps)
            {
                (required[step], before) = (before, before + (step.Chance == 1 ? 1 : 0));
            }

            // Where rows are lost, a lot that lacks only its first or last step has lost that row.
            int slack = fab.LostShare > 0 ? 1 : 0;
            int[] entries = [.. product.Steps.SelectMany(step => ends.Entries[step])];
            int Missed(int stay) => required[fab.StepOf[stay]];
            product.Starts.AddRange(entries.Where(stay =>
                Missed(stay) == 0 ? fab[stay].Start >= fab.History.Begin : Missed(stay) <= slack && ends.IsSurelyNew(stay)));
            int[] joined = [.. entries.Where(stay => Missed(stay) > slack && ends.IsSurelyNew(stay))];
            int[] stopped =
            [
                .. product.Steps.Where(step => before - required[step] - (step.Chance == 1 ? 1 : 0) > slack)
                    .SelectMany(step => ends.Exits[step]).Where(stay => fab[stay] is { WafersOut: not 0, Shipped: false }),
            ];
            CountLosses(fab, product, ends, stopped, joined.Length);
            appeared.AddRange(joined);
            vanished.AddRange(stopped);
        }

        SetOut(fab, required);
        List<int> changed =
            [.. Enumerable.Range(0, fab.StepOf.Length - 1).Where(stay => fab[stay].Lot == fab[stay + 1].Lot && !fab.GoesOn(stay))];
        Explain(fab, appeared, "first appear in the middle of a route, as split lots do. They do not count as starts.");
        Explain(
            fab, vanished, "stop in the middle of a route. They count as scrap, less any that appear, since those may be merged again.");
        Explain(fab, changed, "change their product. Each stay counts for the product that its row names.");
    }

    /// <summary>
    /// Counts the lots that left without finishing. A split, merge or new name makes one lot stop and another appear, so only the surplus
    /// counts.
    /// </summary>
    private static void CountLosses(FabDraft fab, ProductDraft product, JourneyEnds ends, int[] stopped, int appeared)
    {
        product.Steps.ForEach(step => step.LotsLost = ends.Exits[step].Count(stay => fab[stay].WafersOut == 0));
        foreach (int stay in stopped)
        {
            fab.StepOf[stay].LotsLost += Math.Max(0, 1 - (double)appeared / stopped.Length);
        }
    }

    private static void SetOut(FabDraft fab, Dictionary<StepDraft, int> required)
    {
        Hold[] holds = fab.History.Holds;
        int hold = 0;
        for (int stay = 0; stay < fab.StepOf.Length; stay++)
        {
            ref readonly Stay now = ref fab[stay];
            StepDraft step = fab.StepOf[stay];
            StepDraft? last = fab.GoesOn(stay - 1) ? fab.StepOf[stay - 1] : null;
            bool followsAtOnce = last is not null
                && (step.Position <= last.Position + 1 || required[step] == required[last.Product.Steps[last.Position + 1]]);
            fab.SetOut[stay] = followsAtOnce ? Math.Min(fab[stay - 1].End, now.Start) : double.NaN;
            for (; hold < holds.Length && (holds[hold].Lot, holds[hold].Start).CompareTo((now.Lot, now.Start)) < 0; hold++)
            {
                AddHold(fab, holds[hold], stay - 1);
                fab.SetOut[stay] =
                    holds[hold].Lot == now.Lot ? Math.Max(fab.SetOut[stay], Math.Min(holds[hold].End, now.Start)) : fab.SetOut[stay];
            }
        }

        foreach (Hold late in holds[hold..])
        {
            AddHold(fab, late, fab.StepOf.Length - 1);
        }
    }

    private static void AddHold(FabDraft fab, Hold hold, int stayBefore)
    {
        if (stayBefore >= 0 && fab[stayBefore].Lot == hold.Lot)
        {
            fab.StepOf[stayBefore].HoldsSeen.Add((Math.Min(hold.End, fab.History.End) - hold.Start, double.IsFinite(hold.End)));
        }
        else
        {
            fab.LeftOut.Add(
                "The history has no stay before this hold, so its step is not known.",
                () => $"lot {fab.History.Lots[hold.Lot]}, held from {fab.History.Show(hold.Start)}");
        }
    }

    private static void Explain(FabDraft fab, List<int> stays, string finding)
    {
        if (stays.Count > 0)
        {
            fab.Guesses.Add(new(
                "Lots", "Fab", $"{Phrase.Count(stays.Count, "lot")} {finding}", $"For example, {fab.History.Describe(fab[stays[0]])}.")
            {
                IsDoubtful = stays.Count > 0.03 * fab.History.Lots.Count,
            });
        }
    }
}
