using FabSched.Learning.Features;
using FabSched.Simulation;

namespace FabSched.Learning.Tests.TypedRules;

public class TypedRuleTests
{
    private static readonly Snapshot Warm =
        Snapshot.WarmUp(Fab.Demo, SimulationModel.Testbed with { MaintenanceWindow = 0.2 }, days: 20, seed: 1);

    /// <summary>The lines of docs/rules.md.</summary>
    [Theory]
    [InlineData("fifo", "-waiting")]
    [InlineData("cr", "criticalRatio")]
    [InlineData("spt", "stepTime")]
    [InlineData("srpt", "remainingProcess")]
    [InlineData("edd", "timeToDue")]
    [InlineData("ls", "timeToDue - remainingProcess")]
    [InlineData("odd", "operationSlack")]
    public void A_built_in_rule_typed_out_makes_the_same_decisions(string name, string text) =>
        Assert.Equal(Cost(Rules.Find(name)!), Cost(text));

    [Fact]
    public void Tests_on_names_give_each_part_of_the_fab_its_own_rule()
    {
        string product = Fab.Demo.Definition.Products[1].Name;
        Dispatcher inCode = Rules.Custom("code", lot =>
            lot.ToolGroup.StartsWith("Stepper", StringComparison.Ordinal) ? lot.DueSeconds - lot.NowSeconds
            : lot.Product != product && lot.ToolGroup != "CVD" ? lot.ArrivalSeconds - lot.NowSeconds
            : 0);

        double typed = Cost(
            $"if(area == 'lit*', timeToDue, if(product != '{product}' and 'CVD' != toolGroup, -waiting, (lotType == '*') - 1))");

        Assert.Equal(Cost(inCode), typed);
        Assert.NotEqual(Cost(Rules.Fifo), typed);
    }

    [Fact]
    public void Every_feature_has_the_value_that_a_policy_reads()
    {
        foreach (string name in FeatureSet.All.Names)
        {
            Dispatcher rule = TypedRule.Parse(name, name).ToDispatcher(name);
            List<DecisionSample> decisions =
                DecisionSampler.Collect(Warm, rule, FeatureSet.Named([name]), 1, 1_000, seed: 0, TestContext.Current.CancellationToken);

            Assert.NotEmpty(decisions);
            Assert.All(decisions, decision => Assert.All(decision.Contenders.Zip(decision.Scores), lot =>
                Assert.Equal(decision.Features[lot.First], lot.Second, 1e-5 * (1 + Math.Abs(lot.Second)))));
        }
    }

    [Fact]
    public void The_built_in_rules_for_waiting_and_maintenance_typed_out_make_the_same_decisions()
    {
        const string Wait = "wait = setupTime > 30 minutes and lotsForSetup < 6 * toolsWithSetup";
        const string Maintain = "maintain = queueRatio + extraToolsOut < 4 * windowShare - 3";
        double[] typed = [Cost($"operationSlack; {Wait}"), Cost($"operationSlack; {Maintain} and area != 'Delay'")];

        Assert.Equal([Cost(Rules.Odd.WithWaiting()), Cost(Rules.Odd.WithMaintenanceTiming())], typed);
        Assert.DoesNotContain(Cost(Rules.Odd), typed);
        Assert.NotEqual(Cost(Rules.Odd), Cost("operationSlack; weighsSetups = 1"));
    }

    /// <summary>Inside a function a sum is worked out as it is written.</summary>
    [Theory]
    [InlineData("operationSlack/day + 2*criticalRatio + leastSetup/hour - waiting/day + stepTime/day")]
    [InlineData("-(timeToDue - 3*(waiting - nextQueue*hour) + 7)/week * 2 - (area == 'Litho') + waiting*criticalRatio/day")]
    [InlineData("(waiting + 1)/0 + timeToDue")]
    [InlineData("waiting/day + 0*(1/(stepTime > hour))")]
    public void A_sum_that_is_kept_as_one_line_orders_lots_as_it_is_written(string text) =>
        Assert.Equal(Cost($"min({text}, 1e30)"), Cost(text));

    [Fact]
    public void A_score_that_is_not_a_number_goes_last() =>
        Assert.Equal(Cost("if(stepTime > hour, 1e20, -waiting)"), Cost("if(stepTime > hour, 0 / 0, -waiting)"));

    [Fact]
    public void A_name_that_the_fab_lacks_is_refused_with_its_place() => Assert.Equal(
        "r, column 9: demo has no area 'Lihto'; did you mean 'Litho'?",
        Assert.Throws<InputException>(() => Cost("area == 'Lihto'")).Message);

    private static double Cost(string rule) => Cost(TypedRule.Parse(rule, "r").ToDispatcher("r"));

    private static double Cost(Dispatcher dispatcher)
    {
        Simulator simulator = new(Warm.Fab, Warm.Model);
        simulator.Restore(Warm, dispatcher, seed: 2);
        simulator.Run(days: 10, TestContext.Current.CancellationToken);
        return simulator.Result().FlowCost;
    }
}
