namespace FabSched.Cli.Tests.Commands;

public class TraceCommandTests
{
    [Fact]
    public async Task A_trace_is_a_few_files_with_as_many_rows_as_it_says()
    {
        using TempFolder folder = new();

        string output = (await Tool.RunAsync("trace", "demo", "--warmup", "5", "--days", "2", "--out", folder.Path)).Succeeded();

        Assert.Equal(["lots.csv", "trace.csv", "trace.json"], Directory.GetFiles(folder.Path).Select(Path.GetFileName).Order());
        Assert.StartsWith($"Wrote {File.ReadLines(folder["trace.csv"]).Count() - 1:N0} operations", output);
    }
}
