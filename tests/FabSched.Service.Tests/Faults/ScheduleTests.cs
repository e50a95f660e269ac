namespace FabSched.Service.Tests.Faults;

public sealed class ScheduleTests
{
    /// <summary>The benchmark <c>faults</c> runs twenty schedules.</summary>
    [Fact]
    public async Task Under_seeded_faults_every_kind_of_run_ends_with_the_bytes_of_an_undisturbed_one()
    {
        using TempFolder data = new();
        await using FaultTrial trial = await FaultTrial.StartAsync(data.Path);

        FaultOutcome[] outcomes = [await trial.RunAsync(seed: 0), await trial.RunAsync(seed: 1)];

        Assert.All(outcomes, outcome => Assert.NotEmpty(outcome.Faults));
        Assert.Empty(outcomes.SelectMany(outcome => outcome.Differences));
        Assert.DoesNotContain("", outcomes.SelectMany(outcome => outcome.Failures));
    }
}
