using FabSched.Learning.Pretext;
using FabSched.Learning.Training;
using FabSched.Simulation;

namespace FabSched.Learning.Tests.Training;

public class CaseMixTests
{
    private static readonly TrainingSettings TwoCases = TrainingSettings.Default with
    {
        Architecture = Architecture.Linear,
        Warmup = 5,
        Snapshots = 1,
        Days = 2,
        SampleDays = 1,
        Repeats = 1,
        Population = 8,
        Generations = 2,
        ValidateEvery = 1,
        ValidationSeeds = 1,
        Imitate = "odd",
        Also = [new() { Starts = 0.9, Weight = 3 }],
    };

    [Fact]
    public void Cases_share_the_pairs_by_weight_and_a_pair_stays_together()
    {
        CaseMix mix = new(TwoCases);

        int[][] pairs = [.. Enumerable.Range(0, 800).Select(at => mix.CaseOfMember(at / 8, at % 8)).Chunk(2)];

        Assert.All(pairs, pair => Assert.Equal(pair[0], pair[1]));
        Assert.InRange(pairs.Count(pair => pair[0] == 1), 298, 302);
    }

    [Fact]
    public void The_size_of_a_cases_costs_changes_neither_the_curve_nor_the_policy()
    {
        Snapshot warm = TrainingSteps.WarmUp(Fab.Demo, TwoCases, 0, cancellation: TestContext.Current.CancellationToken);
        Checkpoint start =
            TrainingSteps.Start(TwoCases, [warm, warm], Encoders.Named(Encoders.Managed), null, TestContext.Current.CancellationToken);

        (Checkpoint plain, Checkpoint inflated) = (TwoRounds(1), TwoRounds(1_024));

        Assert.Equal(plain.Curve, inflated.Curve);
        Assert.Equal(plain.Evolution.Mean, inflated.Evolution.Mean);
        Assert.Equal([1, (1 * 0.5 + 3 * 0.75) / 4], plain.Curve.Select(point => point.ValidationCost));

        Checkpoint TwoRounds(double factor) =>
            Tell(Tell(start, [1, 2, 7, 3, 4, 6, 9, 1, 10, 4], factor), [3, 2, 7, 4, 1, 6, 2, 9, 5, 3], factor);

        static Checkpoint Tell(Checkpoint checkpoint, double[] costs, double factor)
        {
            double[] scaled = [.. costs.Select((cost, at) => TrainingSteps.CaseOf(TwoCases, checkpoint, at) == 1 ? cost * factor : cost)];
            return Checkpoint.Parse(TrainingSteps.Tell(TwoCases, checkpoint, scaled).ToJson());
        }
    }

    [Theory]
    [InlineData(Architecture.Linear)]
    [InlineData(Architecture.Attention)]
    public void A_policy_that_trained_on_two_fabs_fits_both_whatever_their_areas_are_called(Architecture architecture)
    {
        Fab other = new("other", Fab.Demo.Definition with
        {
            ToolGroups = [.. Fab.Demo.Definition.ToolGroups.Select(group => group with { Area = $"Zone {group.Area}" })],
        });
        TrainingSettings settings = TwoCases with { Architecture = architecture, Pretext = "none", Also = [new() { Fab = "/some/where" }] };
        TrainingInputs inputs = new() { Fab = Fab.Demo, OtherFabs = new Dictionary<string, Fab> { ["/some/where"] = other } };

        Policy policy = Trainer.TrainOn(inputs, settings, threads: 1, cancellation: TestContext.Current.CancellationToken);

        Assert.All([Fab.Demo, other], fab => Assert.Equal(fab.Definition.ToolGroups.Count, policy.AreaOfToolGroups(fab).Length));
        Assert.Equal("other", policy.Training!.Value.GetProperty("settings").GetProperty("also")[0].GetProperty("fab").GetString());
    }
}
