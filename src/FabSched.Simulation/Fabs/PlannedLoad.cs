using FabSched.Simulation.Numerics;

namespace FabSched.Simulation.Fabs;

/// <summary>What the orders ask of a tool group, in percent.</summary>
/// <param name="AvailabilityPercent">The time that breakdowns and maintenance leave.</param>
/// <param name="LoadPercent">
/// Work as a share of that time, without closed hours. It assumes full batches and no setups, so the real load is higher. Each step's work
/// is shared among its qualified tools by speed. <see cref="Bottlenecks"/> finds the overloads that this hides.
/// </param>
internal sealed record GroupLoad(double AvailabilityPercent, double LoadPercent)
{
    /// <summary>The mean tool time of a lot, or its share of a full batch.</summary>
    public double LotSeconds { get; init; }

    public double WafersPerToolSecond { get; init; }
}

/// <summary>The tool seconds that a step's lots take each second, on a tool of speed 1. Speed does not shorten the handling.</summary>
internal readonly record struct StepWork(double Visits, double Process, double Handling)
{
    public double At(double speed) => Visits * (Process / speed + Handling);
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
        (flows, Work, Qualified) = (new Flow[fab.Products.Count], new StepWork[fab.Products.Count][], new(fab));
        AddOrders();
        ToolGroups = Loads();
    }

    public IReadOnlyList<GroupLoad> ToolGroups { get; }

    /// <summary>By product and step.</summary>
    public StepWork[][] Work { get; }

    public QualifiedTools Qualified { get; }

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
        Dictionary<double[], double> paces = [];
        foreach (var (index, product) in fab.Products.Index())
        {
            (double[] visits, double[][] speeds) = (Visits(product.Steps), Qualified.Speeds(product.Steps));
            Flow[] left = FlowsLeft(product.Steps, visits, flows[index]);
            Work[index] = new StepWork[visits.Length];
            foreach (var (position, step) in product.Steps.Index())
            {
                if (!paces.TryGetValue(speeds[position], out double pace))
                {
                    paces[speeds[position]] = pace = MeanSpeed(speeds[position], Qualified.OpenShares(step.ToolGroup));
                }

                Work[index][position] = WorkOf(step, fab.ToolGroups[step.ToolGroup], left[position], visits[position]);
                work[step.ToolGroup] += Work[index][position].At(pace);
                wafers[step.ToolGroup] += visits[position] * left[position].Wafers;
                lots[step.ToolGroup] += visits[position] * left[position].Lots;
            }
        }

        ILookup<int, Calendar> calendars = fab.PlannedCalendars();
        return [.. fab.ToolGroups.Select((group, index) =>
        {
            double down = calendars[index].Sum(calendar => DownShares[calendar] = DownShare(calendar, wafers[index] / group.Tools));
            double available = Math.Max(LeastShare, 1 - down);
            double openTools = Math.Max(LeastShare, Qualified.OpenShares(index).Sum());
            return new GroupLoad(100 * available, 100 * work[index] / openTools / available)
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
            // A lot reaches a step once, plus once for each rework loop that passes through it.
            double back = steps[i].Chance * steps[i].ReworkChance;
            double arrivals = Math.Min(MostVisits, onward / Math.Max(LeastShare, 1 - back));
            returns[steps[i].ReworkStep ?? i] += arrivals * back;
            visits[i] = arrivals * steps[i].Chance;
            onward = Math.Max(1, arrivals - returns[i]);
        }

        return visits;
    }

    /// <summary>The mean speed of the qualified tools, weighted by the time that each is open.</summary>
    private static double MeanSpeed(double[] speeds, double[] open) =>
        speeds.Zip(open, (speed, share) => speed > 0 ? share : 0).Sum() is > 0 and var tools
            ? speeds.Zip(open, (speed, share) => speed * share).Sum() / tools
            : 1;

    /// <summary>What scrap and wafer loss leave of a product's releases, before each step.</summary>
    private static Flow[] FlowsLeft(IReadOnlyList<RouteStep> steps, double[] visits, Flow released)
    {
        Flow[] left = new Flow[steps.Count];
        (double lots, double wafers) = (1, 1);
        for (int i = 0; i < steps.Count; i++)
        {
            // A lot is also scrapped if it loses all its wafers.
            double emptied = wafers == 1 || released.Lots == 0 ? 0
                : PortableMath.Exp(Math.Max(-100, released.Wafers / released.Lots * PortableMath.Log(1 - wafers)));
            left[i] = new(released.Lots * lots * (1 - emptied), released.Wafers * lots * wafers);
            lots *= Math.Max(0, 1 - visits[i] * steps[i].ScrapChance);
            wafers *= Math.Max(0, 1 - visits[i] * steps[i].WaferLossChance);
        }

        return left;
    }

    private static StepWork WorkOf(RouteStep step, ToolGroup group, Flow flow, double visits)
    {
        double room = step.BatchCountsLots ? flow.Lots * RouteStep.StandardLotWafers : flow.Wafers;
        double runs = step.BatchMaximumWafers > 0 ? room / step.BatchMaximumWafers : flow.Lots;
        double process = step switch
        {
            { WaferIntervalSeconds: > 0 } => flow.Wafers * step.WaferIntervalSeconds,
            { LotIntervalSeconds: > 0 } => runs * step.LotIntervalSeconds,
            _ => (step.PerWafer ? flow.Wafers : runs) * step.ProcessTime.MeanSeconds,
        };
        return new(visits, process, group.Cascading ? 0 : runs * group.HandlingSeconds);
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
