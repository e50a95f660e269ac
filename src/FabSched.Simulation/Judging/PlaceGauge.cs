using FabSched.Simulation.Fabs;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Judging;

/// <summary>
/// Measures the <see cref="PlaceFeature"/>s. None reads a queue, since a lot that finds a tool idle is placed before it joins one.
/// </summary>
internal sealed class PlaceGauge(Floor floor, Queues queues)
{
    private readonly float[] features = new float[(int)PlaceFeature.Count];

    public ref float this[PlaceFeature feature] => ref features[(int)feature];

    /// <summary>Whether the tools of a step's group can differ for a lot. Where they cannot, it takes the longest idle one.</summary>
    public static bool Matters(FabTables tables, in Step step) => tables.Recipes.IsUnlike[step.Group] || step.DedicatesSlot != Step.None
        || tables.Groups[step.Group] is { HasSetups: true } or { UsesReticles: true };

    public ReadOnlySpan<float> Measure(in Lot lot, in Step step, int tool)
    {
        ref Tool state = ref floor.Tools[tool];
        ref Group group = ref floor.Tables.Groups[step.Group];
        SetupCost setup = group.Setups.Cost(state.Setup, step.SetupNeed);
        (float speed, float idle) = ((float)floor.Tables.Recipes.Speed(step.Index, tool), (float)(floor.Now - state.Until));
        (float own, float all) = (state.DedicatedLots * group.Tools, floor.Groups[step.Group].DedicatedLots);
        this[PlaceFeature.Slowness] = 1 / speed;
        this[PlaceFeature.Flexibility] = floor.Tables.Recipes.IsUnlike[step.Group] ? queues.CountShares().Flexibility(tool) : 1;
        this[PlaceFeature.SetupShare] = setup.Seconds / (setup.Seconds + step.WorkSeconds + 1);
        this[PlaceFeature.ChangesSetup] = setup.ChangeBit;
        this[PlaceFeature.HasReticle] = group.UsesReticles && HasReticle(floor.Tables.Reticles.OfStep[step.Index], tool) ? 1 : 0;
        this[PlaceFeature.DedicationLoad] = step.DedicatesSlot != Step.None ? (own - all) / (own + all + 1) : 0;
        this[PlaceFeature.Idleness] = idle / (Math.Abs(idle) + (float)Duration.Hour);
        this[PlaceFeature.Speed] = speed;
        this[PlaceFeature.ProcessTime] = (float)step.Mean.For(lot.Wafers) / speed;
        this[PlaceFeature.SetupTime] = setup.Seconds;
        this[PlaceFeature.IdleTime] = idle;
        this[PlaceFeature.DedicatedLots] = state.DedicatedLots;
        return features;
    }

    private bool HasReticle(int reticle, int tool)
    {
        foreach (ref readonly ReticleUse copy in reticle == Step.None ? [] : floor.Reticles.CopiesOf(reticle))
        {
            if (copy.Tool == tool && copy.Until > floor.Now)
            {
                return true;
            }
        }

        return false;
    }
}
