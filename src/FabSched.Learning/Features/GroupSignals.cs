using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Features;

/// <summary>A summary of one tool group's state, for the features that look ahead. It is laid out for their vector sums.</summary>
internal struct GroupSignal
{
    /// <summary>
    /// Four lanes: the queue scaled from 0 to 1, the queue in hours for each tool, <see cref="Starvation"/>, and the share of tools that
    /// are down.
    /// </summary>
    public Vector128<float> Queue;

    /// <summary>
    /// Four lanes, for <see cref="PressureAhead"/>: the wait, the tools out, the inbound work, and the risk of running out of work.
    /// </summary>
    public Vector128<float> Pressure;

    /// <summary>1 if no work waits. It falls towards −1 as the queue grows.</summary>
    public readonly float Starvation => Unsafe.Add(ref Unsafe.As<Vector128<float>, float>(ref Unsafe.AsRef(in Queue)), 2);
}

/// <summary>
/// The position of a signal, stored in 8-byte words. The processor can then compute its address within the load instruction.
/// </summary>
internal readonly struct SignalPlace(int signal)
{
    public static readonly int Last = ushort.MaxValue / (Unsafe.SizeOf<GroupSignal>() / sizeof(long));

    public readonly ushort Words = (ushort)(signal * (Unsafe.SizeOf<GroupSignal>() / sizeof(long)));

    public int Number => Words / (Unsafe.SizeOf<GroupSignal>() / sizeof(long));
}

/// <summary>
/// A cache of each group's <see cref="GroupSignal"/>. Many steps look ahead to one group, so its signal is recomputed only after the group
/// changes. That clears the floor's change mark, so all readers of one floor must share one instance. Where a group's tools differ, each
/// recipe has its own signal. There are many of those, so each is computed only just before it is read.
/// </summary>
internal sealed class GroupSignals
{
    private const float PerHour = 1f / 3_600;

    private static readonly ConditionalWeakTable<Floor, GroupSignals> Shared = [];
    private static readonly ConditionalWeakTable<FabTables, Recipe[][]> Read = [];

    private readonly Floor floor;
    private readonly Queues queues;
    private readonly Slab<float> perTool;

    /// <summary>By group: one over its tools' mean speed.</summary>
    private readonly Slab<float> perSpeed;
    private readonly Slab<GroupSignal> signals;

    /// <summary>
    /// For a group: how often it has changed. For a recipe: its group's count when the recipe's signal was last computed.
    /// </summary>
    private readonly long[] versions;

    /// <summary>By step: the recipes' signals that it reads. Empty in a fab whose tools are alike.</summary>
    private readonly Recipe[][] read;

    private GroupSignals(Floor floor, Queues queues)
    {
        (this.floor, this.queues) = (floor, queues);
        RouteOutlook outlook = RouteOutlook.Of(floor.Tables);
        versions = new long[floor.Groups.Length + outlook.StepOfSignal.Count];
        signals = new(versions.Length);
        perTool = new([.. floor.Tables.Groups.Select(group => 1f / group.Tools)]);
        perSpeed = new(outlook.PerMeanSpeed);
        read = outlook.StepOfSignal is [] ? [] : Read.GetValue(floor.Tables, RecipesRead);
    }

    public int Count => versions.Length;

    public ref GroupSignal this[SignalPlace place]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Unsafe.As<long, GroupSignal>(ref Unsafe.Add(ref Unsafe.As<GroupSignal, long>(ref signals.At(0)), (nuint)place.Words));
    }

    public static GroupSignals Of(Floor floor, Queues queues) => Shared.GetValue(floor, _ => new(floor, queues));

    /// <summary>Call it before the signals of a decision are read.</summary>
    public void Update(bool withPressure)
    {
        InboundWork? inbound = withPressure ? floor.CountInbound() : floor.Inbound;
        while (floor.Changed.TryTake(out int group))
        {
            versions.At(group)++;
            ref GroupSignal signal = ref signals.At(group);
            ref GroupState state = ref floor.Groups.At(group);
            float work = queues.WorkSeconds.At(group) * perSpeed.At(group);
            signal.Queue = Queue(work * perTool.At(group) * PerHour, state.ToolsCalledOut * perTool.At(group));
            if (inbound is not null)
            {
                ref GroupPlan usual = ref floor.Tables.Plan.Groups.At(group);
                signal.Pressure = Pressure(
                    floor.Tables.Groups.At(group).Tools,
                    usual.Load,
                    work,
                    (state.ToolsInOutage, usual.ToolsInOutage),
                    (inbound.Seconds.At(group) * perSpeed.At(group), usual.InboundSeconds));
            }
        }
    }

    /// <summary>Call it after <see cref="Update"/>, before a step reads the signals ahead of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void LookFrom(int step)
    {
        if (read.Length > 0)
        {
            UpdateRecipes(read[step]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Queue(float hours, float downShare)
    {
        Vector128<float> above = Vector128.Create(hours) * Vector128.Create(1f, 1, -1, 0) + Vector128.Create(0f, 0, 2, 0);
        Vector128<float> below = Vector128.Create(hours) * Vector128.Create(1f, 0, 1, 0) + Vector128.Create(1f, 1, 2, 1);
        return (above / below).WithElement(3, downShare);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Pressure(
        float tools, float load, float work, (float Now, float Usual) outTools, (float Now, float Usual) inbound)
    {
        // The work that the working tools do in two hours. The quarter tool keeps it above zero when all are down.
        float capacity = (tools - outTools.Now + 0.25f) * 7_200, cover = work + inbound.Now / 6, loaded = load * load;
        Vector128<float> above = Vector128.Create(work, outTools.Now - outTools.Usual, inbound.Now - inbound.Usual, capacity * capacity);
        Vector128<float> below =
            Vector128.Create(work + capacity, tools, inbound.Now + inbound.Usual + 1, capacity * capacity + cover * cover);
        return above / below * Vector128.Create(1, loaded, loaded, loaded * loaded * loaded);
    }

    private static Recipe[][] RecipesRead(FabTables tables)
    {
        RouteOutlook outlook = RouteOutlook.Of(tables);
        Recipe[] recipes = [.. outlook.StepOfSignal.Select(step => RecipeOf(outlook.Steps[step], step))];
        return [.. outlook.Steps.Select((own, step) => Signals(own, step).Distinct().Where(signal => signal >= tables.Groups.Length)
            .Select(signal => recipes[signal - tables.Groups.Length]).ToArray())];

        Recipe RecipeOf(StepOutlook own, int step) => new(own.Signal, own.Group, step, (float)own.Load);

        IEnumerable<int> Signals(StepOutlook own, int step) =>
        [
            .. outlook.Steps.Take((step + 1)..own.RouteEnd).Take(RouteOutlook.Reach).Select(later => later.Signal),
            .. Enumerable.Range(0, RouteOutlook.Bottlenecks).Select(ahead => own.Bottlenecks[ahead].Signal),
            .. PressureAhead.Of(tables).StopsAfter(step).Select(stop => stop.Signal),
        ];
    }

    /// <summary>A recipe's tools count as a group of their own, with their part of its inbound work and usual outages.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void UpdateRecipes(Recipe[] recipes)
    {
        ToolShares shares = queues.CountShares();
        foreach ((int number, int group, int step, float load) in recipes)
        {
            if (versions.At(number) == versions.At(group))
            {
                continue;
            }

            versions.At(number) = versions.At(group);
            ref GroupSignal signal = ref signals.At(number);
            Supply supply = shares.SupplyOf(step);
            signal.Queue = Queue(supply.QueuedSeconds * PerHour, supply.CalledOut);
            if (floor.Inbound is { } inbound)
            {
                ref GroupPlan usual = ref floor.Tables.Plan.Groups.At(group);
                float part = supply.Tools * perTool.At(group);
                signal.Pressure = Pressure(
                    supply.Tools,
                    load,
                    supply.Tools * supply.QueuedSeconds,
                    (supply.Tools * supply.Out, part * usual.ToolsInOutage),
                    (part * perSpeed.At(group) * inbound.Seconds.At(group), part * usual.InboundSeconds));
            }
        }
    }

    private readonly record struct Recipe(int Signal, int Group, int Step, float Load);
}
