using System.Text.Json.Nodes;
using Azure.Data.Tables;
using FabSched.Service.Orchestrations;
using FabSched.Service.Runs;
using FabSched.Studies.Stages;
using Microsoft.Extensions.Logging.Abstractions;

namespace FabSched.Service.Tests.Orchestrations;

[Collection(SharedServer.Name)]
public sealed class RunOrchestrationTests(SharedServer shared)
{
    private const int TasksRan = 11;

    private static readonly RunCursor Start = RunCursor.Start(new(new(RunKind.Evaluation, "a"), 1));
    private static readonly Stage Large = new(StageKind.Evaluating, 0, Tasks: 10_000, DaysPerTask: 1, DaysLeft: 0);

    [Theory]
    [InlineData(128, 0, 1)]
    [InlineData(128, 0.1, 10)]
    [InlineData(128, 0.6, 1)]
    [InlineData(128, 900, 1)]
    [InlineData(128, 0.001, 32)]
    [InlineData(3, 0.001, 1)]
    public void Only_rollouts_that_are_known_to_be_short_share_an_activity(int tasks, double secondsEach, int expected) =>
        Assert.Equal(expected, RunOrchestration.GroupSize(Large with { Tasks = tasks }, secondsEach));

    [Theory]
    [InlineData(0, 0, 16, 16)]
    [InlineData(5, 16, 500, 516)]
    [InlineData(0.1, 16, 500, 5_016)]
    [InlineData(0.1, 9_995, 1, 10_000)]
    public void One_history_holds_a_bounded_slice_of_a_stage(double secondsEach, int done, int activities, int end)
    {
        TaskGroup[] slice = RunOrchestration.Slice(Start with { WorkSecondsPerDay = secondsEach, CostBits = new long[done] }, Large);

        Assert.Equal(activities, slice.Length);
        Assert.Equal(Enumerable.Range(done, end - done), slice.SelectMany(group => Enumerable.Range(group.First, group.Count)));
    }

    [Fact]
    public void A_resumed_stage_measures_its_pace_on_tasks_that_are_still_to_do() =>
        Assert.Equal(700, RunOrchestration.Slice(Start, Large with { Stored = 700 })[0].First);

    [Fact]
    public async Task An_evaluation_s_short_rollouts_are_grouped_and_its_history_is_purged_afterwards()
    {
        await shared.Api.JsonAsync(
            "POST", "evaluations", """{ "id": "wide", "fab": "demo", "dispatchers": ["odd"], "warmup": 1, "days": 1, "seeds": 200 }""");
        await shared.Api.CompletedAsync("evaluations/wide");

        JsonNode[] activities = [.. shared.Server.Host.Events(TasksRan).Where(ran => (string?)ran["Run"] == "evaluation 'wide'")];

        // A slow machine makes smaller groups. With no grouping, there would be more than 200 activities.
        Assert.InRange(activities.Length, RunOrchestration.ProbeTasks, 150);

        await using TaskHub hub = new(shared.Server.Storage, threads: 0, TimeSpan.FromSeconds(30), NullLoggerFactory.Instance);
        await Patience.UntilAsync(async () => !await hub.IsDrivingAsync(new(new(RunKind.Evaluation, "wide"), 1)));
        await hub.PurgeAsync(DateTimeOffset.UtcNow.AddHours(-1));
        Assert.NotEqual(0, Rows());
        await hub.PurgeAsync(DateTimeOffset.UtcNow);
        Assert.Equal(0, Rows());
        await shared.Api.CompletedAsync("evaluations/wide");

        int Rows() => new TableClient(shared.Server.Storage, $"{TaskHub.Name}History")
            .Query<TableEntity>(row => row.PartitionKey == "Evaluation.wide.1").Count();
    }
}
