using FabSched.Learning.Features;
using FabSched.Learning.Policies;
using FabSched.Learning.Scoring;
using FabSched.Simulation;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Tests;
using FabSched.Simulation.Tests.Engine;

namespace FabSched.Learning.Tests.Scoring;

public class FormulaIndexTests
{
    [Theory]
    [InlineData("testbed")]
    [InlineData("paper")]
    public void In_random_fabs_the_buckets_choose_as_scoring_every_lot_does(string model)
    {
        for (int seed = 0; seed < 150; seed++)
        {
            SimulationModel options = SimulationModel.Named(model) with { MaintenanceWindow = model == "paper" ? 0 : seed % 3 / 5.0 };
            Snapshot start = Snapshot.WarmUp(new RandomFab(seed).Fab, options, 0, seed, TestContext.Current.CancellationToken);
            AssertSameDecisions(start, RandomFormula(seed).ToDispatcher($"seed {seed}"), days: 8);
        }
    }

    [Theory]
    [InlineData("hvlm")]
    [InlineData("lvhm")]
    public void And_in_the_long_queues_of_SMT2020(string scenario)
    {
        SimulationModel model = SimulationModel.Testbed with { MaintenanceWindow = 0.1 };
        Snapshot start = Snapshot.WarmUp(Fab.Load(ThirdPartyData.Scenario(scenario)), model, 3, 1, TestContext.Current.CancellationToken);

        AssertSameDecisions(start, RandomFormula(seed: 1).ToDispatcher("random"), days: 2);
        AssertSameDecisions(start, ShippedPolicies.Find("general")!.ToDispatcher("general"), days: 2);
    }

    /// <summary>Its buckets never empty, so their bounds must be renewed as lots turn late and windows close.</summary>
    [Theory]
    [InlineData(30, 24, 4)]
    [InlineData(StepBuckets.InitialLots + 50, 1, 1)]
    public void And_in_a_fab_that_falls_ever_further_behind(int lotsAtOnce, int formulas, int days)
    {
        const string Spread = "PDIST=uniform PTIME2=2";
        Fab fab = new WorkedFab().Tools("Litho", 2).Tools("Etch", 3)
            .Route("p", $"Litho 9 {Spread} SVESTN=yes FORSTEP=4 STEP_CQT=3 CQT=240", $"Etch 9 {Spread}", $"Etch 8 {Spread}", "Litho 3")
            .Lot("Soon", "p", due: 300, cells: "REPEAT=11 RPT#=9999")
            .Lot("Later", "p", due: 2_000, cells: "REPEAT=13 RPT#=9999 PIECES=12")
            .Lot("Many", "p", at: 600, due: 1_000, cells: $"LOTSPERRPT={lotsAtOnce}")
            .Text().Load();
        Snapshot start = Snapshot.WarmUp(fab, SimulationModel.Testbed, 0, 0, TestContext.Current.CancellationToken);

        for (int seed = 1; seed <= formulas; seed++)
        {
            AssertSameDecisions(start, RandomFormula(seed).ToDispatcher($"seed {seed}"), days);
        }
    }

    [Fact]
    public void A_formula_of_few_terms_makes_the_floor_keep_no_counts_that_it_does_not_read()
    {
        IReadOnlyList<string> names = FeatureSet.Wide.Names;
        float[] ones = [.. names.Select(_ => 1f)], weights = [.. names.Select(name => name is "operationSlack" or "nextQueue" ? 1f : 0)];
        Snapshot start = Snapshot.WarmUp(Fab.Demo, SimulationModel.Testbed, 1, 0, TestContext.Current.CancellationToken);

        TracedRun run = new(start, new Policy(Architecture.Linear, names, [], ones, ones, [], weights).ToDispatcher("two"), 1, days: 2);

        Assert.Null(run.Simulator.Engine.Floor.Inbound);
        Assert.Null(run.Simulator.Engine.Floor.Tally);
    }

    private static void AssertSameDecisions(Snapshot start, Dispatcher policy, double days)
    {
        TracedRun plain = new(start, Unindexed.Of(policy), seed: 1, days, shortcuts: false), indexed = new(start, policy, seed: 1, days);
        Assert.NotNull(indexed.Simulator.Engine.Queues.Index);
        Assert.True(plain.Operations.SequenceEqual(indexed.Operations), $"{policy} decides otherwise with its shortcuts.");
    }

    /// <summary>Some weigh few features, so that scores tie.</summary>
    private static Policy RandomFormula(int seed)
    {
        Random random = new(seed);
        IReadOnlyList<string> names = FeatureSet.All.Names;
        float[] units = [.. names.Select(name => FeatureSet.Describe(name).Unit == "seconds" ? 20_000f : 0.3f)];
        PolicyDecisions decisions = new(seed % 2 == 1, new(decision => Judge(decision.Features)));
        return new(Architecture.Linear, names, [], units, units, [], [.. names.Select(_ => Weight())], decisions: decisions);

        float Weight() => seed % 5 == 0 && random.Next(10) > 0 ? 0 : 2 * random.NextSingle() - 1;

        float[] Judge(IReadOnlyList<FeatureInfo> features) => [.. features.Select(feature => feature.Unit == "" ? Weight() : 0)];
    }
}
