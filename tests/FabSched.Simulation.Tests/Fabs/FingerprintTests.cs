using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Tests.Fabs;

/// <summary>These hashes are the first release's. If one stops matching, users' snapshots and trainings stop opening.</summary>
public class FingerprintTests
{
    private const string Demo = "caa0785225aefd06d04325e003ad34df51a388e7b765d4c44307aadda16d953c";

    [Fact]
    public void The_demo_answers_to_its_released_fingerprint_and_a_changed_demo_does_not()
    {
        Fab later = new("demo", Fab.Demo.Definition with { Start = Fab.Demo.Definition.Start.AddDays(1) });

        Assert.True(Fab.Demo.AnswersTo(Demo));
        Assert.False(later.AnswersTo(Demo));
    }

    [Theory]
    [InlineData("hvlm", "abfaec7840b370c521e7db6b89a1755ee49e0ef420aecb81a017d915e0663f85")]
    [InlineData("lvhm", "6f61239aed3ba70d58ee7a1b07f6b809f2bc6b58658997e91d78b21ce87c6e74")]
    public void SMT2020_answers_to_its_released_fingerprints(string scenario, string released) =>
        Assert.True(Fab.Load(ThirdPartyData.Scenario(scenario)).AnswersTo(released));

    [Fact]
    public void A_later_field_counts_once_it_is_set_and_never_in_the_released_fingerprint()
    {
        Grown[] set = [new() { Window = 0.1 }, new() { Window = 0.2 }, new() { Limit = 0 }, new() { Ranks = ["FIFO"] }];
        string released = Fingerprints.AsFirstReleased(new Grown());

        Assert.Equal(released, Fingerprints.Of(new Grown()));
        Assert.All(set, grown => Assert.Equal(released, Fingerprints.AsFirstReleased(grown)));
        Assert.Distinct(set.Select(Fingerprints.Of).Append(released));
    }

    private sealed record Grown
    {
        public double Window { get; init; }

        public int? Limit { get; init; }

        public IReadOnlyList<string> Ranks { get; init; } = [];

        public bool IsRigid => Window == 0;
    }
}
