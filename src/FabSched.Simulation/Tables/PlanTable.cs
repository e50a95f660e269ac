using FabSched.Simulation.Fabs;
using FabSched.Simulation.Numerics;

namespace FabSched.Simulation.Tables;

/// <summary>A tool group's average state, estimated from the fab's files.</summary>
/// <param name="Load">Its work as a share of the time that outages leave, at most 1.</param>
/// <param name="ToolsInOutage">The tools that are in an outage.</param>
/// <param name="LotSeconds">The tool time of a lot.</param>
/// <param name="QueuedSeconds">The work that waits for each tool.</param>
/// <param name="BusyTools">The tools that its work keeps busy.</param>
/// <param name="WafersPerSecond">What each tool processes.</param>
internal readonly record struct GroupPlan(
    float Load, float ToolsInOutage, float LotSeconds, float QueuedSeconds, float BusyTools, double WafersPerSecond)
{
    /// <summary>
    /// Lots also queue on their way. So the work within the horizon is about this many times what the group does in that time.
    /// </summary>
    private const float FlowFactor = 1.5f;

    /// <summary>The work that is within the horizon of the group.</summary>
    public float InboundSeconds { get; } = BusyTools * PlanTable.HorizonHours * (float)Duration.Hour * FlowFactor;
}

/// <summary>A step's part in the work that is about to reach a group.</summary>
/// <param name="Group">The step's group.</param>
/// <param name="WorkSeconds">Its tool time, times the chance that it is performed.</param>
/// <param name="Horizon">The last step that a lot at this one reaches within <see cref="PlanTable.HorizonHours"/>, with no waiting.</param>
internal readonly record struct StepPlan(int Group, int WorkSeconds, int Horizon);

/// <summary>
/// The usual load and queue of each group, from the fab's files. Features compare the present with these, so they need no history.
/// </summary>
internal sealed class PlanTable
{
    public const float HorizonHours = 6;

    /// <summary>The queue formula grows without limit near full load, but a real queue does not. So the load is capped at this.</summary>
    private const double HighestLoad = 0.95;

    public PlanTable(FabDefinition fab, RouteTable routes)
    {
        ILookup<int, Calendar> calendars = fab.PlannedCalendars();
        Loads = new PlannedLoad(fab).ToolGroups;
        Groups = [.. Loads.Select((load, group) => Plan(load, fab.ToolGroups[group].Tools, calendars[group]))];
        UsualPriority = fab.Orders.Select(order => (order.LotType, Lots: (double)order.Releases * order.LotsPerRelease))
            .Concat(fab.InitialLots.Select(lot => (lot.LotType, Lots: 1.0)))
            .GroupBy(lots => fab.LotTypes[lots.LotType].Priority, lots => lots.Lots)
            .OrderByDescending(lots => lots.Sum()).ThenBy(lots => lots.Key)
            .FirstOrDefault()?.Key ?? 0;
        Slab<Step> steps = routes.Steps;
        Hours = new float[steps.Length];
        for (int index = 1; index < steps.Length; index++)
        {
            Hours[index] = steps[index].IsFirst ? 0 : Hours[index - 1] + ExpectedHours(steps[index - 1], routes);
        }

        Steps = [.. steps.Select((step, index) => new StepPlan(step.Group, (int)(step.Chance * step.WorkSeconds), Horizon(steps, index)))];
    }

    public IReadOnlyList<GroupLoad> Loads { get; }

    public GroupPlan[] Groups { get; }

    public StepPlan[] Steps { get; }

    /// <summary>By step: the expected hours from the start of its route to its own, with no waiting.</summary>
    public float[] Hours { get; }

    /// <summary>The priority that most lots have. A lot above it is hot.</summary>
    public int UsualPriority { get; }

    private static float ExpectedHours(in Step step, RouteTable routes) =>
        (float)(step.Chance * (step.Mean.For(routes.UsualWafers[step.Product]) + step.HandlingSeconds + step.Move.MeanSeconds)
            / Duration.Hour);

    private static GroupPlan Plan(GroupLoad planned, int tools, IEnumerable<Calendar> calendars)
    {
        (double up, double load) = (planned.AvailabilityPercent / 100, planned.LoadPercent / 100);
        double outageSeconds = calendars.Sum(calendar => PlannedLoad.DownShare(calendar, planned.WafersPerToolSecond)
            * calendar.Length.MeanSeconds
                * (calendar.Length.Distribution == Distribution.Uniform ? 1 : 1 + calendar.Length.SquaredVariation));
        double queued = QueuedSeconds(Math.Clamp(load, 0.01, HighestLoad), tools, planned.LotSeconds + up * up * outageSeconds);
        return new(
            (float)Math.Min(1, load),
            (float)(tools * (1 - up)),
            (float)planned.LotSeconds,
            (float)queued,
            (float)(tools * up * load),
            planned.WafersPerToolSecond);
    }

    /// <summary>Sakasegawa's queue for several servers, with outages as variation in the process time (Hopp and Spearman).</summary>
    private static double QueuedSeconds(double load, int tools, double variationSeconds) =>
        variationSeconds / 2 * PortableMath.Exp(Math.Sqrt(2.0 * (tools + 1)) * PortableMath.Log(load)) / (tools * (1 - load));

    /// <summary>
    /// The last step within the horizon. We count from the middle of the present step, since the lot may be anywhere in it.
    /// </summary>
    private int Horizon(Slab<Step> steps, int step)
    {
        int last = step;
        while (!steps[last].IsLast && Hours[last + 1] <= (Hours[step] + Hours[step + 1]) / 2 + HorizonHours && last < step + 64)
        {
            last++;
        }

        return last;
    }
}
