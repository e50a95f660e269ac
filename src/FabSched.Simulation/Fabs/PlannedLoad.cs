namespace FabSched.Simulation.Fabs;

/// <summary>What the orders ask of a tool group, in percent.</summary>
/// <param name="AvailabilityPercent">The time that breakdowns and maintenance leave.</param>
/// <param name="LoadPercent">Work as a share of that time. Batches are taken to be full and change-overs free, so it is a floor.</param>
internal sealed record GroupLoad(double AvailabilityPercent, double LoadPercent)
{
    /// <summary>The mean tool time of a lot, or its share of a full batch.</summary>
    public double LotSeconds { get; init; }

    public double WafersPerToolSecond { get; init; }
}

/// <summary>A fab's static capacity plan, from mean times alone.</summary>
internal sealed class PlannedLoad
{
    /// <summary>Keeps the figures finite where rework never ends or outages leave no time.</summary>
    private const double LeastShare = 1e-3;
    private const double MostVisits = 1e6;

    private readonly FabDefinition fab;
    private readonly Flow[] flows;

    public PlannedLoad(FabDefinition fab)
    {
        this.fab = fab;
        flows = new Flow[fab.Products.Count];
        AddOrders();
        ToolGroups = Loads();
    }

    public IReadOnlyList<GroupLoad> ToolGroups { get; }

    /// <summary>The share of a tool's time that each calendar takes.</summary>
    public Dictionary<Calendar, double> DownShares { get; } = new(ReferenceEqualityComparer.Instance);

    public double LotsPerDay(int product) => flows[product].Lots * Duration.Day;

    /// <summary>
    /// Orders may start, end or list single lots, so releases are averaged over the first year of them. Those that all end
    /// sooner are averaged up to the last, and a single burst over a day.
    /// </summary>
    private void AddOrders()
    {
        double first = fab.Orders.Min(order => (double?)order.StartSeconds) ?? 0;
        double last = fab.Orders.Max(order => (double?)order.StartSeconds + order.Releases * order.Interval.MeanSeconds) ?? 0;
        double span = Math.Clamp(last - first, Duration.Day, 365 * Duration.Day);
        foreach (Order order in fab.Orders.Where(order => order.StartSeconds <= first + span))
        {
            double releases = order.Releases == 1
                ? 1
                : Math.Min(order.Releases, (first + span - order.StartSeconds) / order.Interval.MeanSeconds);
            double lots = releases * order.LotsPerRelease / span;
            ref Flow flow = ref flows[fab.LotTypes[order.LotType].Product];
            flow = new(flow.Lots + lots, flow.Wafers + lots * order.Wafers);
        }
    }

    private GroupLoad[] Loads()
    {
        double[] work = new double[fab.ToolGroups.Count];
        double[] wafers = new double[fab.ToolGroups.Count], lots = new double[fab.ToolGroups.Count];
        foreach (var (product, flow) in fab.Products.Zip(flows))
        {
            foreach (var (step, visits) in product.Steps.Zip(Visits(product.Steps)))
            {
                work[step.ToolGroup] += visits * ToolSeconds(step, fab.ToolGroups[step.ToolGroup], flow);
                wafers[step.ToolGroup] += visits * flow.Wafers;
                lots[step.ToolGroup] += visits * flow.Lots;
            }
        }

        ILookup<int, Calendar> calendars = fab.PlannedCalendars();
        return [.. fab.ToolGroups.Select((group, index) =>
        {
            double down = calendars[index].Sum(calendar => DownShares[calendar] = DownShare(calendar, wafers[index] / group.Tools));
            double available = Math.Max(LeastShare, 1 - down);
            return new GroupLoad(100 * available, 100 * work[index] / group.Tools / available)
            {
                LotSeconds = lots[index] > 0 ? work[index] / lots[index] : 0,
                WafersPerToolSecond = wafers[index] / group.Tools,
            };
        })];
    }

    /// <summary>How often a lot is processed at each step, with sampling and rework.</summary>
    private static double[] Visits(IReadOnlyList<RouteStep> steps)
    {
        double[] visits = new double[steps.Count];
        double[] returns = new double[steps.Count];
        double onward = 1;
        for (int i = steps.Count - 1; i >= 0; i--)
        {
            // A lot passes a step once, and once more for every return from beyond it to it or before it.
            double back = steps[i].Chance * steps[i].ReworkChance;
            double arrivals = Math.Min(MostVisits, onward / Math.Max(LeastShare, 1 - back));
            returns[steps[i].ReworkStep ?? i] += arrivals * back;
            visits[i] = arrivals * steps[i].Chance;
            onward = Math.Max(1, arrivals - returns[i]);
        }

        return visits;
    }

    /// <summary>The seconds of tool time that a flow of lots takes at a step, each second.</summary>
    private static double ToolSeconds(RouteStep step, ToolGroup group, Flow flow)
    {
        double room = step.BatchCountsLots ? flow.Lots * RouteStep.StandardLotWafers : flow.Wafers;
        double runs = step.BatchMaximumWafers > 0 ? room / step.BatchMaximumWafers : flow.Lots;
        double process = step switch
        {
            { WaferIntervalSeconds: > 0 } => flow.Wafers * step.WaferIntervalSeconds,
            { LotIntervalSeconds: > 0 } => runs * step.LotIntervalSeconds,
            _ => (step.PerWafer ? flow.Wafers : runs) * step.ProcessTime.MeanSeconds,
        };
        return process + (group.Cascading ? 0 : runs * group.HandlingSeconds);
    }

    public static double DownShare(Calendar calendar, double wafersPerToolSecond) => calendar.Length.MeanSeconds * calendar.Kind switch
    {
        OutageKind.Breakdown => 1 / (calendar.Period.MeanSeconds + calendar.Length.MeanSeconds),
        OutageKind.CalendarMaintenance => 1 / calendar.Period.MeanSeconds,
        _ => wafersPerToolSecond / calendar.PeriodWafers,
    };

    /// <summary>Releases per second.</summary>
    private readonly record struct Flow(double Lots, double Wafers);
}
