using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Features;

/// <summary>
/// Measures the pressure on the groups that a lot visits next, over a few hours (near) and over a day (far). It reads only the twelve steps
/// ahead that matter most, called stops. That leaves out delay steps and most measurement steps.
/// </summary>
internal sealed class PressureAhead
{
    private const int Reach = 40;
    private const int StopCount = 12;
    private const float NearHours = 2;
    private const float FarHours = 12;

    private static readonly ConditionalWeakTable<FabTables, PressureAhead> Built = [];

    /// <summary>By step.</summary>
    private readonly Slab<Stops> stops;

    private PressureAhead(FabTables tables)
    {
        stops = new(tables.Routes.Steps.Length);
        StepOutlook[] outlook = RouteOutlook.Of(tables).Steps;
        for (int step = 0; step < stops.Length; step++)
        {
            Choose(ref stops[step], step, tables, outlook);
        }
    }

    public static PressureAhead Of(FabTables tables) => Built.GetValue(tables, static tables => new(tables));

    /// <summary>The four near features, and then the four far ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> Measure(int step, GroupSignals signals)
    {
        ref Stops stops = ref this.stops.At(step);
        return Visit(stops, 0, signals) + Visit(stops, 1, signals) + Visit(stops, 2, signals) + Visit(stops, 3, signals)
            + Visit(stops, 4, signals) + Visit(stops, 5, signals) + Visit(stops, 6, signals) + Visit(stops, 7, signals)
            + Visit(stops, 8, signals) + Visit(stops, 9, signals) + Visit(stops, 10, signals) + Visit(stops, 11, signals);
    }

    /// <summary>The groups that <see cref="Measure"/> reads, with their weights.</summary>
    public IEnumerable<Stop> StopsAfter(int step) =>
        from index in Enumerable.Range(0, StopCount)
        let weights = Vector64.Create(stops[step].Weights[index]).AsSingle()
        select new Stop(stops[step].Groups[index].Number, weights[0], weights[1]);

    /// <summary>Prefetches the data for a step that is about to be measured.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(int step) => FastAccess.Prefetch(ref stops.At(step));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Visit(in Stops stops, int index, GroupSignals signals) =>
        Vector256.Create(signals[stops.Groups[index]].Pressure)
        * Vector256.Shuffle(Vector256.Create(stops.Weights[index]).AsSingle(), Vector256.Create(0, 0, 0, 0, 5, 5, 5, 5));

    /// <summary>Keeps the stops that matter most, and of equal ones the nearer. It runs at every start, so it avoids LINQ.</summary>
    private static void Choose(ref Stops chosen, int step, FabTables tables, StepOutlook[] outlook)
    {
        Slab<Step> steps = tables.Routes.Steps;
        Span<float> worths = stackalloc float[StopCount + 1];
        Span<Stop> best = stackalloc Stop[StopCount + 1];
        int count = 0;
        for (int later = step + 1; later <= step + Reach && !steps[later - 1].IsLast; later++)
        {
            Stop stop = Weigh(outlook[later], outlook[later].Hours - outlook[step + 1].Hours, SignalOf(later));
            float squared = (float)outlook[later].Load * (float)outlook[later].Load, worth = (stop.Near + stop.Far) * (squared * squared);
            int place = count;
            for (; place > 0 && worths[place - 1] < worth; place--)
            {
                (worths[place], best[place]) = (worths[place - 1], best[place - 1]);
            }

            (worths[place], best[place], count) = (worth, stop, Math.Min(count + 1, StopCount));
        }

        for (int index = 0; index < count; index++)
        {
            chosen.Groups[index] = new(best[index].Signal);
            chosen.Weights[index] = Vector64.Create(best[index].Near, best[index].Far).AsDouble().ToScalar();
        }

        // A recipe's signal is slow to compute. So a far step uses it only if its tools have a higher load than their group.
        int SignalOf(int later) =>
            later - step <= RouteOutlook.Reach || (float)outlook[later].Load > tables.Plan.Groups[steps[later].Group].Load
                ? outlook[later].Signal
                : outlook[later].Group;
    }

    private static Stop Weigh(in StepOutlook step, float hours, int signal) =>
        new(signal, step.Chance * Fade(hours / NearHours), step.Chance * Fade(hours / FarHours));

    private static float Fade(float distance) => 1 / (1 + distance * distance);

    internal readonly record struct Stop(int Signal, float Near, float Far);

    /// <summary>One step's stops, in two cache lines. Near the end of a route, unused stops have a weight of zero.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 128)]
    private struct Stops
    {
        /// <summary>Each is two floats, the near weight and the far one, so that one load fetches both.</summary>
        public Each<double> Weights;
        public Each<SignalPlace> Groups;
    }

    [InlineArray(StopCount)]
    private struct Each<T>
    {
        private T first;
    }
}
