using System.Runtime.CompilerServices;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Features;

/// <summary>Measures the features of legal lots on one floor. Rollouts, training and the dispatch route all read through this.</summary>
internal sealed class FeatureReader(Floor floor, Queues queues)
{
    private RichFeatures? rich;

    public RichFeatures Rich => rich ??= new(floor, queues);

    /// <summary>Measures the features that stay as they are while a lot waits.</summary>
    public void MeasureFixed(int slot, FeatureSet features, ref FeatureRow row)
    {
        ref Lot lot = ref floor.Lots[slot];
        ref Step step = ref floor.Steps[lot.Step];
        row.Slot = slot;
        row[Feature.ShareDone] = (float)(1 - RuleKey.ShareLeft(lot, step, floor.Tables));
        row[Feature.EarlierWaiting] = (float)lot.WaitedSeconds;
        row[Feature.Dedications] = lot.Dedications;
        row[Feature.Priority] = lot.Priority;
        row[Feature.RemainingProcess] = (float)step.Remaining.For(lot.Wafers);
        row[Feature.StepTime] = (float)step.Mean.For(lot.Wafers);
        row[Feature.BatchMinimum] = step.Batches ? Math.Max(1, (step.BatchMinimumWafers + lot.Wafers - 1) / lot.Wafers) : 1;
        row[Feature.BatchMaximum] = step.Batches ? Math.Max(1, step.BatchMaximumWafers / lot.Wafers) : 1;
        if (features.IsRich)
        {
            Rich.MeasureFixed(slot, ref row);
        }
    }

    /// <summary>Measures the features that change while a lot waits. Call <see cref="MeasureFixed"/> for each lot first.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void MeasureChanging(ReadOnlySpan<Candidate> lots, FeatureSet features, Span<FeatureRow> rows)
    {
        (Slab<Lot> all, double now) = (floor.Lots, floor.Now);
        for (int index = 0; index < lots.Length; index++)
        {
            ref readonly Candidate candidate = ref lots[index];
            ref Lot lot = ref all[candidate.Lot];
            ref FeatureRow row = ref rows[index];
            row.Slot = candidate.Lot;
            row[Feature.TimeToDue] = (float)(lot.Due - now);
            row[Feature.Waiting] = (float)(now - lot.Arrival);
            row[Feature.LeastSetup] = candidate.LeastSetupSeconds;
            row[Feature.ReadyTools] = candidate.ReadyTools;
        }

        if (features.IsRich)
        {
            Rich.MeasureChanging(lots, features, rows);
        }
    }

    /// <summary>Measures everything into a new table, with a line for each lot and a column for each feature of the set.</summary>
    public float[] MeasureRows(ReadOnlySpan<Candidate> lots, FeatureSet features)
    {
        FeatureRow[] rows = new FeatureRow[lots.Length];
        float[] table = new float[lots.Length * features.Rows.Length];
        for (int lot = 0; lot < rows.Length; lot++)
        {
            MeasureFixed(lots[lot].Lot, features, ref rows[lot]);
        }

        MeasureChanging(lots, features, rows);
        for (int lot = 0, cell = 0; lot < rows.Length; lot++)
        {
            foreach (int feature in features.Rows)
            {
                table[cell++] = rows[lot][(Feature)feature];
            }
        }

        return table;
    }
}
