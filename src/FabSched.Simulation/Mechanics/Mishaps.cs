using System.Runtime.CompilerServices;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Numerics;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Mechanics;

/// <summary>Draws what can go wrong for a lot after a step: scrap, lost wafers and a hold.</summary>
internal static class Mishaps
{
    /// <summary>
    /// Call it before rework is drawn. Rework changes the lot's random key, and each pass through the step needs its own draws.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Draw(ref Lot lot, RouteStep step, in Draws draws)
    {
        if (draws.TakesMeans)
        {
            // A schedule has no random events, so it includes a hold only if most lots get one.
            lot.GoesOnHold = step.HoldChance > 0.5;
            return;
        }

        bool isScrapped = step.ScrapChance > 0 && Draws.Of(lot, lot.Step, LotDraw.Scrap) < step.ScrapChance;
        lot.LostWafers = (short)(isScrapped ? lot.Wafers : step.WaferLossChance > 0 ? LostWafers(lot, step.WaferLossChance) : 0);
        lot.GoesOnHold = !lot.IsScrapped && Draws.Of(lot, lot.Step, LotDraw.Hold) < step.HoldChance;
    }

    public static double HoldSeconds(in Lot lot, RouteStep step, in Draws draws) =>
        draws.Sample(step.HoldTime, Draws.BitsAfter(Draws.BitsOf(lot, lot.Step, LotDraw.Hold)));

    /// <summary>
    /// Draws the number of lost wafers. It draws the geometric gap to the next loss, which is faster than a draw for each wafer.
    /// </summary>
    private static int LostWafers(in Lot lot, double chance)
    {
        (long bits, int lost, double left) = (Draws.BitsOf(lot, lot.Step, LotDraw.WaferLoss), 0, lot.Wafers);

        // A draw above this bound cannot lose any remaining wafer. So most lots skip the logarithms.
        for (; Draws.Uniform(bits) < left * chance; bits = Draws.BitsAfter(bits))
        {
            left -= 1 + Math.Floor(PortableMath.Log(1 - Draws.Uniform(bits)) / PortableMath.Log(1 - chance));
            lost += left >= 0 ? 1 : 0;
        }

        return lost;
    }
}
