using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Tables;

/// <summary>Every product's route, end to end in one array of steps, and the moves between them.</summary>
internal sealed class RouteTable
{
    private readonly FabDefinition definition;
    private readonly SimulationModel model;
    private readonly Group[] groups;
    private readonly Dictionary<string, int> locations = [];
    private readonly Dictionary<(int From, int To), Duration> moves = [];
    private readonly Dictionary<BatchIdentity, int> batchKeys = [];

    public RouteTable(FabDefinition definition, SimulationModel model, Group[] groups)
    {
        (this.definition, this.model, this.groups) = (definition, model, groups);
        foreach (Transport transport in definition.Transports)
        {
            moves[(Location(transport.From), Location(transport.To))] = transport.Time;
        }

        UsualWafers = definition.UsualWafers();
        Steps = new(definition.Products.Sum(product => product.Steps.Count));
        Sources = [.. definition.Products.SelectMany(product => product.Steps)];
        FirstStep = new int[definition.Products.Count];
        for (int product = 0, first = 0; product < FirstStep.Length; first += definition.Products[product++].Steps.Count)
        {
            FirstStep[product] = first;
            AddRoute(product);
        }

        ShareBatchMinimums();
    }

    public Slab<Step> Steps { get; }

    /// <summary>By step: its record from the fab's files, for the fields that the engine seldom needs.</summary>
    public RouteStep[] Sources { get; }

    /// <summary>By product.</summary>
    public int[] FirstStep { get; }

    /// <summary>By product: its most common lot size.</summary>
    public int[] UsualWafers { get; }

    public int BatchKeyCount => batchKeys.Count;

    /// <summary>The most dedicated steps that any route has.</summary>
    public int DedicationSlots { get; private set; }

    public Duration Move(int fromLocation, int toLocation) => moves.GetValueOrDefault((fromLocation, toLocation));

    /// <summary>A step's place in its own route, from 0.</summary>
    public int Position(int step) => step - FirstStep[Steps[step].Product];

    /// <summary>
    /// The step that closes the queue-time window of a lot at this step. If the route has no window here, this step itself.
    /// </summary>
    public int ClosingStep(int step)
    {
        for (int earlier = step - 1; earlier >= FirstStep[Steps[step].Product]; earlier--)
        {
            if (Steps[earlier].QueueTimeStep != Step.None)
            {
                return Math.Max(step, Steps[earlier].QueueTimeStep);
            }
        }

        return step;
    }

    /// <summary>
    /// The distribution of hold times for a lot that is on hold at this step. Null if the route has no hold here. An MES may show such a
    /// lot at the step that caused the hold, or at its next step, so we look at both.
    /// </summary>
    public Duration? HoldTimeAt(int step)
    {
        int first = FirstStep[Steps[step].Product], earliest = Math.Max(first, step - 1);
        while (earliest > first && Steps[earliest].Chance < 1)
        {
            earliest--;
        }

        IEnumerable<int> sendingBack =
            Enumerable.Range(step, Steps.Length - step).TakeWhile(later => Steps[later].Product == Steps[step].Product)
            .Where(later => Steps[later].ReworkStep == step);
        return Enumerable.Range(earliest, step - earliest + 1).Reverse().Concat(sendingBack).Select(cause => Sources[cause])
            .FirstOrDefault(cause => cause.HoldChance > 0)?.HoldTime;
    }

    public double RawProcessSeconds(int product, int wafers) => Steps[FirstStep[product]].Remaining.For(wafers);

    /// <summary>Numbers things in the order in which they are first seen.</summary>
    private static int Number<T>(Dictionary<T, int> numbers, T key)
        where T : notnull => numbers.TryAdd(key, numbers.Count) ? numbers.Count - 1 : numbers[key];

    private void AddRoute(int product)
    {
        IReadOnlyList<RouteStep> route = definition.Products[product].Steps;
        int first = FirstStep[product];
        List<int> dedicated = [.. route.Select(step => step.DedicatesStep).OfType<int>().Distinct()];
        DedicationSlots = Math.Max(DedicationSlots, dedicated.Count);
        for (int position = route.Count - 1; position >= 0; position--)
        {
            RouteStep source = route[position];
            Step step = Timed(source, UsualWafers[product]);
            (step.Index, step.Product) = (first + position, (short)product);
            step.IsFirst = position == 0;
            step.IsLast = position == route.Count - 1;
            step.ReworkStep = first + source.ReworkStep ?? Step.None;
            step.QueueTimeStep = first + source.QueueTimeStep ?? Step.None;
            step.DedicationSlot = dedicated.IndexOf(position);
            step.DedicatesSlot = dedicated.IndexOf(source.DedicatesStep ?? Step.None);
            step.BatchKey = source.BatchMaximumWafers > 0 ? BatchKey(definition.Products[product], position) : Step.None;

            Step next = step.IsLast ? new() { Location = Step.None } : Steps[first + position + 1];
            step.Remaining = step.Mean + next.Remaining;
            step.GoesStraightOn = !step.IsLast && step.ReworkChance == 0 && next.Chance >= 1 && !step.HasMishaps;
            step.Move = Move(step.Location, next.Location);
            Steps[first + position] = step;
        }
    }

    /// <summary>The part of a step that does not depend on the rest of its route.</summary>
    private Step Timed(RouteStep source, int usualWafers)
    {
        ToolGroup group = definition.ToolGroups[source.ToolGroup];
        bool hasInterval = source.WaferIntervalSeconds > 0 || source.LotIntervalSeconds > 0;
        bool hasSlots = group.Cascading && !model.CascadesWithoutSlots;
        Step step = new()
        {
            Group = source.ToolGroup,
            SetupNeed = groups[source.ToolGroup].Setups.Column(source),
            SetupKey = groups[source.ToolGroup].FirstSetupKey + groups[source.ToolGroup].Setups.Number(source.Setup),
            Process = source.ProcessTime,
            PerWafer = (byte)(source.PerWafer && source.WaferIntervalSeconds == 0 ? 1 : 0),
            OccupiesTool = (byte)(hasInterval ? 0 : 1),
            WaferIntervalSeconds = source.WaferIntervalSeconds,
            FixedToolSeconds = (source.WaferIntervalSeconds > 0 ? 0 : source.LotIntervalSeconds)
                + (group.Cascading ? 0 : group.HandlingSeconds),
            HandlingSeconds = group.HandlingSeconds,
            HasSlots = hasSlots,
            IdlesBySlot = hasSlots && !groups[source.ToolGroup].HasMinimumRuns,
            OverlapsSetup = hasSlots && hasInterval && definition.IntervalExcludesSetup,
            Cascades = group.Cascading,
            Location = (short)Location(group.Location),
            ToolsDiffer = groups[source.ToolGroup].ToolsDiffer,
            HasMishaps = source.ScrapChance > 0 || source.WaferLossChance > 0 || source.HoldChance > 0,
            Chance = source.Chance,
            ReworkChance = source.ReworkStep is null ? 0 : source.ReworkChance,
            QueueTimeSeconds = source.QueueTimeSeconds,
            BatchMinimumWafers = source.BatchMinimumWafers,
            BatchMaximumWafers = source.BatchMaximumWafers,
            BatchCountsLots = source.BatchCountsLots,
        };
        double perWafer = step.WaferIntervalSeconds + step.PerWafer * step.Process.MeanSeconds;
        step.Mean = new(step.Process.MeanSeconds - perWafer, perWafer);
        double toolSeconds =
            step.OccupiesTool * step.Mean.For(usualWafers) + step.WaferIntervalSeconds * usualWafers + step.FixedToolSeconds;
        step.WorkSeconds = (int)(toolSeconds / Math.Max(1, source.BatchMaximumWafers / step.BatchRoom(usualWafers)));
        return step;
    }

    /// <summary>Steps that share batches wait for the largest of their minimums, so that partners become legal together.</summary>
    private void ShareBatchMinimums()
    {
        Dictionary<int, int> minimums = Steps.GroupBy(step => step.BatchKey, step => step.BatchMinimumWafers)
            .ToDictionary(partners => partners.Key, partners => partners.Max());
        foreach (ref Step step in Steps.AsSpan())
        {
            step.BatchMinimumWafers = Math.Min(minimums[step.BatchKey], step.BatchMaximumWafers);
        }
    }

    private int Location(string name) => Number(locations, name);

    private int BatchKey(Product product, int position)
    {
        RouteStep step = product.Steps[position];
        BatchCriteria criteria = model.BatchesByStepName ? BatchCriteria.SameStepName : definition.ToolGroups[step.ToolGroup].BatchCriteria;
        BatchIdentity identity = new(
            step.ToolGroup,
            criteria.HasFlag(BatchCriteria.SameRouteStep) ? (product.Route, position) : null,
            criteria.HasFlag(BatchCriteria.SameProduct) ? product.Name : null,
            criteria.HasFlag(BatchCriteria.SameProductFamily) ? product.Family : null,
            criteria.HasFlag(BatchCriteria.SameStepName) ? step.Name : null,
            criteria.HasFlag(BatchCriteria.SameSetup) ? step.Setup : null,
            step.Reticle);
        return Number(batchKeys, identity);
    }

    private readonly record struct BatchIdentity(
        int Group, (string, int)? RouteStep, string? Product, string? Family, string? StepName, string? Setup, int? Reticle);
}
