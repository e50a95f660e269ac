using System.IO.Compression;
using System.Text.Json.Nodes;
using FabSched.Learning;
using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Studies.Training;

namespace FabSched.Studies.Tests.Training;

public sealed class ReleasedTrainingTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("formula.json")]
    [InlineData("network.json")]
    public void A_released_policy_opens_whole(string file) => Assert.Equal(Released.Bytes(file), Policy.Load(Released.Path(file)).ToJson());

    /// <summary>The paper's model never changes, so neither may a training that was begun under it.</summary>
    [Fact]
    public async Task A_half_done_training_ends_with_the_policy_that_the_first_release_reached()
    {
        FinishedTraining finished = await ResumeAsync("half-trained.zip");

        Assert.Equal(Released.Bytes("network.json"), finished.Policy.ToJson());
        Assert.Equal(4.4455814310875486, finished.Curve[^1].ValidationCost);
    }

    [Fact]
    public async Task A_half_done_closing_comparison_repeats_the_rollouts_from_before_the_model_was_corrected()
    {
        FinishedTraining finished = await ResumeAsync("half-evaluated.zip");

        JsonNode old = JsonNode.Parse(File.ReadAllText(folder["evaluation-rollouts/000000.json"]))!;
        JsonNode again = JsonNode.Parse(File.ReadAllText(folder["evaluation-rollouts/revision-2/000000.json"]))!;
        Assert.Equal(Released.Bytes("formula.json"), finished.Policy.ToJson());
        Assert.NotEqual((double)old["flowCost"]!, (double)again["flowCost"]!);
        Assert.Equal((double)again["flowCost"]!, finished.Evaluation.Results[0].FlowCost.Values![0]);
        Assert.All(finished.Evaluation.Results, result => Assert.Equal(2, result.FlowCost.Values!.Count));
        Assert.True(File.Exists(folder["report.html"]));
    }

    /// <summary>It is given no setting, so it must take them all from the folder, where few are today's defaults.</summary>
    private async Task<FinishedTraining> ResumeAsync(string zip)
    {
        await ZipFile.ExtractToDirectoryAsync(Released.Path(zip), folder.Path, TestContext.Current.CancellationToken);
        TrainingSettings settings = TrainingSettings.Resolve([], (await LocalTraining.BegunWithAsync(folder.Path))!.Settings);
        return await LocalTraining.RunAsync(
            new() { Fab = Fab.Demo }, settings, folder.Path, threads: 1, null, TestContext.Current.CancellationToken);
    }
}
