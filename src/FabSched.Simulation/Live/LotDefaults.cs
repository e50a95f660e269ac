using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>Fills in what a live state leaves out about a lot, as for an ordinary lot of its product that is on schedule.</summary>
internal sealed class LotDefaults
{
    private readonly RouteTable routes;
    private readonly int[] lowestPriority;
    private readonly int[] priorities;
    private readonly (int Index, LotType Item)[][] types;
    private readonly Dictionary<(int Product, int Priority), double> allowanceSeconds = [];

    public LotDefaults(FabTables tables)
    {
        routes = tables.Routes;
        FabDefinition definition = tables.Fab.Definition;
        ILookup<int, (int, LotType)> byProduct = definition.LotTypes.Index().ToLookup(type => type.Item.Product);
        types = [.. definition.Products.Select((_, product) => byProduct[product].ToArray())];
        lowestPriority = [.. types.Select(own => own.Min(type => (int?)type.Item.Priority) ?? 0)];
        priorities = [.. definition.LotTypes.Select(type => type.Priority).Distinct().Order()];
        foreach (Order order in definition.Orders)
        {
            LotType type = definition.LotTypes[order.LotType];
            allowanceSeconds.TryAdd((type.Product, type.Priority), order.AllowanceSeconds);
        }
    }

    /// <summary>The lot at its product's step, with times in seconds from now.</summary>
    public LotState Complete(LiveLot lot, int product, int step, double? release, double? due, double? waitingSince)
    {
        int priority = lot.Priority ?? PriorityOf(lot.PriorityClass ?? PriorityClass.Normal, product);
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
            HasPriority = lot.HasPriority,
            HasDates = (release ?? due) is not null,
            Wafers = wafers,
            ReleaseSeconds = released,
            DueSeconds = due ?? released + allowance,
            WaitingSinceSeconds = arrival,
            EarlierWaitingSeconds = lot.EarlierWaitingSeconds ?? Math.Max(0, arrival - released - done),
        };
    }

    /// <summary>Says where the priorities of a state may not be on the fab's scale.</summary>
    public IEnumerable<string> Doubts(IReadOnlyList<LiveLot> given, IReadOnlyList<LotState> read)
    {
        string[] words = [.. Enumerable.Range(0, given.Count).Where(lot => given[lot].PriorityClass is not null)
            .Select(lot => (given[lot].PriorityClass, read[lot].Priority)).Distinct().Order()
            .Select(lot => $"{lot.PriorityClass} as {lot.Priority}")];
        if (words.Length > 0)
        {
            yield return $"Priorities that are words are read by the fab's orders: {string.Join(", ", words)}. A map can give others.";
        }

        if (priorities is [var lowest, ..] && given.Max(lot => lot.Priority) is { } highest && highest < lowest)
        {
            yield return $"The state's priorities go up to {highest}, and the fab's orders have {string.Join(", ", priorities.Take(10))}. "
                + "Higher goes first. If the state has another scale, rename its priorities in a map.";
        }
    }

    /// <summary>
    /// The number for a priority word such as Hot. Each word gets the fab's next higher priority, or 10 more if there is none.
    /// </summary>
    private int PriorityOf(PriorityClass word, int product) => word == PriorityClass.Normal
        ? lowestPriority[product]
        : PriorityOf(word - 1, product) is var below && priorities.LastOrDefault() > below
            ? priorities.First(own => own > below)
            : below + 10;
}
