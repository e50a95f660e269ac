using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Queueing;

/// <summary>
/// Scans a queue for the best lot under a built-in rule. The loops are not inlined, so that each can use all the registers.
/// </summary>
internal static class RuleScan
{
    public const int None = -1;

    /// <summary>
    /// The place of the best lot, ignoring setups. Ranks seldom differ and keys seldom tie, so the processor predicts that branch well. It
    /// could not predict which key is lower, so that choice uses a mask instead of a branch.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static int First(ReadOnlySpan<QueueEntry> entries, Floor floor)
    {
        (int rank, double now) = (entries[0].Rank, floor.Now);
        (Vector128<double> lowest, Vector128<long> best) = (Vector128.CreateScalarUnsafe(entries[0].Key.At(now)), default);
        for (int index = 1; index < entries.Length; index++)
        {
            ref readonly QueueEntry entry = ref entries[index];
            Vector128<double> key = Vector128.CreateScalarUnsafe(entry.Key.At(now));
            if (entry.Rank == rank && key.ToScalar() != lowest.ToScalar())
            {
                best = Vector128.ConditionalSelect(Vector128.LessThan(key, lowest).AsInt64(), Vector128.CreateScalar((long)index), best);
                lowest = Vector128.MinNative(key, lowest);
            }
            else if (entry.Rank < rank
                || (entry.Rank == rank && Candidate.WinsTie(floor.Lots[entry.Lot], floor.Lots[entries[(int)best.ToScalar()].Lot])))
            {
                (best, rank, lowest) = (Vector128.CreateScalar((long)index), entry.Rank, key);
            }
        }

        return (int)best.ToScalar();
    }

    /// <summary>The place of the first lot that a tool may take, or none, and its tier.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static int First(ReadOnlySpan<QueueEntry> entries, Floor floor, int number, Tiers order, out long tier)
    {
        ref Tool tool = ref floor.Tools.At(number);
        ReadOnlySpan<SetupCost> setups = floor.Tables.Groups.At(tool.Group).Setups.CostsFrom(tool.Setup);
        (double now, bool hasBars) = (floor.Now, floor.Groups.At(tool.Group).HasBars);
        (int best, long bestTier, double lowest, long changePenalty) = (None, Tiers.Blocked - 1, 0, order.ChangePenalty(tool, now));
        for (int index = 0; index < entries.Length; index++)
        {
            ref readonly QueueEntry entry = ref entries[index];
            long own = order.Of(entry.Rank, setups[entry.SetupNeed], changePenalty);
            double key = entry.Key.At(now);

            // Tier and key in one comparison, since a branch on the tier alone could not be predicted.
            if (own - Branchless.Count(key <= lowest) < bestTier
                && (key != lowest || own != bestTier || Candidate.WinsTie(floor.Lots[entry.Lot], floor.Lots[entries[best].Lot]))
                && (!hasBars || floor.Eligibility.BarOf(entry.Step, number) == Bar.None))
            {
                (best, bestTier, lowest) = (index, own, key);
            }
        }

        tier = bestTier;
        return best;
    }
}
