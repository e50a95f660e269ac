using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Features;

/// <summary>What the features read of one tool group, laid out as their sums want it.</summary>
internal struct GroupSignal
{
    /// <summary>
    /// From the hours of work that wait for each tool: those as a share from 0 to 1, the hours themselves, and the
    /// <see cref="Starvation"/>. Then the share of the tools that are down.
    /// </summary>
    public Vector128<float> Queue;

    /// <summary>The group's part in the wait, the tools out, the inbound work and the running dry of <see cref="PressureAhead"/>.</summary>
    public Vector128<float> Pressure;

    /// <summary>From 1 where no work waits, towards −1.</summary>
    public readonly float Starvation => Unsafe.Add(ref Unsafe.As<Vector128<float>, float>(ref Unsafe.AsRef(in Queue)), 2);
}

/// <summary>A group's number, scaled so that the processor can find its signal in the instruction that reads it.</summary>
internal readonly struct SignalPlace(int group)
{
    public readonly ushort Words = (ushort)(group * (Unsafe.SizeOf<GroupSignal>() / sizeof(long)));

    public int Number => Words / (Unsafe.SizeOf<GroupSignal>() / sizeof(long));
}

/// <summary>
/// Each group's <see cref="GroupSignal"/>. Many steps look ahead to one group, so it is worked out once, and only after the group has
/// changed. That uses up the floor's note of the change, so all readers of one floor share this.
/// </summary>
internal sealed class GroupSignals
{
    private const float PerHour = 1f / 3_600;

    private static readonly ConditionalWeakTable<Floor, GroupSignals> Shared = [];

    private readonly Floor floor;
    private readonly Queues queues;
    private readonly Slab<float> perTool;
    private readonly Slab<GroupSignal> signals;

    private GroupSignals(Floor floor, Queues queues)
    {
        (this.floor, this.queues) = (floor, queues);
        signals = new(floor.Groups.Length);
        perTool = new([.. floor.Tables.Groups.Select(group => 1f / group.Tools)]);
    }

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
            ref GroupSignal signal = ref signals.At(group);
            float work = queues.WorkSeconds.At(group), hours = work * perTool.At(group) * PerHour;
            Vector128<float> above = Vector128.Create(hours) * Vector128.Create(1f, 1, -1, 0) + Vector128.Create(0f, 0, 2, 0);
            Vector128<float> below = Vector128.Create(hours) * Vector128.Create(1f, 0, 1, 0) + Vector128.Create(1f, 1, 2, 1);
            signal.Queue = (above / below).WithElement(3, floor.Groups.At(group).ToolsCalledOut * perTool.At(group));
            if (inbound is not null)
            {
                signal.Pressure = Pressure(group, work, inbound.Seconds.At(group));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector128<float> Pressure(int group, float work, float inbound)
    {
        ref GroupPlan usual = ref floor.Tables.Plan.Groups.At(group);
        float tools = floor.Tables.Groups.At(group).Tools, outTools = floor.Groups.At(group).ToolsInOutage;

        // What the working tools do in two hours. A group with none is not infinitely slow, since they will be back.
        float capacity = (tools - outTools + 0.25f) * 7_200, cover = work + inbound / 6, loaded = usual.Load * usual.Load;
        Vector128<float> above = Vector128.Create(work, outTools - usual.ToolsInOutage, inbound - usual.InboundSeconds, capacity * capacity);
        Vector128<float> below =
            Vector128.Create(work + capacity, tools, inbound + usual.InboundSeconds + 1, capacity * capacity + cover * cover);
        return above / below * Vector128.Create(1, loaded, loaded, loaded * loaded * loaded);
    }
}
