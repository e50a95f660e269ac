using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Tables;

/// <summary>
/// Where an order's lots stand among all the lots of their type, which is what their random draws go by. So more starts of another
/// product leave their luck alone, and a list of single lots meets the same luck as the repeating order that it spells out.
/// </summary>
/// <param name="Key">The type's number, from 1, in the order of first releases.</param>
/// <param name="FirstLot">The lots of that type in earlier orders.</param>
internal readonly record struct LotSeries(int Key, long FirstLot)
{
    /// <param name="orders">By their first release.</param>
    /// <param name="places">Where a what-if has moved them: each one's place in the unchanged fab.</param>
    public static LotSeries[] Of(Order[] orders, int[]? places)
    {
        Dictionary<int, LotSeries> next = [];
        LotSeries[] series = new LotSeries[orders.Length];
        foreach (int index in Enumerable.Range(0, orders.Length).OrderBy(index => places?[index] ?? index))
        {
            Order order = orders[index];
            LotSeries own = series[index] = next.GetValueOrDefault(order.LotType, new(next.Count + 1, 0));
            next[order.LotType] = own with { FirstLot = own.FirstLot + (long)order.Releases * order.LotsPerRelease };
        }

        return series;
    }
}
