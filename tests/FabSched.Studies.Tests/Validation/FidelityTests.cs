using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Validation;

namespace FabSched.Studies.Tests.Validation;

/// <summary>What <c>fabsched validate</c> checks, with the same tolerances and fewer seeds.</summary>
public sealed class FidelityTests
{
    [Theory]
    [InlineData("hvlm")]
    [InlineData("lvhm")]
    public void The_testbed_model_reproduces_AutoSched(string scenario) =>
        AssertAgrees(new AutoSchedComparison(Reference, scenario, Load(scenario), new() { Seeds = 4 }));

    [Fact]
    public void The_first_official_model_matches_its_own_reports_group_by_group()
    {
        string path = ThirdPartyData.Official() + "#1";
        Fab fab = Fab.Load(path);

        AssertAgrees(new ModelComparison(fab, AutoSchedReports.Read(path, fab.Definition.Start), new() { Seeds = 3, Snapshots = 3 }), 6);
    }

    // The authors' weights on HV/LM are left to `validate`: they need eight seeds to hold the tolerance, and those take minutes.
    [Theory]
    [InlineData("hvlm", "fifo", "cr")]
    [InlineData("lvhm", "fifo", "cr", "authors")]
    public void The_paper_model_reproduces_the_paper(string scenario, params string[] dispatchers) =>
        AssertAgrees(Assert.Single(PaperComparison.Of(Reference, scenario, Load(scenario), new() { Seeds = 2 }, dispatchers)));

    [Theory]
    [InlineData("hvlm", 3_635)]
    [InlineData("lvhm", 2_700)]
    public void The_default_warm_up_ends_within_two_percent_of_the_paper_s_WIP(string scenario, int published)
    {
        Snapshot snapshot = EvaluationSteps.WarmUp(Load(scenario), new() { Model = "paper" }, 0, TestContext.Current.CancellationToken);

        Assert.InRange(snapshot.Wip, 0.98 * published, 1.02 * published);
    }

    private static ReferenceFolder Reference => new(ThirdPartyData.Reference());

    private static Fab Load(string scenario) => Fab.Load(ThirdPartyData.Scenario(scenario));

    private static void AssertAgrees(PublishedComparison comparison, int count = 3)
    {
        Evaluation ours = Comparison.Run(
            comparison.Fab, comparison.Dispatchers, comparison.Settings, cancellation: TestContext.Current.CancellationToken);

        IReadOnlyList<Check> checks = comparison.Judge(ours).Checks;

        Assert.Equal(count, checks.Count);
        Assert.All(checks, check => Assert.True(check.Passed, $"{check.Name}: {check.Found}, against {check.Limit}"));
    }
}
