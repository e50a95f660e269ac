using System.Runtime.CompilerServices;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Features;

/// <summary>Fixed facts about the route ahead of a step. An index is <see cref="Step.None"/> if there is no such later step.</summary>
internal struct StepOutlook
{
    public int Group;

    /// <summary>Where <see cref="GroupSignals"/> has the state of the step's tools.</summary>
    public int Signal;

    /// <summary>The planned load of its group, or of its qualified tools if that is higher. At most 1.</summary>
    public double Load;

    /// <summary>One over the sum of its qualified tools' speeds.</summary>
    public float PerTool;
    public float Chance;

    /// <summary>The chance of the step, times how critical its group is.</summary>
    public float Criticality;

    /// <summary>Expected hours from the start of the route to the start of this step, with no waiting.</summary>
    public float Hours;

    /// <summary>The first step of the route, and the one past its last.</summary>
    public int RouteStart;
    public int RouteEnd;

    /// <summary>The next step that batches, and the lots of the usual size that it waits for.</summary>
    public int BatchStep;
    public int BatchLots;
    public float BatchNearness;
    public int BottleneckStep;
    public NextBottlenecks<(int Signal, float Nearness)> Bottlenecks;
    public int DedicatedStep;
    public DedicationAhead Dedication;

    /// <summary>The eighth power of the group's planned load. It is near 1 only for a bottleneck.</summary>
    public float Loaded;
    public float RelativeStepTime;
    public float BottleneckWorkAhead;
    public float BottleneckWorkLeft;

    /// <summary>The work at this group from this step on, as a share of the most that any route has.</summary>
    public float OwnWorkLeft;

    /// <summary>The days that the group's spare capacity takes to work off a second of queued work.</summary>
    public float DaysToClear;
}

/// <summary>The dedication slot that holds the lot's next dedicated tool. None if that step is too far ahead.</summary>
internal readonly record struct DedicationAhead(short Slot, bool IsNear);

/// <summary>The next three bottleneck steps. If the route has fewer, the rest have a nearness of 0.</summary>
[InlineArray(RouteOutlook.Bottlenecks)]
internal struct NextBottlenecks<T>
{
    private T first;
}

/// <summary>The part of the rich features that follows from the fab's files alone. Built once for each fab and model.</summary>
internal sealed class RouteOutlook
{
    /// <summary>How many steps ahead count as downstream.</summary>
    public const int Reach = 8;
    public const int Bottlenecks = 3;

    /// <summary>The discount for each further step, in the work that a lot will soon bring to bottlenecks.</summary>
    public const float WorkFade = 0.9f;

    private const float LeastSpare = 0.01f;

    /// <summary>A group is a bottleneck if its planned load is at least this share of the highest.</summary>
    private const double BottleneckShare = 0.93;

    private static readonly ConditionalWeakTable<FabTables, RouteOutlook> Built = [];

    private readonly RouteTable routes;
    private readonly double[] loads;

    private RouteOutlook(FabTables tables)
    {
        routes = tables.Routes;
        loads = [.. tables.Plan.Loads.Select(group => Math.Min(1, group.LoadPercent / 100))];
        Slab<Step> steps = routes.Steps;
        Dictionary<int, double> usualWork =
            steps.GroupBy(step => step.Group, step => step.WorkSeconds).ToDictionary(g => g.Key, g => g.Average());
        Steps = new StepOutlook[steps.Length];
        PerMeanSpeed =
            [.. tables.Fab.Definition.ToolGroups.Select(group => (float)(1 / Enumerable.Range(0, group.Tools).Average(group.SpeedOf)))];
        (PlannedCapacity capacity, Dictionary<int, int> signalOfRow) = (new(tables, loads), []);
        foreach ((int index, Step step) in steps.Index())
        {
            int start = routes.FirstStep[step.Product];
            (double load, double speed) = capacity.Of(index);
            float perTool = PerMeanSpeed[step.Group] / tables.Groups[step.Group].Tools;
            Steps[index] = new()
            {
                Group = step.Group,
                Signal = SignalOf(tables, step, signalOfRow),
                Load = load,
                PerTool = 1f / (float)speed,
                Chance = (float)step.Chance,
                Criticality = (float)(step.Chance * Fourth(load) * Fourth(load)),
                Loaded = (float)(Fourth(loads[step.Group]) * Fourth(loads[step.Group])),
                Hours = tables.Plan.Hours[index],
                RouteStart = start,
                RouteEnd = start + tables.Fab.Definition.Products[step.Product].Steps.Count,
                BatchStep = Step.None,
                BottleneckStep = Step.None,
                DedicatedStep = Step.None,
                Dedication = new(Step.None, IsNear: false),
                DaysToClear = perTool / Math.Max(LeastSpare, 1 - tables.Plan.Groups[step.Group].Load) / (float)Duration.Day,
                RelativeStepTime = (float)((step.WorkSeconds - usualWork[step.Group]) / (step.WorkSeconds + usualWork[step.Group] + 1)),
            };
        }

        double bottleneckLoad = BottleneckShare * Math.Max(loads.Max(), Steps.Max(step => step.Load));
        for (int index = steps.Length - 1; index >= 0; index--)
        {
            if (!steps[index].IsLast)
            {
                LookAhead(ref Steps[index], index + 1, bottleneckLoad);
            }
        }

        ShareOutOwnWork();
    }

    public StepOutlook[] Steps { get; }

    /// <summary>By group: one over its tools' mean speed.</summary>
    public float[] PerMeanSpeed { get; }

    /// <summary>For each signal beyond those of the groups: a step that has it.</summary>
    public List<int> StepOfSignal { get; } = [];

    public static RouteOutlook Of(FabTables tables) => Built.GetValue(tables, static tables => new(tables));

    /// <summary>1 for the step that comes next, ½ for one that starts four hours of work after that, and so on towards 0.</summary>
    public static float Nearness(float hours) => 4 / (4 + hours);

    private static double Fourth(double load) => load * load * (load * load);

    /// <summary>The signal that a step reads. Where tools differ, each recipe gets its own, until the numbers run out.</summary>
    private int SignalOf(FabTables tables, in Step step, Dictionary<int, int> signalOfRow)
    {
        (int row, int next) = (tables.Recipes.RowOfStep[step.Index], tables.Groups.Length + StepOfSignal.Count);
        if (tables.Recipes.IsUnlike[step.Group] && next <= SignalPlace.Last && signalOfRow.TryAdd(row, next))
        {
            StepOfSignal.Add(step.Index);
        }

        return signalOfRow.GetValueOrDefault(row, step.Group);
    }

    private void ShareOutOwnWork()
    {
        Dictionary<(int Product, int Group), float> left = [];
        float[] most = new float[loads.Length];
        for (int index = Steps.Length - 1; index >= 0; index--)
        {
            Step step = routes.Steps[index];
            float work = left.GetValueOrDefault((step.Product, step.Group)) + Steps[index].Chance * step.WorkSeconds;
            (Steps[index].OwnWorkLeft, left[(step.Product, step.Group)], most[step.Group]) = (work, work, Math.Max(work, most[step.Group]));
        }

        foreach (ref StepOutlook step in Steps.AsSpan())
        {
            step.OwnWorkLeft /= most[step.Group] + 1;
        }
    }

    private void LookAhead(ref StepOutlook outlook, int nextIndex, double bottleneckLoad)
    {
        Step next = routes.Steps[nextIndex];
        StepOutlook after = Steps[nextIndex];
        int wafers = routes.UsualWafers[next.Product];
        (outlook.BatchStep, outlook.BatchLots) = next.Batches
            ? (nextIndex, Math.Max(1, (next.BatchMinimumWafers + wafers - 1) / wafers))
            : (after.BatchStep, after.BatchLots);
        outlook.BatchNearness = outlook.BatchStep == Step.None ? 0 : Nearness(Steps[outlook.BatchStep].Hours - after.Hours);
        outlook.BottleneckStep = after.Load >= bottleneckLoad ? nextIndex : after.BottleneckStep;
        for (int found = 0, ahead = outlook.BottleneckStep; ahead != Step.None && found < Bottlenecks; found++)
        {
            outlook.Bottlenecks[found] = (Steps[ahead].Signal, Nearness((Steps[ahead].Hours - after.Hours) / 2));
            ahead = Steps[ahead].BottleneckStep;
        }

        outlook.DedicatedStep = next.DedicationSlot != Step.None ? nextIndex : after.DedicatedStep;
        if (outlook.DedicatedStep != Step.None && outlook.DedicatedStep - nextIndex < 3 * Reach)
        {
            outlook.Dedication = new((short)routes.Steps[outlook.DedicatedStep].DedicationSlot, outlook.DedicatedStep - nextIndex < Reach);
        }

        float work = after.Criticality * next.WorkSeconds * after.PerTool;
        outlook.BottleneckWorkLeft = work + after.BottleneckWorkLeft;
        outlook.BottleneckWorkAhead = work + WorkFade * after.BottleneckWorkAhead;
    }
}
