using FabSched.Simulation.Capacities;
using FabSched.Simulation.Comparisons;
using MathNet.Numerics.Distributions;

namespace FabSched.Simulation.Tests.Comparisons;

public class PrecisionTests
{
    private static readonly EvaluationSettings Short = new() { Warmup = 30, Days = 10, Seeds = 3 };

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    [Fact]
    public void Rounds_grow_by_half_up_to_the_budget()
    {
        Assert.Equal([3], Short.Rounds());
        Assert.Equal([5, 8, 12, 18, 27, 41, 62, 100], (Short with { Seeds = 5, Precision = 1 }).Rounds());
    }

    /// <summary>The first three are close, so luck often puts one out, or stops it while its spread looks small.</summary>
    [Theory]
    [InlineData(0.5)]
    [InlineData(2)]
    public void Intervals_cover_95_percent_despite_the_stopping(double precision)
    {
        const int Races = 300;
        double[] means = [0, -1, -0.8, -0.4, 1];
        Entrant[] entrants = [new(null, Competes: false), .. means.Skip(1).Select(_ => new Entrant(0, Competes: true))];
        int[] rounds = (Short with { Precision = precision }).Rounds();
        (Normal noise, int[] covered, HashSet<int> stops) = (new(0, 1, new Random(1)), new int[means.Length], []);
        for (int trial = 0; trial < Races; trial++)
        {
            Race<double> race = new Race<double>(entrants, rounds, precision, [value => value])
                .Run((_, _, _) => (entrant, _) => means[entrant] + noise.Sample());
            for (int entrant = 1; entrant < means.Length; entrant++)
            {
                PairedDifference gap = race.Difference(entrant, 0)!;
                covered[entrant] += gap.Low <= means[entrant] && means[entrant] <= gap.High ? 1 : 0;
                stops.Add(race.Results[entrant].Count);
            }
        }

        Assert.True(stops.Count >= 4, "The races must stop at many different rounds.");
        Assert.All(covered.Skip(1), count => Assert.InRange(count, 0.95 * Races, Races));
    }

    [Fact]
    public void Every_what_if_gets_exact_on_any_threads()
    {
        Dispatcher[] rules = [Rules.Fifo, Rules.Odd];
        EvaluationSettings settings = Short with { Days = 20, Precision = 0.15, WhatIf = ["starts=0.9"] };

        Evaluation one = Comparison.Run(Fab.Demo, rules, settings, threads: 1, cancellation: Stop);

        Assert.Equal(one.ToJson(), Comparison.Run(Fab.Demo, rules, settings, threads: 3, cancellation: Stop).ToJson());
        Statistic[] changes = [.. one.WhatIfs[0].Results.Select(result => result.CycleTimeDays)];
        Assert.All(changes, change => Assert.InRange(change.Difference!.High!.Value - change.Difference.Mean, 0, 0.15));
        Assert.Contains(changes, change => change.Values!.Count > settings.Seeds);
        Assert.Equal(one.Results[1].CycleTimeDays.Difference, Measure.CycleTime.Between(one.Results[1], one.Results[0]));
    }

    [Fact]
    public void Later_rounds_go_on_with_the_seeds_of_a_plain_run_and_a_spent_budget_is_a_warning()
    {
        Dispatcher[] rules = [Rules.Fifo, Rules.Fifo];
        EvaluationSettings plain = Short with { Seeds = 8, Snapshots = 2, WhatIf = ["starts=0.9"] };

        Evaluation raced = Comparison.Run(Fab.Demo, rules, plain with { Seeds = 3, Precision = 1e-6, MostSeeds = 8 }, cancellation: Stop);

        Assert.Equal(
            Comparison.Run(Fab.Demo, rules, plain, cancellation: Stop).WhatIfs[0].Results[1].FlowCost.Values,
            raced.WhatIfs[0].Results[1].FlowCost.Values);
        Assert.Contains(raced.Warnings, warning => warning.StartsWith("After 8 seeds", StringComparison.Ordinal));
    }

    [Fact]
    public void An_entrant_is_out_only_if_one_rival_beats_it_in_every_figure()
    {
        (double Days, double Cost)[] means = [(0, 0), (9, -9), (9, 9)];
        Normal noise = new(0, 0.1, new Random(1));

        var race = new Race<(double Days, double Cost)>(
            [new(null, true), new(0, true), new(0, true)], [3, 5, 8], precision: 1e-6, [each => each.Days, each => each.Cost])
            .Run((_, _, _) => (entrant, _) => (means[entrant].Days + noise.Sample(), means[entrant].Cost + noise.Sample()));

        Assert.Equal([8, 8, 3], race.Results.Select(seeds => seeds.Count));
        Assert.Equal([1], race.Open);
    }

    [Fact]
    public void A_capacity_study_spends_its_seeds_unevenly_within_its_budget()
    {
        CapacitySettings settings = new() { Warmup = 30, Settle = 0, Days = 10, Seeds = 3, Loads = [], Precision = 0.05, MostSeeds = 12 };

        int?[] seeds = [.. Capacity.Run(Fab.Demo, [Rules.Odd], settings, cancellation: Stop).AddedTools.Select(tool => tool.Seeds)];

        Assert.All(seeds, count => Assert.InRange(count!.Value, 3, 12));
        Assert.NotEqual(seeds.Min(), seeds.Max());
    }

    [Theory]
    [InlineData(0.0, null, 5, "precision")]
    [InlineData(double.NaN, null, 5, "precision")]
    [InlineData(1.0, null, 2, "seeds")]
    [InlineData(1.0, 4, 5, "mostSeeds")]
    [InlineData(1.0, 1_001, 5, "mostSeeds")]
    [InlineData(null, 50, 5, "mostSeeds")]
    public void Bad_settings_are_refused_by_name(double? precision, int? mostSeeds, int seeds, string field) => Assert.Equal(
        field,
        Assert.Throws<InputException>((Short with { Precision = precision, MostSeeds = mostSeeds, Seeds = seeds }).Validate).Field);
}
