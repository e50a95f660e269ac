using FabSched.Learning;
using FabSched.Learning.Features;
using FabSched.Simulation;

namespace FabSched.Studies.Reports;

/// <summary>Simulated decisions with the order that a formula gives them, to test a copy of it that is built in another system.</summary>
internal static class OrderCases
{
    private const int Cases = 50, MostLots = 8, SampleLots = 5_000;
    private const double WarmUpDays = 60, Days = 20;

    /// <summary>Two scores that are closer than this share of their size could swap places in another system's rounding.</summary>
    private const double Margin = 1e-3;

    /// <summary>A row for each lot of each case: its features, its score, and its place in the order from 1.</summary>
    public static byte[] Csv(Policy formula, Fab fab, CancellationToken cancellation)
    {
        Snapshot start = Snapshot.WarmUp(fab, SimulationModel.Testbed, WarmUpDays, Snapshot.DefaultWarmUpSeed, cancellation);
        FeatureSet features = FeatureSet.Of(formula);
        int width = features.Rows.Length;
        (DecisionSample Sample, (int Lot, double Score)[] Lots)[] clear =
        [
            .. DecisionSampler.Collect(start, formula.ToDispatcher("policy"), features, Days, SampleLots, seed: 0, cancellation)
                .Select(sample => (sample, Lots: sample.Contenders.Zip(sample.Scores).Take(MostLots).ToArray()))
                .Where(decision => decision.Lots.Length > 1 && AreApart([.. decision.Lots.Select(lot => lot.Second).Order()])),
        ];
        return clear.Length == 0
            ? throw new InputException($"No lots of {fab.Name} contend with scores that differ. Choose a busier fab.", "fab")
            : CsvSheet.ToBytes(
                ["case", "toolGroup", .. formula.Features, "score", "place"],
                clear.Chunk((clear.Length + Cases - 1) / Cases).Select(stretch => stretch[0]).SelectMany(Rows));

        IEnumerable<object?[]> Rows((DecisionSample Sample, (int Lot, double Score)[] Lots) decision, int index) =>
            decision.Lots.Select(own => (object?[])
            [
                index + 1,
                fab.Definition.ToolGroups[decision.Sample.Groups[own.Lot]].Name,
                .. decision.Sample.Features.Skip(own.Lot * width).Take(width).Select(value => (object)(double)value),
                own.Score,
                1 + decision.Lots.Count(other => other.Score < own.Score),
            ]);
    }

    private static bool AreApart(double[] ascending) =>
        ascending.Zip(ascending.Skip(1), (lower, higher) => higher - lower > Margin * (1 + Math.Abs(higher))).All(isApart => isApart);
}
