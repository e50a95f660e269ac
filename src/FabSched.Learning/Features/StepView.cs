using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Features;

/// <summary>All that <see cref="StepFeatures"/> needs of a step's <see cref="StepOutlook"/> and those after it, packed close.</summary>
internal struct StepView
{
    private const int StepsBehind = 3;
    private const float LeastSpare = 0.01f;

    private static readonly ConditionalWeakTable<FabTables, StepView[]> Built = [];

    /// <summary>For each step downstream, the weights of its group's <see cref="GroupSignal.Queue"/>; 0 past the end.</summary>
    public Downstream<Vector128<float>> Weights;
    public Downstream<int> Groups;
    public NextBottlenecks Bottlenecks;

    /// <summary>In the <see cref="RouteTally"/>: the step's own, and those that bound the stretches behind it and ahead.</summary>
    public int Mark;
    public int BehindMark;
    public int AheadMark;
    public int PartnerReach;
    public int BatchStep;
    public int BatchLots;
    public float BatchNearness;
    public int Group;

    /// <summary>The days that the group's spare capacity takes to work off a second of queued work.</summary>
    public float DaysToClear;
    public float OwnWorkLeft;
    public bool NeedsSetup;
    public bool Batches;

    public static StepView[] Of(FabTables tables) =>
        Built.GetValue(tables, static tables => [.. tables.Routes.Steps.Select((step, index) => From(step, index, tables))]);

    private static StepView From(in Step step, int index, FabTables tables)
    {
        StepOutlook[] outlooks = RouteOutlook.Of(tables).Steps;
        StepOutlook own = outlooks[index];
        int position = index - own.RouteStart, reach = Math.Min(RouteOutlook.Reach, own.RouteEnd - 1 - index);
        int mark = RouteTally.MarkOf(index, step.Product);
        StepView view = new()
        {
            Bottlenecks = own.Bottlenecks,
            Mark = mark,
            BehindMark = mark - Math.Min(StepsBehind, position),
            AheadMark = mark + 1 + reach,
            PartnerReach = Math.Min(RouteTally.Reach, position),
            BatchStep = own.BatchStep,
            BatchLots = own.BatchLots,
            BatchNearness = own.BatchNearness,
            Group = step.Group,
            DaysToClear = own.PerTool / Math.Max(LeastSpare, 1 - tables.Plan.Groups[step.Group].Load) / (float)Duration.Day,
            OwnWorkLeft = own.OwnWorkLeft,
            NeedsSetup = step.SetupNeed != 0,
            Batches = step.Batches,
        };
        Vector128<float> faded = Vector128<float>.One;
        for (int ahead = 0; ahead < reach; ahead++, faded *= Vector128.Create(0.8f, 1, 0, 0.9f))
        {
            StepOutlook later = outlooks[index + 1 + ahead];
            view.Weights[ahead] = faded * Vector128.Create(later.Chance, later.Chance, 0, later.Criticality);
            view.Groups[ahead] = later.Group;
        }

        return view;
    }

    [InlineArray(RouteOutlook.Reach)]
    internal struct Downstream<T>
    {
        private T first;
    }
}
