using System.Text;
using FabSched.Learning;
using FabSched.Learning.Features;
using FabSched.Serving;
using FabSched.Simulation;
using FabSched.Simulation.Documents;

namespace FabSched.Cli.Tests.Commands;

public sealed class DispatchCommandTests : IDisposable
{
    private static readonly string Example = Path.Combine(AppContext.BaseDirectory, "dispatch-demo.json");

    private readonly TempFolder folder = new();

    public DispatchCommandTests() => File.WriteAllBytes(
        folder["policy.json"], TestPolicies.Random(Architecture.Attention, FeatureSet.Rich.Names, Fab.Demo.Areas).ToJson());

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_example_in_the_docs_starts_a_hot_lot_and_a_batch_and_holds_three_lots()
    {
        DispatchAnswer answer = await AnswerAsync(Example);

        Assert.Equal(("H017", "ETC-02"), (answer.Order[0].Lot, answer.Order[0].Tool));
        Assert.Equal(["L110", "L111", "L112"], answer.Starts.Single(job => job.Tool == "FUR-01").Lots);
        Assert.Equal(
            [Obstacle.BatchBelowMinimum, Obstacle.DedicatedToolNotIdle, Obstacle.MinimumRun], answer.Blocked.Select(lot => lot.Reason));
    }

    [Fact]
    public async Task A_simulated_request_is_answered()
    {
        File.WriteAllText(folder["request.json"], (await Tool.RunAsync("request", "demo", "--warmup", "30")).Succeeded());

        DispatchAnswer answer = await AnswerAsync(folder["request.json"]);

        Assert.NotEmpty(answer.Starts);
        Assert.True(answer.Order.Count > 1);
    }

    [Fact]
    public async Task A_bad_request_is_refused_with_its_file_and_field()
    {
        File.WriteAllText(folder["bad.json"], File.ReadAllText(Example).Replace("\"step\": 14", "\"step\": 914"));

        Assert.Matches(@"bad.json: Lot '\w+': lots\[9\].step '914'", (await DispatchAsync(folder["bad.json"])).Refused());
        Assert.Contains("no such file", (await DispatchAsync(folder["none.json"])).Refused());
    }

    private Task<ToolResult> DispatchAsync(string request) => Tool.RunAsync("dispatch", "demo", "--policy", folder["policy.json"], request);

    private async Task<DispatchAnswer> AnswerAsync(string request) =>
        StrictJson.Parse<DispatchAnswer>(Encoding.UTF8.GetBytes((await DispatchAsync(request)).Succeeded()));
}
