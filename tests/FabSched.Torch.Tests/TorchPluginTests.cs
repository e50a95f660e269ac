using System.Diagnostics;
using FabSched.Learning;
using FabSched.Learning.Pretext;

namespace FabSched.Torch.Tests;

/// <summary>The tool and the plug-in as a user publishes them, and not from this project's folder, which has libtorch in it.</summary>
public sealed class TorchPluginTests : IDisposable
{
    private const string Variable = "FABSCHED_TEST_PUBLISHED";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_tool_alone_carries_nothing_of_torch() => Assert.DoesNotContain(
        Directory.GetFiles(Published("tool"), "*", SearchOption.AllDirectories),
        file => Path.GetFileName(file).Contains("torch", StringComparison.OrdinalIgnoreCase));

    [Fact]
    public async Task The_tool_trains_with_the_plug_in_to_nearly_the_managed_encoding()
    {
        (await TrainAsync(Encoders.Torch, Published("plugin"))).Succeeded();
        (await TrainAsync(Encoders.Managed, plugin: "")).Succeeded();

        Policy torch = Policy.Load(folder["torch/policy.json"]), managed = Policy.Load(folder["managed/policy.json"]);
        Assert.NotEqual(managed.Encoding, torch.Encoding);
        TestPolicies.AssertClose(managed.Encoding, torch.Encoding, 0.01f * managed.Encoding.Max(Math.Abs));
    }

    [Fact]
    public async Task A_plug_in_without_its_native_library_is_refused_with_advice()
    {
        using TempFolder plugin = new();
        foreach (string file in Directory.GetFiles(Published("plugin")))
        {
            File.Copy(file, plugin[Path.GetFileName(file)]);
        }

        Assert.Contains("Publish FabSched.Torch again", (await TrainAsync(Encoders.Torch, plugin.Path)).Refused());
    }

    private static string Published(string part)
    {
        string? root = Environment.GetEnvironmentVariable(Variable);
        Assert.SkipWhen(root is null, $"Set {Variable} to a folder with FabSched.Cli published to tool/ and FabSched.Torch to plugin/.");
        return Path.Combine(root, part);
    }

    private Task<ToolResult> TrainAsync(string encoder, string plugin)
    {
        // Richer features give the area away, so their encoding is nothing but rounding.
        File.WriteAllText(folder["settings.json"], $$"""{ "encoder": "{{encoder}}", "features": "paper", "pretext": "quick" }""");
        ProcessStartInfo start = Tool.StartInfo(
            "train", "demo", "--out", folder[encoder], "--config", folder["settings.json"],
            "--warmup", "30", "--days", "10", "--population", "4", "--generations", "2");
        start.ArgumentList[0] = Path.Combine(Published("tool"), "fabsched.dll");
        start.Environment[TorchPlugin.Variable] = plugin;
        return Tool.RunAsync(start);
    }
}
