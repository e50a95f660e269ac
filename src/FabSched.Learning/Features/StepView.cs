using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Features;

/// <summary>All that <see cref="StepFeatures"/> needs of a step and those after it, in three cache lines.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4, Size = 192)]
internal struct StepView
{
    private static readonly ConditionalWeakTable<FabTables, StrongBox<Slab<StepView>>> Built = [];

    /// <summary>For each step downstream, the weights of its group's <see cref="GroupSignal.Queue"/>; 0 past the end.</summary>
    public Downstream<Vector128<float>> Weights;
    public Downstream<SignalPlace> Groups;
    public NextBottlenecks<SignalPlace> BottleneckGroups;
    public NextBottlenecks<float> BottleneckNearness;

    /// <summary>The step's mark in the <see cref="RouteTally"/>.</summary>
    public int Mark;

    /// <summary>The number of steps to the next batch step. 0 if there is none.</summary>
    public int ToBatch;
    public int BatchLots;
    public float BatchNearness;

    /// <summary>The step's <see cref="Step.SetupKey"/>; none where it needs no setup.</summary>
    public int SetupKey;

    /// <summary>All ones if a step ahead batches, else 0.</summary>
    public int BatchMask;

    public static Slab<StepView> Of(FabTables tables) => Built.GetValue(tables, static tables => new(Build(tables))).Value;

    private static Slab<StepView> Build(FabTables tables) => new([.. tables.Routes.Steps.Select((step, at) => From(step, at, tables))]);

    private static StepView From(in Step step, int index, FabTables tables)
    {
        StepOutlook[] outlooks = RouteOutlook.Of(tables).Steps;
        StepOutlook own = outlooks[index];
        int reach = Math.Min(RouteOutlook.Reach, own.RouteEnd - 1 - index);
        StepView view = new()
        {
            Mark = RouteTally.MarkOf(index, step.Product),
            BatchMask = own.BatchStep == Step.None ? 0 : ~0,
            ToBatch = own.BatchStep == Step.None ? 0 : own.BatchStep - index,
            BatchLots = Math.Max(1, own.BatchLots),
            BatchNearness = own.BatchNearness,
            SetupKey = step.SetupNeed == 0 ? Step.None : step.SetupKey,
        };
        Vector128<float> faded = Vector128<float>.One;
        for (int ahead = 0; ahead < reach; ahead++, faded *= Vector128.Create(0.8f, 1, 0, 0.9f))
        {
            StepOutlook later = outlooks[index + 1 + ahead];
            view.Weights[ahead] = faded * Vector128.Create(later.Chance, later.Chance, 0, later.Criticality);
            view.Groups[ahead] = new(later.Signal);
        }

        for (int ahead = 0; ahead < RouteOutlook.Bottlenecks; ahead++)
        {
            view.BottleneckGroups[ahead] = new(own.Bottlenecks[ahead].Signal);
            view.BottleneckNearness[ahead] = own.Bottlenecks[ahead].Nearness;
        }

        return view;
    }

    [InlineArray(RouteOutlook.Reach)]
    internal struct Downstream<T>
    {
        private T first;
    }
}
