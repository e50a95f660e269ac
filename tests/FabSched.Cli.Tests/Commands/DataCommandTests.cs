using System.Diagnostics;

namespace FabSched.Cli.Tests.Commands;

public class DataCommandTests
{
    [Fact]
    public async Task SMT2020_from_a_mirror_has_the_pinned_hashes_and_becomes_known()
    {
        Dictionary<string, string> folders = new()
        {
            ["/mirror/SMT2020_HVLM"] = ThirdPartyData.Scenario("hvlm"),
            ["/mirror/SMT2020_LVHM"] = ThirdPartyData.Scenario("lvhm"),
        };
        using LoopbackServer mirror =
            new(path => (200, File.ReadAllBytes(Path.Combine(folders[path[..path.LastIndexOf('/')]], Path.GetFileName(path)))));
        using TempFolder cache = new();

        Assert.Contains("Run 'fabsched data get smt2020'", (await RunAsync(cache, "check", "smt2020-hvlm")).Refused());
        Assert.Contains(
            "32 files downloaded",
            (await RunAsync(cache, "data", "get", "smt2020", "--from", $"{mirror.Address}mirror")).Succeeded());
        Assert.Contains("smt2020-lvhm has no errors. Products: 10.", (await RunAsync(cache, "check", "smt2020-lvhm")).Succeeded());
    }

    [Fact]
    public async Task A_failed_download_is_a_message_and_exit_code_1()
    {
        using LoopbackServer empty = new(_ => (404, []));
        using TempFolder cache = new();

        ToolResult result = await RunAsync(cache, "data", "get", "smt2020", "--from", empty.Address.ToString());

        Assert.Equal(1, result.ExitCode);
        Assert.Matches("error: Could not download http://127.0.0.1.*404[^\n]*\n$", result.Error);
    }

    private static Task<ToolResult> RunAsync(TempFolder cache, params string[] arguments)
    {
        ProcessStartInfo start = Tool.StartInfo(arguments);
        start.Environment["FABSCHED_CACHE"] = cache.Path;
        return Tool.RunAsync(start);
    }
}
