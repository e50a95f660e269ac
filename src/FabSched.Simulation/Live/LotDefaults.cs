using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>Fills in what a live state leaves out about a lot, as for an ordinary lot of its product that is on schedule.</summary>
internal sealed class LotDefaults
{
    private readonly RouteTable routes;
    private readonly int[] lowestPriority;
    private readonly (int Index, LotType Item)[][] types;
    private readonly Dictionary<(int Product, int Priority), double> allowanceSeconds = [];

    public LotDefaults(FabTables tables)
    {
        routes = tables.Routes;
        FabDefinition definition = tables.Fab.Definition;
        ILookup<int, (int, LotType)> byProduct = definition.LotTypes.Index().ToLookup(type => type.Item.Product);
        types = [.. definition.Products.Select((_, product) => byProduct[product].ToArray())];
        lowestPriority = [.. types.Select(own => own.Min(type => (int?)type.Item.Priority) ?? 0)];
        foreach (Order order in definition.Orders)
        {
            LotType type = definition.LotTypes[order.LotType];
            allowanceSeconds.TryAdd((type.Product, type.Priority), order.AllowanceSeconds);
        }
    }

    /// <summary>The lot at its product's step, with times in seconds from now.</summary>
    public LotState Complete(LiveLot lot, int product, int step, double? release, double? due, double? waitingSince)
    {
        int priority = lot.Priority ?? lowestPriority[product];
        int wafers = lot.Wafers ?? routes.UsualWafers[product];
        double raw = routes.RawProcessSeconds(product, wafers);
        double done = raw - routes.Steps[routes.FirstStep[product] + step].Remaining.For(wafers);
        double allowance = allowanceSeconds.TryGetValue((product, priority), out double own)
            ? own
            : allowanceSeconds.GetValueOrDefault((product, lowestPriority[product]), raw);

        double arrival = waitingSince ?? 0;
        double released = release ?? due - allowance ?? arrival - (raw > 0 ? allowance * done / raw : 0);
        return new(product, step, IsWaiting: lot.Activity == LotActivity.Waiting)
        {
            Activity = lot.Activity,
            Type = types[product] is [] ? 0 : types[product].MinBy(type => Math.Abs((long)type.Item.Priority - priority)).Index,
            Priority = priority,
            HasPriority = lot.Priority is not null,
            HasDates = (release ?? due) is not null,
            Wafers = wafers,
            ReleaseSeconds = released,
            DueSeconds = due ?? released + allowance,
            WaitingSinceSeconds = arrival,
            EarlierWaitingSeconds = lot.EarlierWaitingSeconds ?? Math.Max(0, arrival - released - done),
        };
    }
}
