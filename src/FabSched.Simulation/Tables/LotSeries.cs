using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Tables;

/// <summary>
/// Numbers an order's lots among all the lots of their type. A lot's random draws depend on that number. So more starts of another product
/// do not change its draws, and a list of single lots gets the same draws as the equivalent repeating order.
/// </summary>
/// <param name="Key">The type's number, from 1, in the order of first releases.</param>
/// <param name="FirstLot">The lots of that type in earlier orders.</param>
internal readonly record struct LotSeries(int Key, long FirstLot)
{
    /// <param name="orders">Sorted by their first release.</param>
    /// <param name="places">Each order's place in the unchanged fab, if a what-if has reordered them.</param>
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
