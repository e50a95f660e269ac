using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files;
using FabSched.Simulation.Problems;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.WhatIfs;

/// <summary>
/// A fab's orders after a what-if has replaced them, scaled them or added to them. An order that has begun keeps its place, since the
/// lots in the fab refer to it. One that a starts plan repeats word for word also keeps its luck. Immutable.
/// </summary>
internal sealed class ChangedOrders
{
    /// <summary>For a product that the fab has no order of: its time to the due date, in multiples of its raw process time.</summary>
    private const double UsualXFactor = 2.5;

    /// <summary>A live state gives its time in whole seconds.</summary>
    private const double ToleranceSeconds = 0.5;

    private readonly FabTables before;
    private readonly double nowSeconds;
    private readonly List<LotType> lotTypes;
    private readonly List<string> warnings = [];
    private readonly HashSet<int> stopped = [];
    private readonly double[] factors;
    private readonly Entry[] entries;

    public ChangedOrders(IReadOnlyList<Change> changes, FabTables before, double nowSeconds)
    {
        (this.before, this.nowSeconds) = (before, nowSeconds);
        OrderPlan? plan = changes.OfType<Change.Plan>().SingleOrDefault()?.Orders;
        Change.Starts[] starts = [.. changes.OfType<Change.Starts>()];
        factors = [.. before.Routes.FirstStep.Select((_, product) =>
            starts.Where(own => own.Covers(product)).Aggregate(1.0, (factor, own) => factor * own.Factor))];
        (lotTypes, Quotes) = ([.. plan?.LotTypes ?? before.LotTypes], [.. changes.OfType<Change.Quote>()]);
        AreChanged = plan is not null || starts.Length + Quotes.Count > 0;
        List<Entry> planned = !AreChanged ? [] : plan is null ? [.. Old()] : Replace(plan);
        Planned = plan is null ? before.Orders : [.. planned.Select(entry => entry.Order)];
        int firstKey = before.Orders.Length + (plan?.Orders.Count ?? 0);
        entries =
        [
            .. planned.Select(entry => entry with { Order = entry.Order.Hastened(FactorOf(entry.Order), nowSeconds) })
                .Concat(Quotes.SelectMany((quote, at) => Lots(quote).Select((own, part) => new Entry(own, firstKey + 2 * at + part, at))))
                .OrderBy(entry => entry.Order.StartSeconds),
        ];
    }

    public bool AreChanged { get; }

    public IReadOnlyList<LotType> LotTypes => lotTypes;

    public IReadOnlyList<Change.Quote> Quotes { get; }

    /// <summary>Without the quotes, and before any factor on the starts.</summary>
    public IReadOnlyList<Order> Planned { get; }

    /// <summary>By first release; null where they are unchanged.</summary>
    public Order[]? All => AreChanged ? [.. entries.Select(entry => entry.Order)] : null;

    /// <summary>See <see cref="Pairing.OrderKeys"/>.</summary>
    public int[]? Keys => AreChanged ? [.. entries.Select(entry => entry.Key)] : null;

    /// <summary>What was doubtful in the starts plan, and what was assumed for a quote.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    public double FactorOf(Order order) => factors[lotTypes[order.LotType].Product];

    /// <summary>Whether the order in this place had begun, and the starts plan does not go on with it.</summary>
    public bool IsStopped(int order) => stopped.Contains(order);

    /// <summary>The place in <see cref="Quotes"/> of the order in this place; null unless it belongs to a quote.</summary>
    public int? QuoteOf(int order) => Quotes.Count == 0 ? null : entries[order].Quote;

    public int LotsOf(int quote) => entries.Where(entry => entry.Quote == quote).Sum(entry => entry.Order.LotsPerRelease);

    private IEnumerable<Entry> Old() => before.Orders.Select((order, key) => new Entry(order, key));

    private List<Entry> Replace(OrderPlan plan)
    {
        HashSet<Order> listed = [.. plan.Orders], known = [.. before.Orders];
        List<Entry> all = [];
        foreach (Entry old in Old())
        {
            if (listed.Contains(old.Order))
            {
                all.Add(old);
            }
            else if (old.Order.StartSeconds < nowSeconds)
            {
                stopped.Add(old.Key);
                all.Add(old with { Order = old.Order with { Releases = Math.Max(1, Past(old.Order)) } });
            }
        }

        int over = 0;
        foreach ((int index, Order order) in plan.Orders.Index().Where(each => !known.Contains(each.Item)))
        {
            if (order.Without(Past(order)) is { Releases: > 0 } rest)
            {
                all.Add(new(rest with { StartSeconds = Math.Max(nowSeconds, rest.StartSeconds) }, before.Orders.Length + index));
            }
            else
            {
                over++;
            }
        }

        FabDefinition fab = before.Fab.Definition;
        warnings.AddRange(plan.Warnings);
        if (over > 0)
        {
            warnings.Add($"The plan takes effect on {fab.Zone.Show(fab.DateOf(nowSeconds))}. "
                + $"{Phrase.CountIs(over, "row")} left out for starting before that.");
        }

        return all;
    }

    private int Past(Order order) => order.ReleasesBefore(nowSeconds - ToleranceSeconds);

    /// <summary>Lots of the product's usual size, priority and time to the due date, and a smaller one for the rest.</summary>
    private IEnumerable<Order> Lots(Change.Quote quote)
    {
        FabDefinition fab = before.Fab.Definition;
        (string product, int size) = (fab.Products[quote.Product].Name, before.Routes.UsualWafers[quote.Product]);
        Order usual = fab.UsualOrder(quote.Product) ?? NewKind(quote.Product, size);
        Order order = new(usual.LotType, size, Math.Max(nowSeconds, quote.StartSeconds), usual.AllowanceSeconds);
        if (quote.Wafers >= size)
        {
            yield return order with { Name = $"Quote_{product}", LotsPerRelease = quote.Wafers / size };
        }

        if (quote.Wafers % size > 0)
        {
            yield return order with { Name = $"Quote_{product}_rest", Wafers = quote.Wafers % size };
        }
    }

    private Order NewKind(int product, int wafers)
    {
        string name = before.Fab.Definition.Products[product].Name;
        double allowance = UsualXFactor * before.Routes.RawProcessSeconds(product, wafers);
        lotTypes.Add(new($"Quote_{name}", product, before.Plan.UsualPriority));
        warnings.Add($"The fab has no orders of {name}. The new lots have {wafers} wafers and priority {before.Plan.UsualPriority}, "
            + $"and are due after {Phrase.Count(Math.Round(allowance / Duration.Day, 1), "day")}.");
        return new(lotTypes.Count - 1, wafers, 0, allowance);
    }

    private readonly record struct Entry(Order Order, int Key, int? Quote = null);
}
