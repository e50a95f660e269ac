using System.Text;
using System.Text.Json.Nodes;
using FabSched.Simulation.Comparisons;

namespace FabSched.Simulation.Tests.Comparisons;

public class ComparisonTests
{
    private static readonly EvaluationSettings Short = new() { Warmup = 20, Days = 15, Seeds = 4 };

    [Fact]
    public void The_result_is_the_same_on_any_number_of_threads()
    {
        EvaluationSettings settings = Short with { Snapshots = 2 };

        Assert.Equal(Compare(settings, threads: 1).ToJson(), Compare(settings, threads: 3).ToJson());
    }

    [Fact]
    public void Each_value_is_that_of_one_unbroken_rollout_on_its_seed_and_snapshot()
    {
        DispatcherResult result = Compare(Short with { Days = 100.5, Seeds = 2, FirstSeed = 7, WarmupSeed = 3, Snapshots = 2 }).Results[1];

        Snapshot snapshot = Snapshot.WarmUp(Fab.Demo, SimulationModel.Testbed, 20, seed: 4, TestContext.Current.CancellationToken);
        Simulator simulator = new(Fab.Demo, SimulationModel.Testbed);
        simulator.Restore(snapshot, Rules.Cr, seed: 8);
        simulator.Run(100.5, TestContext.Current.CancellationToken);

        Assert.Equal(simulator.Result().FlowCost, result.FlowCost.Values![1]);
        Assert.Equal(simulator.Wip, result.FinalWip.Values![1]);
        Assert.Equal(result.CompletedLots.Values!.Sum(), result.CycleTimes.Lots.Sum());
    }

    [Fact]
    public void The_WIP_curve_is_the_mean_of_each_seeds_count_on_each_day()
    {
        Evaluation evaluation = Compare(Short with { Days = 3, Seeds = 2 });

        Snapshot snapshot = Snapshot.WarmUp(Fab.Demo, SimulationModel.Testbed, 20, Short.WarmupSeed, TestContext.Current.CancellationToken);
        Assert.Equal([0, 1, 2, 3], evaluation.WipDays);
        Assert.Equal(evaluation.WipDays.Select(day => (Wip(0, day) + Wip(1, day)) / 2.0), evaluation.Results[1].Wip);

        int Wip(long seed, double day) => new TracedRun(snapshot, Rules.Cr, seed, day).Simulator.Wip;
    }

    [Fact]
    public void Settling_runs_each_dispatcher_on_and_counts_only_what_follows()
    {
        DispatcherResult settled = Compare(Short with { Settle = 10, Days = 5 }).Results[1];
        DispatcherResult early = Compare(Short with { Days = 10 }).Results[1], whole = Compare(Short with { Days = 15 }).Results[1];

        Assert.Equal(whole.FinalWip.Values, settled.FinalWip.Values);
        Assert.Equal(whole.Wip[10], settled.Wip[0]);
        Assert.Equal(whole.CompletedLots.Mean - early.CompletedLots.Mean, settled.CompletedLots.Mean);
    }

    [Fact]
    public void A_favoured_lot_type_weighs_more_in_the_flow_cost()
    {
        // The hot lot goes first, and the other waits a day.
        Fab fab = new WorkedFab().Tools("A").Route("P", $"A {WorkedFab.Day}")
            .Lot("slow", "P").Lot("hot", "P", cells: "PRIOR=20").Text().Load();

        Assert.Equal(10.0 / (10 + 20), Cost(null), 1e-9);
        Assert.Equal(40.0 / (40 + 20), Cost("SL*=4"), 1e-9);
        Assert.Contains("'slwo', which matches none of the lot types (", Assert.Throws<InputException>(() => Cost("slwo=4")).Message);

        double Cost(string? favour) =>
            Comparison.Run(fab, [Rules.Fifo], new() { Warmup = 0, Days = 3, Seeds = 1, Favour = favour }).Results[0].FlowCost.Mean!.Value;
    }

    [Fact]
    public void A_released_evaluation_opens_whole()
    {
        byte[] released = Released.Bytes("evaluation.json");

        AssertHolds(JsonNode.Parse(released), JsonNode.Parse(Evaluation.Parse(released).ToJson()));

        // Later releases add fields, and lose none.
        static void AssertHolds(JsonNode? expected, JsonNode? actual)
        {
            switch (expected)
            {
                case JsonObject fields:
                    Assert.All(fields, field => AssertHolds(field.Value, actual![field.Key]));
                    break;
                case JsonArray items:
                    Assert.All(items, (item, index) => AssertHolds(item, actual![index]));
                    break;
                default:
                    Assert.Equal(expected?.ToJsonString(), actual?.ToJsonString());
                    break;
            }
        }
    }

    [Theory]
    [InlineData(0.9)]
    [InlineData(1.03)]
    public void Starts_scale_the_lots_released(double factor)
    {
        double Released(double starts)
        {
            DispatcherResult result = Compare(Short with { Days = 200, Seeds = 1, Starts = starts }).Results[0];
            return result.CompletedLots.Mean!.Value + result.Wip[^1] - result.Wip[0];
        }

        Assert.Equal(factor, Released(factor) / Released(1), 0.01);
    }

    [Fact]
    public void Putting_queue_time_first_halves_the_violations_of_SMT2020()
    {
        Fab fab = Fab.Load(ThirdPartyData.Scenario("hvlm"));

        Assert.InRange(Violations(queueTimeFirst: true), 0, Violations(queueTimeFirst: false) / 2);

        double Violations(bool queueTimeFirst) =>
            Comparison.Run(fab, [Rules.Fifo], new() { Warmup = 0, Days = 30, Seeds = 1, QueueTimeFirst = queueTimeFirst })
                .Results[0].QueueTimeViolationPercent.Mean!.Value;
    }

    [Fact]
    public void The_document_reads_back_and_a_newer_one_is_refused()
    {
        byte[] json = Compare(Short).ToJson();
        byte[] newer = Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(json).Replace("\"formatVersion\": 1", "\"formatVersion\": 2"));

        Assert.Equal(json, Evaluation.Parse(json).ToJson());
        Assert.Contains("formatVersion 2", Assert.Throws<InputException>(() => Evaluation.Parse(newer)).Message);
    }

    [Fact]
    public void A_rules_own_exception_reaches_the_caller_unwrapped() => Assert.Throws<DivideByZeroException>(() =>
        Comparison.Run(
            Fab.Demo, [Rules.Custom("bad", lot => 1 / (lot.Wafers - lot.Wafers))], Short,
            cancellation: TestContext.Current.CancellationToken));

    [Fact]
    public void Settings_out_of_range_are_refused_by_name()
    {
        (string Field, EvaluationSettings Settings)[] cases =
        [
            ("model", Short with { Model = "real" }),
            ("objective", Short with { Objective = "speed" }),
            ("warmup", Short with { Warmup = -1 }),
            ("days", Short with { Days = double.NaN }),
            ("days", Short with { Days = 36_490 }),
            ("settle", Short with { Settle = -1 }),
            ("favour", Short with { Favour = "Lot=0" }),
            ("seeds", Short with { Seeds = 0 }),
            ("snapshots", Short with { Snapshots = 5 }),
            ("firstSeed", Short with { FirstSeed = long.MaxValue }),
            ("starts", Short with { Starts = 103 }),
        ];

        Assert.All(cases, bad => Assert.Equal(bad.Field, Assert.Throws<InputException>(() => Compare(bad.Settings)).Field));
    }

    private static Evaluation Compare(EvaluationSettings settings, int threads = 1) =>
        Comparison.Run(Fab.Demo, [Rules.Fifo, Rules.Cr], settings, threads, cancellation: TestContext.Current.CancellationToken);
}
