using System.Runtime.CompilerServices;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>
/// The typical lots at each step, sampled from a rollout of the fab. If a state gives no dates for a lot, it copies them from one of these.
/// Its age, due date and priority then fit each other and its step. Immutable.
/// </summary>
internal sealed class UsualLots
{
    /// <summary>Below any seed that a user can give, so that no future repeats this rollout.</summary>
    private const long Seed = -1;
    private const int Looks = 60;
    private const int MostSeen = 500_000;

    /// <summary>A step at which fewer lots were seen borrows from its neighbours.</summary>
    private const int LeastChoice = 40;

    private static readonly ConditionalWeakTable<FabTables, ConditionalWeakTable<Dispatcher, Lazy<UsualLots>>> Built = [];

    /// <summary>By product and priority, which is null for all; in the order of the route.</summary>
    private readonly Dictionary<(int Product, int? Priority), Seen[]> pools;
    private readonly LotType[] lotTypes;

    private UsualLots(FabTables tables, Dispatcher dispatcher)
    {
        // Long enough for the slowest lots to pass through twice, first to settle and then to be seen.
        double raw = tables.Routes.UsualWafers.Select((wafers, product) => tables.Routes.RawProcessSeconds(product, wafers)).Max();
        double days = Math.Clamp(5 * raw / Duration.Day, 30, 365);
        Simulator simulator = new(tables.Fab, tables.Model);
        simulator.Open(dispatcher, Seed);
        simulator.Run(days);
        Floor floor = simulator.Engine.Floor;
        List<Seen> seen = [];
        for (int look = 0; look < Looks && seen.Count < MostSeen; look++)
        {
            simulator.Run(days / Looks);
            seen.AddRange(
                from lot in floor.LotsInFab()
                where lot.Order > 0
                let step = tables.Routes.Position(lot.Step)
                select new Seen(step, lot.Type, lot.Release - floor.Now, lot.Due - floor.Now, lot.WaitedSeconds));
        }

        pools = seen.OrderBy(lot => lot.Step)
            .SelectMany(lot => (int?[])[null, tables.LotTypes[lot.Type].Priority], (lot, priority) => (lot, priority))
            .GroupBy(entry => (tables.LotTypes[entry.lot.Type].Product, entry.priority), entry => entry.lot)
            .ToDictionary(pool => pool.Key, pool => pool.ToArray());
        lotTypes = tables.LotTypes;
    }

    public static UsualLots Of(FabTables tables, Dispatcher dispatcher) =>
        Built.GetOrCreateValue(tables).GetValue(dispatcher, _ => new(() => new(tables, dispatcher))).Value;

    /// <summary>Gives a lot the dates of a typical lot at its step. The lot is unchanged if the rollout had none of its kind.</summary>
    public LotState Draw(LotState lot, Residuals draws)
    {
        if (!pools.TryGetValue((lot.Product, lot.HasPriority ? lot.Priority : null), out Seen[]? pool))
        {
            return lot;
        }

        (int first, int end) = (FirstAt(pool, lot.Step), FirstAt(pool, lot.Step + 1));
        int more = Math.Max(0, LeastChoice - (end - first) + 1) / 2;
        (first, end) = (Math.Max(0, first - more), Math.Min(pool.Length, end + more));
        Seen like = pool[first + draws.Next(end - first)];
        return lot with
        {
            Type = like.Type,
            Priority = lotTypes[like.Type].Priority,
            ReleaseSeconds = like.ReleaseSeconds,
            DueSeconds = like.DueSeconds,
            EarlierWaitingSeconds = like.WaitedSeconds,
        };
    }

    /// <summary>The place of the first lot that is at this step or beyond it.</summary>
    private static int FirstAt(Seen[] pool, int step) => ~pool.AsSpan().BinarySearch(new JustBefore(step));

    /// <summary>Times count from the moment at which it was seen.</summary>
    private readonly record struct Seen(int Step, int Type, double ReleaseSeconds, double DueSeconds, double WaitedSeconds);

    private readonly struct JustBefore(int step) : IComparable<Seen>
    {
        public int CompareTo(Seen other) => step <= other.Step ? -1 : 1;
    }
}
