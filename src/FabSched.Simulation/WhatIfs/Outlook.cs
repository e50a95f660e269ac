using FabSched.Simulation.Fabs;
using static System.FormattableString;

namespace FabSched.Simulation.WhatIfs;

/// <summary>What a fab's orders say of the days ahead, before any is simulated: whether they run out, or overload a tool group.</summary>
internal sealed class Outlook
{
    /// <summary>The load is averaged over at least four weeks, because starts are uneven from day to day.</summary>
    private const double LeastDays = 28, MostDays = 365;

    private readonly IReadOnlyList<string> doubts;

    /// <param name="fab">Unchanged.</param>
    /// <param name="changed">The what-if, if any.</param>
    /// <param name="nowSeconds">When the days begin.</param>
    /// <param name="days">All that is simulated from then on.</param>
    public Outlook(FabDefinition fab, ChangedFab? changed, double nowSeconds, double days)
    {
        double lastDay = nowSeconds / Duration.Day + days;
        (fab, doubts) = (fab with { LotTypes = changed?.Orders.LotTypes ?? fab.LotTypes }, changed?.Orders.Warnings ?? []);
        Order[] orders = [.. (changed?.Orders.Planned ?? fab.Orders)
            .Select(order => Rest(order, nowSeconds).Hastened(changed?.Orders.FactorOf(order) ?? 1, nowSeconds))];
        Draining = OrderBook.WarningBetween(fab with { Orders = orders }, 0, lastDay) ?? fab.Products
            .Where((_, product) => changed is not null && RunOut(orders, product) && !RunOut(fab.Orders, product))
            .Select(product => $"The orders for {product.Name} run out, so the figures include days on which it has no starts.")
            .FirstOrDefault();

        FabDefinition ahead = (changed?.After.Fab.Definition ?? fab) with
        {
            Orders = [.. orders.Select(order => Within(order, nowSeconds, Math.Clamp(days, LeastDays, MostDays))).OfType<Order>()],
        };
        (int Group, double LoadPercent, string Need) most = Loads(ahead).MaxBy(load => load.LoadPercent);
        if (Math.Round(most.LoadPercent, 1) > 100)
        {
            OverloadedGroup = fab.ToolGroups[most.Group].Name;
            Overload = Invariant($"The fab is overloaded at {OverloadedGroup}: the starts ahead need {most.LoadPercent:F1}% of ") +
                $"{most.Need}, so its queue will keep growing.";
        }

        bool RunOut(IEnumerable<Order> all, int product) => OrderBook.WarningBetween(
            fab with { Orders = [.. all.Where(order => fab.LotTypes[order.LotType].Product == product)] }, 0, lastDay) is not null;
    }

    /// <summary>A sentence, if releases stop within the days.</summary>
    public string? Draining { get; }

    /// <summary>A sentence, if the starts need more than all of a group's time.</summary>
    public string? Overload { get; }

    public string? OverloadedGroup { get; }

    public IEnumerable<string> Warnings => doubts.Concat(new[] { Draining, Overload }.OfType<string>());

    /// <summary>
    /// The loads to check. A group may have spare time on average, and still be overloaded for some recipes or for one reticle.
    /// </summary>
    private static IEnumerable<(int Group, double LoadPercent, string Need)> Loads(FabDefinition fab)
    {
        Bottlenecks plan = new(fab);
        foreach ((int group, ToolGroup tools) in fab.ToolGroups.Index())
        {
            TightestSet? set = plan.TightestSets.FirstOrDefault(own => own.ToolGroup == group);
            yield return set is { Recipes: [_, ..] } && set.Places.Length < tools.Tools
                ? (group, set.LoadPercent, $"the time of the tools that may run {Bottlenecks.List(set.Recipes)}")
                : (group, set?.LoadPercent ?? plan.LoadPercent(group), "its time");
        }

        if (plan.Reticles is [{ LoadPercent: > 0 } most, ..])
        {
            RouteStep step = fab.Products.SelectMany(product => product.Steps).First(step => step.Reticle == most.Reticle);
            yield return (step.ToolGroup, most.LoadPercent, $"the time of the reticle {fab.Reticles[most.Reticle].Name}");
        }
    }

    /// <summary>The releases that are still to come, or the last one if the order is over.</summary>
    private static Order Rest(Order order, double nowSeconds) =>
        order.Without(Math.Min(order.ReleasesBefore(nowSeconds), order.Releases - 1));

    /// <summary>An endless order at the rate that this one has in these days. One that outlasts them keeps its own rate.</summary>
    private static Order? Within(Order order, double nowSeconds, double days)
    {
        double seconds = days * Duration.Day, releases = order.ReleasesBefore(nowSeconds + seconds) - order.ReleasesBefore(nowSeconds);
        bool goesOn = releases < order.Releases && order.StartSeconds <= nowSeconds + order.Interval.MeanSeconds;
        return releases == 0 ? null : order with
        {
            StartSeconds = 0,
            Releases = int.MaxValue,
            Interval = goesOn ? order.Interval : new(seconds / releases),
        };
    }
}
