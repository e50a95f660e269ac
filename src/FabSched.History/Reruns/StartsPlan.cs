using FabSched.History.Records;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Reruns;

/// <summary>Replaces a model's orders with the real starts of a history.</summary>
internal static class StartsPlan
{
    /// <summary>Stands in for a due date where neither the history nor the model has one, in multiples of the process time.</summary>
    private const double UsualAllowance = 3;

    /// <summary>Its time zero is the history's beginning. Each order is one of <see cref="ActualRun.Starts"/>, in the same place.</summary>
    public static Fab Of(Fab model, ActualRun actual)
    {
        (FabHistory history, FabDefinition fab) = (actual.History, model.In(actual.History.Zone).Definition);
        int[] usualWafers = fab.UsualWafers();
        ILookup<int, double> allowances =
            fab.Orders.ToLookup(order => fab.LotTypes[order.LotType].Product, order => order.AllowanceSeconds);
        List<LotType> types = [.. fab.LotTypes];
        Dictionary<(int Product, int Priority), int> typeOf = [];
        foreach ((int product, int priority) in actual.Starts.Select(start => (start.Product, start.First.Priority)).Distinct())
        {
            int known = types.FindIndex(type => (type.Product, type.Priority) == (product, priority));
            typeOf[(product, priority)] = known >= 0 ? known : types.Count;
            if (known < 0)
            {
                types.Add(new($"{fab.Products[product].Name}_{priority}", product, priority));
                HistoryLimits.Require(types.Count, FabLimits.LotTypes, "pairs of a product and a priority");
            }
        }

        HistoryLimits.Require(types.DistinctBy(type => type.Priority).Count(), FabLimits.Priorities, "priorities");
        return new(model.Name, fab with
        {
            Start = DateTime.SpecifyKind(Clock.Date(history.Begin), DateTimeKind.Unspecified),
            LotTypes = types,
            InitialLots = [],
            Orders = [.. actual.Starts.Select(OrderOf)],
        });

        Order OrderOf(Start start)
        {
            (int product, Stay first) = start;
            int wafers = first.Wafers > 0 ? first.Wafers : usualWafers[product];
            double allowance = double.IsNaN(first.Due)
                ? allowances[product].FirstOrDefault(UsualAllowance * fab.Products[product].RawProcessSeconds(wafers))
                : first.Due - first.Start;
            int type = typeOf[(product, first.Priority)];
            return new(type, wafers, first.Start - history.Begin, allowance) { Name = history.Lots[first.Lot] };
        }
    }
}
