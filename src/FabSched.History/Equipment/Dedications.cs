using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Samples;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Numerics;

namespace FabSched.History.Equipment;

/// <summary>
/// Finds the steps at which a lot always comes back to the tool of an earlier step, far more often than luck would have it.
/// </summary>
internal static class Dedications
{
    public static void Fit(GroupLog log)
    {
        List<(StepDraft From, Tally Same)> found = [];
        foreach (StepDraft[] steps in log.Group.Steps.GroupBy(step => step.Product).Select(product => product.ToArray()))
        {
            for (int later = 1, count = 0; later < steps.Length && count < FabLimits.DedicationsPerRoute / 8; later++)
            {
                foreach (StepDraft earlier in steps[..later].Reverse().Where(step => step.Dedicates is null))
                {
                    if (SameTool(log.Fab, earlier, steps[later]) is { Share: > 0.95 } same
                        && same.Hits * -PortableMath.Log(Luck(log.Fab, earlier, steps[later])) > 12 + 6 * (same.Trials - same.Hits))
                    {
                        (earlier.Dedicates, steps[later].IsDedicated) = (steps[later], true);
                        found.Add((earlier, same));
                        count++;
                        break;
                    }
                }
            }
        }

        if (found.Count > 0)
        {
            log.Guess(
                "Dedications",
                $"A lot must return to its tool: {Guess.List(found.Select(pair => $"{pair.From} to {pair.From.Dedicates!.Label}"))}.",
                $"{Tally.Sum(found.Select(pair => pair.Same))} lots did.");
        }
    }

    /// <summary>
    /// Compares each lot's first stay at the later step with its last at the earlier. It gives up once they plainly differ.
    /// </summary>
    private static Tally SameTool(FabDraft fab, StepDraft earlier, StepDraft later)
    {
        Tally same = default;
        int lastLot = -1;
        foreach (int stay in later.Stays.TakeWhile(_ => same.Trials < 20 || same.Share > 0.7))
        {
            int before = ~earlier.Stays.BinarySearch(stay) - 1;
            if (fab[stay].Lot != lastLot && before >= 0 && fab[earlier.Stays[before]].Lot == fab[stay].Lot)
            {
                same += new Tally(fab[earlier.Stays[before]].Tool == fab[stay].Tool ? 1 : 0, 1);
            }

            lastLot = fab[stay].Lot;
        }

        return same;
    }

    /// <summary>The chance that a lot would use the same tool at both steps by coincidence.</summary>
    private static double Luck(FabDraft fab, StepDraft earlier, StepDraft later)
    {
        Dictionary<int, int> first = earlier.Stays.CountBy(stay => fab[stay].Tool).ToDictionary();
        return later.Stays.Average(stay => (double)first.GetValueOrDefault(fab[stay].Tool)) / earlier.Stays.Count;
    }
}
