using System.Diagnostics;
using System.Text.Json.Nodes;
using FabSched.Learning;

namespace FabSched.Cli.Tests.Commands;

public class EvaluateCommandTests
{
    private static readonly string[] Short = ["evaluate", "demo", "--warmup", "20", "--days", "15"];

    [Fact]
    public async Task Json_has_a_result_for_each_dispatcher_in_order_even_where_files_share_a_name()
    {
        using TempFolder folder = new();
        string first = WritePolicy(folder["a"], 1), second = WritePolicy(folder["b"], -1);

        ToolResult run = await Tool.RunAsync(
            [.. Short, "--seeds", "1", "--dispatchers", $"cr,{first},{second}", "--json", "--out", folder["out"]]);

        JsonArray results = JsonNode.Parse(run.Succeeded())!["results"]!.AsArray();
        Assert.Equal(["cr", first, second], results.Select(result => (string)result!["dispatcher"]!));
        Assert.NotEqual((double)results[1]!["flowCost"]!["mean"]!, (double)results[2]!["flowCost"]!["mean"]!);
        AssertStatistics(results[0]!, "flowCost paperCost completedLots finalWip oldestLotDays");
        AssertStatistics(results[0]!, "cycleTimeDays onTimePercent queueTimeViolationPercent");
        AssertStatistics(results[0]!["lotTypes"]![0]!, "cycleTimeDays onTimePercent");
        AssertStatistics(results[0]!["toolGroups"]![0]!, "availabilityPercent utilizationPercent setupPercent");
        Assert.DoesNotContain("second", run.Output.Replace(folder.Path, ""), StringComparison.OrdinalIgnoreCase);
        Assert.Equal(run.Output, File.ReadAllText(folder["out/evaluation.json"]) + "\n");
        Assert.Contains("Evaluating", run.Error);

        static void AssertStatistics(JsonNode parent, string names) => Assert.All(names.Split(' '), name =>
        {
            Assert.True((double)parent[name]!["mean"]! >= 0);
            Assert.True(parent[name]!.AsObject().TryGetPropertyValue("sd", out JsonNode? sd) && sd is null);
        });
    }

    [Fact]
    public async Task A_report_leaves_no_what_ifs_of_an_earlier_run()
    {
        using TempFolder folder = new();
        string[] evaluate = [.. Short, "--seeds", "1", "--dispatchers", "fifo", "--out", folder.Path];
        (await Tool.RunAsync([.. evaluate, "--what-if", "starts=1.1"])).Succeeded();
        Assert.True(File.Exists(folder["what-ifs.csv"]));

        (await Tool.RunAsync(evaluate)).Succeeded();

        Assert.False(File.Exists(folder["what-ifs.csv"]));
    }

    [Fact]
    public async Task Piped_tables_are_plain_and_a_rule_does_not_differ_from_itself()
    {
        ToolResult run = await Tool.RunAsync([.. Short, "--seeds", "3", "--dispatchers", "fifo,fifo"]);

        Assert.Matches(@"\| fifo +\| no clear difference \| +0\.00 \| +0\.00 to 0\.00 \|", run.Succeeded());
        Assert.Contains("µs per decision", run.Output);
        Assert.DoesNotContain('\e', run.Output + run.Error);
    }

    [Theory]
    [InlineData("--dispatchers", "fifo,odf", "did you mean 'odd'?")]
    [InlineData("--dispatchers", ",", "dispatchers must be a list of 1 to 32")]
    [InlineData("--seeds", "many", "--seeds must be a whole number, not 'many'")]
    [InlineData("--starts", "1,03", "--starts must be a number such as 1.5")]
    [InlineData("--threads", "0", "--threads must be from 1")]
    [InlineData("--model", "real", "model must be testbed or paper")]
    [InlineData("--out", "", "Cannot write to the folder")]
    [InlineData("--seed", "1", "'--seed'")]
    public async Task Bad_input_is_refused_before_the_work_starts(string option, string value, string complaint)
    {
        string error = (await Tool.RunAsync([.. Short, option, value])).Refused();

        Assert.Contains(complaint, error);
        Assert.DoesNotContain("Warming up", error);
    }

    [Fact]
    public async Task Ctrl_C_stops_a_long_run_cleanly()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Sends a POSIX signal.");
        // A shell's background jobs inherit an ignored SIGINT, which env restores; SIGTERM takes the same path where env cannot.
        ProcessStartInfo start = Tool.StartInfo("evaluate", "demo", "--days", "30000", "--seeds", "1000", "--threads", "1", "--json");
        if (OperatingSystem.IsLinux())
        {
            start.ArgumentList.Insert(0, start.FileName);
            start.ArgumentList.Insert(0, "--default-signal=INT");
            start.FileName = "env";
        }
        using Process process = Process.Start(start)!;
        await process.StandardError.ReadLineAsync(TestContext.Current.CancellationToken);

        using Process kill = Process.Start("sh", ["-c", $"kill -{(OperatingSystem.IsLinux() ? "INT" : "TERM")} {process.Id}"]);
        ToolResult run = await Tool.FinishAsync(process);

        Assert.Equal((1, ""), (run.ExitCode, run.Output));
        Assert.EndsWith("Stopped.\n", run.Error);
    }

    private static string WritePolicy(string folder, float weight)
    {
        string path = Path.Combine(Directory.CreateDirectory(folder).FullName, "policy.json");
        File.WriteAllBytes(path, new Policy(Architecture.Linear, ["timeToDue"], [], [0], [1], [], [weight]).ToJson());
        return path;
    }
}
