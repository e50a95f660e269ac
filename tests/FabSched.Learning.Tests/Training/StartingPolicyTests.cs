using FabSched.Learning.Pretext;
using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Stages;

namespace FabSched.Learning.Tests.Training;

public class StartingPolicyTests
{
    private static readonly TrainingSettings Settings = TrainingSettings.Default with
    {
        Warmup = 30,
        MaintenanceWindow = 0.1,
        Days = 2,
        Repeats = 1,
        Population = 2,
        Generations = 2,
        FormulaShare = 0.5,
        ValidationSeeds = 1,
        Pretext = "none",
    };

    private static readonly Snapshot Warm = TrainingSteps.WarmUp(Fab.Demo, Settings, 0);

    [Theory]
    [InlineData("cr")]
    [InlineData("odd+wait+pm")]
    public void An_imitation_costs_what_the_rule_does(string name)
    {
        Dispatcher rule = Rules.Find(name)!;
        Policy start = Start(Settings with { Architecture = Architecture.Linear, Decisions = "order" }, rule).StartingPolicy;

        Evaluation evaluation = new WarmFab(new FromWarm(), Warm.Fab, new() { MaintenanceWindow = 0.1, Days = 40, Seeds = 20 })
            .Compare([rule, start.ToDispatcher("start")]);

        Assert.InRange(evaluation.Results[1].FlowCost.Mean!.Value / evaluation.Results[0].FlowCost.Mean!.Value, 0.92, 1.08);
        Assert.Equal(rule.Judges.Entries.Select(judge => judge.Decision), start.Decisions.Judges.Entries.Select(judge => judge.Decision));
    }

    [Fact]
    public void A_network_learns_its_other_decisions_from_the_start_and_its_areas_scales_in_its_own_generations()
    {
        TrainingSettings settings = Settings with { Decisions = "order,wait,maintain,setups" };
        Checkpoint start = Start(settings, Rules.Odd), first = TrainingSteps.Tell(settings, start, [1, 2, 1]);
        Checkpoint second = TrainingSteps.Tell(settings, first, [1, 2]);
        Policy[] policies = [.. new[] { start, first, second }.Select(each => start.StartingPolicy.WithWeights(each.Evolution.Mean))];

        Assert.True(policies[2].Decisions.WeighsSetups);
        Assert.NotEqual(policies[0].Decisions.Judges[Decision.Wait], policies[1].Decisions.Judges[Decision.Wait]);
        Assert.NotEqual(policies[0].Decisions.Judges[Decision.Maintain], policies[1].Decisions.Judges[Decision.Maintain]);
        Assert.Equal([1], policies[1].AreaScales.Distinct());
        Assert.DoesNotContain(1, policies[2].AreaScales);
    }

    [Fact]
    public void A_start_keeps_a_rules_care_for_windows_and_its_choice_of_tool()
    {
        Dispatcher rule = TypedRule.Parse("score = operationSlack; tool = 5 + setupShare - 2 * idleness", "r").ToDispatcher("r");
        TrainingSettings settings = Settings with { Architecture = Architecture.Linear, Decisions = "order" };

        Policy start = Start(settings, rule.WithWindowsFirst()).StartingPolicy;

        float[] place = start.Decisions.Judges[Decision.Place]!;
        Assert.InRange(place[(int)PlaceFeature.Idleness] / place[(int)PlaceFeature.SetupShare], -3, -1.5);
        Assert.True(place[(int)PlaceFeature.Idleness] < 0);
        Assert.InRange(start.Weights[start.Features.ToList().IndexOf("queueTimeRisk")], float.MinValue, -0.1f);
    }

    [Fact]
    public void A_formula_that_goes_on_with_qt_added_gains_a_weight_for_windows_and_keeps_the_others()
    {
        Policy given = ShippedPolicies.Find("general-1")!;
        TrainingSettings settings = Settings with { Architecture = Architecture.Linear };

        Policy start = Start(settings, given.ToDispatcher("given").WithWindowsFirst()).StartingPolicy;

        Assert.Equal(given.Weights, start.Weights[..given.Weights.Length]);
        Assert.InRange(start.Weights[start.Features.ToList().IndexOf("queueTimeRisk")], float.MinValue, -0.5f);
    }

    private static Checkpoint Start(TrainingSettings settings, Dispatcher from) =>
        TrainingSteps.Start(settings, [Warm], Encoders.Named(Encoders.Managed), from, TestContext.Current.CancellationToken);

    private sealed class FromWarm : IStages
    {
        public CancellationToken Cancellation => default;

        public Snapshot[] WarmUp(WarmUps warmUps) => [Warm];

        public T[] Run<T>(StudyStage<T> stage) where T : class => new LocalStages(null, null, Cancellation).Run(stage);
    }
}
