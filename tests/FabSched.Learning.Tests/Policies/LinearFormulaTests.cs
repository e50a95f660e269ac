using FabSched.Learning.Formats;
using FabSched.Simulation;

namespace FabSched.Learning.Tests.Policies;

public class LinearFormulaTests
{
    [Fact]
    public void Each_factor_is_the_weight_over_the_normalisers_spread()
    {
        Policy policy = new(Architecture.Linear, ["timeToDue", "priority"], [], [500, 10], [999.999f, 1.999f], [], [3, -1]);

        Assert.Equal(
            """
            score (lowest first) =
              + 0.003 * (timeToDue - 500)  # time to the due date, in seconds
              - 0.5 * (priority - 10)      # priority
            """,
            LinearFormula.Of(policy));
    }

    [Fact]
    public void A_printed_formula_reads_back_to_the_same_decisions_and_an_edited_one_to_much_the_same()
    {
        Policy policy = ShippedPolicies.Find("smt2020-lvhm")!.WithDecisions(TestPolicies.RandomDecisions());
        Snapshot warm = Snapshot.WarmUp(
            Fab.Demo, SimulationModel.Testbed with { MaintenanceWindow = 0.2 }, days: 20, seed: 1, TestContext.Current.CancellationToken);
        string printed = LinearFormula.Of(policy)!;

        Assert.Equal(Cost(policy.ToDispatcher("policy"), 60), Cost(TypedRule.Parse(printed, "r").ToDispatcher("r"), 60));

        // Compiled like any other rule, it rounds otherwise, so it is held only to a short stretch.
        Dispatcher edited = TypedRule.Parse(printed.Replace("(lowest first) =", "= 0 * hour"), "r").ToDispatcher("r");
        Assert.False(edited.IsPolicy);
        Assert.Equal(Cost(policy.ToDispatcher("policy"), 2), Cost(edited, 2));

        double Cost(Dispatcher dispatcher, double days)
        {
            Simulator simulator = new(warm.Fab, warm.Model);
            simulator.Restore(warm, dispatcher, seed: 2);
            simulator.Run(days, TestContext.Current.CancellationToken);
            return simulator.Result().FlowCost;
        }
    }
}
