using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Features;

/// <summary>
/// Measures how hard pressed the groups are that a lot comes to next, over a few hours and over a day of raw process time. Of the
/// steps ahead only those that matter most are read, which leaves out delays and most measurements.
/// </summary>
internal sealed class PressureAhead
{
    private const int Reach = 40;
    private const int Stops = 12;
    private const float NearHours = 2;
    private const float FarHours = 12;

    private static readonly ConditionalWeakTable<FabTables, PressureAhead> Built = [];

    /// <summary>By step, and then <see cref="Stops"/> for each.</summary>
    private readonly Stop[] stops;

    private PressureAhead(FabTables tables) =>
        stops = [.. Enumerable.Range(0, tables.Routes.Steps.Length).SelectMany(step => StopsAfter(tables, step))];

    public static PressureAhead Of(FabTables tables) => Built.GetValue(tables, static tables => new(tables));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Measure<TSink>(int step, GroupSignal[] groups, ref TSink sink)
        where TSink : struct, IFeatureSink, allows ref struct
    {
        Vector128<float> near = default, far = default;
        foreach (ref readonly Stop stop in stops.AsSpan(step * Stops, Stops))
        {
            Vector128<float> pressure = groups.At(stop.Group).Pressure;
            near += pressure * stop.Near;
            far += pressure * stop.Far;
        }

        sink.Put(Feature.WaitNear, near);
        sink.Put(Feature.WaitFar, far);
    }

    /// <summary>Near the end of a route, the list is filled up with stops that count for nothing.</summary>
    private static IEnumerable<Stop> StopsAfter(FabTables tables, int step)
    {
        Slab<Step> steps = tables.Routes.Steps;
        return Enumerable.Range(step + 1, Reach).TakeWhile(later => !steps[later - 1].IsLast)
            .Select(later => Weigh(steps[later], tables.Plan.Hours[later] - tables.Plan.Hours[step + 1]))
            .OrderByDescending(stop => (stop.Near + stop.Far) * Importance(stop.Group))
            .Concat(Enumerable.Repeat(default(Stop), Stops))
            .Take(Stops);

        float Importance(int group)
        {
            float squared = tables.Plan.Groups[group].Load * tables.Plan.Groups[group].Load;
            return squared * squared;
        }
    }

    private static Stop Weigh(in Step step, float hours) =>
        new(step.Group, (float)step.Chance * Fade(hours / NearHours), (float)step.Chance * Fade(hours / FarHours));

    private static float Fade(float distance) => 1 / (1 + distance * distance);

    private readonly record struct Stop(int Group, float Near, float Far);
}
