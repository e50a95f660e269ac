using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Features;

/// <summary>What the features read of one tool group, laid out as their sums want it.</summary>
internal struct GroupSignal
{
    /// <summary>The hours of work that wait for each tool, twice; the tools that are down; and nothing.</summary>
    public Vector128<float> Amounts;

    /// <summary>What those are divided by: one more than the hours, and then ones.</summary>
    public Vector128<float> Divisors;

    /// <summary>And multiplied by: ones, but for the share that one tool is of the group.</summary>
    public Vector128<float> Factors;

    /// <summary>The group's part in the wait, the tools out, the inbound work and the running dry of <see cref="PressureAhead"/>.</summary>
    public Vector128<float> Pressure;

    public readonly float QueuedHours => Amounts.ToScalar();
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

    private GroupSignals(Floor floor, Queues queues)
    {
        (this.floor, this.queues) = (floor, queues);
        Groups = [.. floor.Tables.Groups.Select(group => new GroupSignal { Factors = Vector128.Create(1, 1, 1f / group.Tools, 1) })];
    }

    public GroupSignal[] Groups { get; }

    public static GroupSignals Of(Floor floor, Queues queues) => Shared.GetValue(floor, _ => new(floor, queues));

    /// <summary>Call it before the signals of a decision are read.</summary>
    public void Update(bool withPressure)
    {
        InboundWork? inbound = withPressure ? floor.CountInbound() : floor.Inbound;
        foreach (int group in floor.Changed)
        {
            ref GroupSignal signal = ref Groups.At(group);
            float work = queues.WorkSeconds.At(group), hours = work * signal.Factors[2] * PerHour;
            signal.Amounts = Vector128.Create(hours, hours, floor.Groups.At(group).DownTools, 0);
            signal.Divisors = Vector128.Create(1 + hours, 1, 1, 1);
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
        float tools = floor.Tables.Groups.At(group).Tools, outTools = floor.Groups.At(group).OutTools;

        // What the working tools do in two hours. A group with none is not infinitely slow, since they will be back.
        float capacity = (tools - outTools + 0.25f) * 7_200, cover = work + inbound / 6, loaded = usual.Load * usual.Load;
        Vector128<float> above = Vector128.Create(work, outTools - usual.OutTools, inbound - usual.InboundSeconds, capacity * capacity);
        Vector128<float> below =
            Vector128.Create(work + capacity, tools, inbound + usual.InboundSeconds + 1, capacity * capacity + cover * cover);
        return above / below * Vector128.Create(1, loaded, loaded, loaded * loaded * loaded);
    }
}
