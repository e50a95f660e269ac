using System.Diagnostics;
using System.IO.Compression;
using System.Text.Json.Nodes;
using FabSched.Learning;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;

namespace FabSched.Cli.Tests;

/// <summary>What users stored with the second release opens whole, and goes on as it did there.</summary>
public class SecondReleaseTests
{
    [Fact]
    public void A_policy_of_format_2_and_an_evaluation_open_whole()
    {
        byte[] evaluation = Released.Bytes("second/evaluation.json");

        Assert.Equal(Released.Bytes("second/policy.json"), Policy.Load(Released.Path("second/policy.json")).ToJson());
        Released.AssertKept(JsonNode.Parse(evaluation), JsonNode.Parse(Evaluation.Parse(evaluation).ToJson()));
    }

    [Fact]
    public async Task A_typed_rule_and_a_policy_give_the_figures_that_they_gave()
    {
        ProcessStartInfo start = Tool.StartInfo(
            "evaluate demo --dispatchers odd,mine.rule,policy.json --seeds 2 --days 4 --warmup 10 --maintenance-window 0.1 --json".Split());
        start.WorkingDirectory = Released.Path("second");

        JsonNode now = JsonNode.Parse((await Tool.RunAsync(start)).Succeeded())!;

        // Two figures were corrected since: a repair is no longer processing, and the X-factor counts a sampled step by its chance.
        JsonNode released = JsonNode.Parse(Released.Bytes("second/evaluation.json"))!;
        foreach ((JsonNode? then, JsonNode? result) in released["results"]!.AsArray().Zip(now["results"]!.AsArray()))
        {
            Assert.Equal(Mean(then, "processingDays"), Mean(result, "processingDays") + Mean(result, "repairDays"), 1e-9);
            Assert.InRange(Mean(result, "xFactor") / Mean(then, "xFactor"), 1.02, 1.04);
            Assert.True(then!.AsObject().Remove("processingDays") && then.AsObject().Remove("xFactor"));
        }

        Released.AssertSameFigures(released, now);

        static double Mean(JsonNode? result, string figure) => (double)result![figure]!["mean"]!;
    }

    [Fact]
    public async Task A_half_done_training_from_general_ends_with_the_policy_that_the_release_reached()
    {
        using TempFolder folder = new();
        await ZipFile.ExtractToDirectoryAsync(Released.Path("second/half-trained.zip"), folder.Path, TestContext.Current.CancellationToken);

        (await Tool.RunAsync("train", "demo", "--out", folder.Path, "--threads", "1")).Succeeded();

        Assert.Equal(File.ReadAllText(Released.Path("second/policy.json")), File.ReadAllText(folder["policy.json"]));
    }

    [Fact]
    public void A_snapshot_with_open_maintenance_windows_opens_whole_and_goes_on_as_it_did()
    {
        byte[] released = Released.Bytes("second/window.snapshot");
        Snapshot snapshot = Snapshot.Load(new MemoryStream(released), Fab.Demo);
        using MemoryStream saved = new();
        snapshot.Save(saved);
        Simulator simulator = new(Fab.Demo, snapshot.Model);

        simulator.Restore(snapshot, Rules.Odd.WithWaiting().WithMaintenanceTiming(), seed: 2);
        simulator.Run(10, TestContext.Current.CancellationToken);

        // A maintenance that was due before the snapshot has been put off inside its window.
        JsonNode state = Unzip(released)["state"]!;
        Assert.Contains(state["calendars"]!.AsArray(), own => (double)own!["due"]! is > 0 and var due && due < (double)state["now"]!);
        Released.AssertKept(Unzip(released), Unzip(saved.ToArray()));
        RolloutResult result = simulator.Result();
        Assert.Equal((3.581972766546106, 151, 93), (result.FlowCost, result.CompletedLots, result.FinalWip));
    }

    private static JsonNode Unzip(byte[] snapshot)
    {
        using GZipStream text = new(new MemoryStream(snapshot), CompressionMode.Decompress);
        return JsonNode.Parse(text)!;
    }
}
