using FabSched.Learning.Evolution;

namespace FabSched.Learning.Tests.Evolution;

public class NaturalEvolutionTests
{
    private static readonly Exploration Exploration = new(Seed: 7, Population: 16, Sigma: 0.1, LearningRate: 0.05, Scales: [1, 1, 10, 0]);

    [Fact]
    public void Ranks_run_from_minus_a_half_to_a_half_and_ties_share_theirs()
    {
        Assert.Equal([0.5, -0.5, 0], Ranking.Centred([900, -3, 1]));
        Assert.Equal([-0.25, 0.5, -0.25], Ranking.Centred([1, 2, 1]));
    }

    [Fact]
    public void Members_come_in_mirrored_pairs_with_new_noise_in_every_generation()
    {
        NaturalEvolution state = NaturalEvolution.From([0, 0, 0, 0]);

        Assert.Equal(state.Ask(Exploration, 4), state.Ask(Exploration, 5).Select(weight => -weight));
        Assert.NotEqual(state.Ask(Exploration, 4), state.Ask(Exploration, 6));
        Assert.NotEqual(state.Ask(Exploration, 4), (state with { Generation = 1 }).Ask(Exploration, 4));
    }

    [Fact]
    public void Adams_first_step_is_the_learning_rate_downhill()
    {
        NaturalEvolution next = Step(NaturalEvolution.From([0, 0, 0, 0]), weights => weights[0]);

        Assert.Equal(-0.05, next.Mean[0], tolerance: 1e-4);
    }

    [Fact]
    public void A_weight_that_is_set_free_takes_a_first_step_as_if_it_were_new()
    {
        NaturalEvolution state = NaturalEvolution.From([0, 0, 0, 0]);
        for (int generation = 0; generation < 30; generation++)
        {
            state = Step(state, weights => weights[0]);
        }

        Exploration freed = Exploration with { Scales = [0, 0, 0, 1] };
        NaturalEvolution next = state.Tell(freed, [.. Enumerable.Range(0, freed.Population).Select(at => (double)state.Ask(freed, at)[3])]);

        Assert.Equal((0, 0), (state.Momentum[3], state.Variance[3]));
        Assert.Equal(-0.05, next.Mean[3], tolerance: 1e-4);
    }

    [Fact]
    public void Equal_costs_move_nothing() => Assert.Equal([1, 2, 3, 4], Step(NaturalEvolution.From([1, 2, 3, 4]), _ => 5).Mean);

    [Fact]
    public void It_finds_the_bottom_of_a_bowl_and_leaves_a_frozen_weight_alone()
    {
        NaturalEvolution state = NaturalEvolution.From([0, 0, 0, 0]);
        for (int generation = 0; generation < 200; generation++)
        {
            state = Step(state, w => Math.Pow(w[0] - 1, 2) + Math.Pow(w[1] + 2, 2) + Math.Pow(w[2] / 10 - 3, 2) + Math.Pow(w[3] - 1, 2));
        }

        TestPolicies.AssertClose([1, -2, 3], [state.Mean[0], state.Mean[1], state.Mean[2] / 10], tolerance: 0.1f);
        Assert.Equal(0, state.Mean[3]);
    }

    private static NaturalEvolution Step(NaturalEvolution state, Func<float[], double> cost) =>
        state.Tell(Exploration, [.. Enumerable.Range(0, Exploration.Population).Select(member => cost(state.Ask(Exploration, member)))]);
}
