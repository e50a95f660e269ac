using FabSched.Simulation;
using FabSched.Simulation.Comparisons;

namespace FabSched.Learning.Tests.Policies;

/// <summary>A change to a feature or to the engine must not cost a shipped policy its lead.</summary>
public class ShippedPoliciesTests
{
    [Fact]
    public void All_are_there() =>
        Assert.Equal(["general", "general-1", "simple", "smt2020-hvlm", "smt2020-hvlm-paper", "smt2020-lvhm"], ShippedPolicies.Names);

    [Theory]
    [InlineData("hvlm", 0.97)]
    [InlineData("lvhm", 0.93)]
    public void Each_beats_odd_with_nothing_else_getting_worse(string scenario, double shareOfCost)
    {
        (DispatcherResult odd, DispatcherResult policy) = Compare(scenario, Rules.Odd, $"smt2020-{scenario}", new() { Seeds = 2 });

        Assert.InRange(policy.FlowCost.Mean!.Value, 0, shareOfCost * odd.FlowCost.Mean!.Value);
        Assert.True(policy.CompletedLots.Mean >= 0.995 * odd.CompletedLots.Mean);
        Assert.True(policy.OnTimePercent.Mean >= odd.OnTimePercent.Mean - 1);
        Assert.True(policy.QueueTimeViolationPercent.Mean <= odd.QueueTimeViolationPercent.Mean + 1);
        Assert.True(policy.OldestLotDays.Mean <= 1.15 * odd.OldestLotDays.Mean);
    }

    [Theory]
    [InlineData("hvlm", 0, "odd+wait", 0.97)]
    [InlineData("lvhm", 0.1, "odd+wait+pm", 0.98)]
    public void General_beats_odd_even_with_the_built_in_rules_added(string scenario, double window, string rule, double shareOfCost)
    {
        (DispatcherResult odd, DispatcherResult policy) =
            Compare(scenario, Rules.Find(rule)!, "general", new() { Seeds = 1, Warmup = 60, Days = 120, MaintenanceWindow = window });

        Assert.InRange(policy.FlowCost.Mean!.Value, 0, shareOfCost * odd.FlowCost.Mean!.Value);
        Assert.True(policy.CompletedLots.Mean >= 0.995 * odd.CompletedLots.Mean);
    }

    [Fact]
    public void General_fits_a_fab_with_areas_of_its_own()
    {
        Evaluation evaluation = Comparison.Run(
            Fab.Demo,
            [Rules.Odd, ShippedPolicies.Find("general")!.ToDispatcher("general")],
            new() { Seeds = 8 },
            cancellation: TestContext.Current.CancellationToken);

        Assert.True(evaluation.Results[1].CycleTimeDays.Difference!.High < 0);
    }

    [Fact]
    public void The_one_for_the_paper_s_model_is_a_tenth_under_fifo_by_the_paper_s_cost()
    {
        (DispatcherResult fifo, DispatcherResult policy) =
            Compare("hvlm", Rules.Fifo, "smt2020-hvlm-paper", new() { Model = "paper", Seeds = 2 });

        Assert.InRange(policy.PaperCost.Mean!.Value, 0, 0.9 * fifo.PaperCost.Mean!.Value);
    }

    private static (DispatcherResult Rule, DispatcherResult Policy) Compare(
        string scenario, Dispatcher rule, string name, EvaluationSettings settings)
    {
        Evaluation evaluation = Comparison.Run(
            Fab.Load(ThirdPartyData.Scenario(scenario)),
            [rule, ShippedPolicies.Find(name)!.ToDispatcher(name)],
            settings,
            cancellation: TestContext.Current.CancellationToken);
        return (evaluation.Results[0], evaluation.Results[1]);
    }
}
