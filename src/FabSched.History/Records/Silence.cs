using FabSched.Simulation.Fabs;

namespace FabSched.History.Records;

/// <summary>Tells a lot that is still waiting from one that has left the fab without a row to say so.</summary>
internal sealed class Silence
{
    private readonly Dictionary<(int Product, int Step), double> longestAfter = [];
    private readonly double longestUsual;

    public Silence(FabHistory history)
    {
        const int MostSampled = 200_000;
        ReadOnlySpan<Stay> stays = history.Stays.Span;
        List<double> gaps = [];
        for (int index = 1, every = 1 + stays.Length / MostSampled; index < stays.Length; index++)
        {
            ref readonly Stay before = ref stays[index - 1];
            if (stays[index].Lot == before.Lot && stays[index].Start - before.End is var gap)
            {
                // Most gaps are short, and cannot be the longest that matters.
                if (gap > Duration.Hour && gap > longestAfter.GetValueOrDefault((before.Product, before.Step)))
                {
                    longestAfter[(before.Product, before.Step)] = gap;
                }

                if (index % every == 0)
                {
                    gaps.Add(gap);
                }
            }
        }

        gaps.Sort();
        longestUsual = Math.Max(Duration.Hour, gaps.Count == 0 ? 0 : gaps[(int)(0.999 * gaps.Count)]);
    }

    /// <summary>
    /// The longest that a lot can be silent and still be waiting. It is twice the longest wait seen after this step, or twice the 99.9th
    /// percentile of all waits if that is longer.
    /// </summary>
    public double LongestAfter(in Stay stay) => 2 * Math.Max(longestUsual, longestAfter.GetValueOrDefault((stay.Product, stay.Step)));
}
