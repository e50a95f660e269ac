using FabSched.History.Reruns;
using FabSched.History.Tracking;
using MathNet.Numerics.Statistics;

namespace FabSched.History.Replays;

/// <summary>
/// The lots whose cycle times are compared. They are chosen by when they started. Choosing finished lots would favour the quick ones near
/// the end of the history. A lot that is still in the fab at the end counts with its time so far.
/// </summary>
internal sealed class Cohort
{
    /// <summary>A lot is chosen if it started early enough for this share of its product's lots to finish.</summary>
    private const double FinishedShare = 0.95;

    private readonly Dictionary<int, int> productOfLot;
    private readonly int products;
    private readonly double end;

    public Cohort(ActualRun actual, int products, double begin)
    {
        (this.products, end) = (products, actual.History.End);
        productOfLot = (
            from starts in actual.Starts.GroupBy(start => start.Product, start => actual.Passages[start.First.Lot])
            let needed = starts.Where(lot => lot.Fate == Fate.Finished).Select(lot => lot.Out - lot.In).Quantile(FinishedShare)
            from lot in starts
            where lot.In > begin && lot.In <= end - needed
            select (lot.Lot, starts.Key)).ToDictionary();
        Unfinished = productOfLot.Keys.Count(lot => actual.Passages[lot].Fate == Fate.InFab);
    }

    /// <summary>Its lots that are still in the real fab at the end.</summary>
    public int Unfinished { get; }

    /// <summary>By product. A lot that was scrapped, or that vanished, has no cycle time.</summary>
    public CycleTimes[] Measure(IEnumerable<Passage> passages)
    {
        CycleTimes[] sums = new CycleTimes[products];
        foreach (Passage lot in passages.Where(lot => lot.In < end && lot.Fate is Fate.Finished or Fate.InFab))
        {
            if (productOfLot.TryGetValue(lot.Lot, out int product))
            {
                sums[product] = new(sums[product].Lots + 1, sums[product].Seconds + (Math.Min(lot.Out, end) - lot.In));
            }
        }

        return sums;
    }
}

/// <summary>So many lots, and the sum of their cycle times.</summary>
internal readonly record struct CycleTimes(int Lots, double Seconds);
