using FabSched.History.Records;
using FabSched.History.Tracking;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Backtests;

/// <summary>A lot's finish as a fab tells it without a simulator: its remaining process time, times the X-factor so far.</summary>
internal sealed class UsualEstimate
{
    private readonly FabDefinition fab;

    /// <summary>The X-factor is summed step by step, so that it needs no lot that was seen from start to end.</summary>
    public UsualEstimate(FabHistory past, FabDefinition fab)
    {
        ModelNames names = new(past, this.fab = fab);
        int[] usualWafers = fab.UsualWafers();
        ReadOnlySpan<Stay> stays = past.Stays.Span;
        (double taken, double processing) = (0, 0);
        for (int index = 1; index < stays.Length; index++)
        {
            (Stay stay, Stay before) = (stays[index], stays[index - 1]);
            if (stay.Lot == before.Lot && stay.HasEnded && before.HasEnded && names.Find(stay) is var (product, position))
            {
                taken += stay.End - before.End;
                processing += fab.Products[product].Steps[position].MeanSeconds(stay.Wafers > 0 ? stay.Wafers : usualWafers[product]);
            }
        }

        XFactor = processing > 0 ? taken / processing : 1;
    }

    public double XFactor { get; }

    /// <summary>From the time of the lot's state. A sampled step counts by its chance.</summary>
    public double DaysLeft(LotState lot)
    {
        IReadOnlyList<RouteStep> route = fab.Products[lot.Product].Steps;
        double present = route[lot.Step].MeanSeconds(lot.Wafers);
        double later = route.Skip(lot.Step + 1).Sum(step => step.Chance * step.MeanSeconds(lot.Wafers));
        return (lot.Activity == LotActivity.Processing
            ? Math.Max(0, present + (lot.StartedSeconds ?? 0)) + XFactor * later
            : XFactor * (present + later)) / Duration.Day;
    }
}
