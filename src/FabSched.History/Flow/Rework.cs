using FabSched.History.Drafts;
using FabSched.History.Samples;

namespace FabSched.History.Flow;

/// <summary>Finds the steps after which lots go back.</summary>
internal static class Rework
{
    /// <summary>A cap on the chance of rework, so that every lot finishes in the end.</summary>
    private const double HighestChance = 0.9;

    public static void Fit(FabDraft fab)
    {
        foreach (ProductDraft product in fab.Products)
        {
            Tally all = default;
            foreach (StepDraft step in product.Steps)
            {
                StepDraft[] targets =
                    [.. step.Stays.Where(fab.GoesOn).Select(stay => fab.StepOf[stay + 1]).Where(next => next.Position <= step.Position)];
                Tally back = new(targets.Length, step.Stays.Count(stay => fab[stay].HasEnded));

                // A row that is lost from a loop makes a smaller loop, which is no rework of its own.
                if (back.Hits > 0 && (fab.LostShare == 0 || (back.Hits > 1 && back.Share > fab.LostShare / 4)))
                {
                    step.Rework = (Target(targets), Math.Min(HighestChance, back.Share));
                    all += back;
                }
            }

            Explain(fab, product, all);
        }
    }

    /// <summary>The earliest step that lots often go back to. They land later where that step is sampled.</summary>
    private static StepDraft Target(StepDraft[] targets)
    {
        KeyValuePair<StepDraft, int>[] counts = [.. targets.CountBy(target => target)];
        return counts.Where(target => 4 * target.Value >= counts.Max(other => other.Value)).MinBy(target => target.Key.Position).Key;
    }

    private static void Explain(FabDraft fab, ProductDraft product, Tally all)
    {
        StepDraft[] steps = [.. product.Steps.Where(step => step.Rework is not null)];
        if (steps.Length == 0)
        {
            return;
        }

        var loops = steps.Select(step => $"from {step.Label} to {step.Rework?.Target.Label} ({step.Rework?.Chance:0.#%})");
        bool isRoutine = steps.Any(step => step.Rework?.Chance > 0.3);
        fab.Guesses.Add(new(
            "Rework",
            product.Name,
            $"Lots go back: {Guess.List(loops)}.",
            $"They did so after {all} stays there."
                + (isRoutine ? " That is too often for rework. If a route visits a step twice, give each visit its own label." : ""))
        {
            IsDoubtful = isRoutine,
        });
    }
}
