namespace FabSched.Cli.Tests.Commands;

public class TraceCommandTests
{
    [Fact]
    public async Task A_trace_is_a_few_files_with_as_many_rows_as_it_says()
    {
        using TempFolder folder = new();

        string output = (await Tool.RunAsync("trace", "demo", "--warmup", "5", "--days", "2", "--out", folder.Path)).Succeeded();

        Assert.Equal(
            ["lots.csv", "outages.csv", "trace.csv", "trace.json"], Directory.GetFiles(folder.Path).Select(Path.GetFileName).Order());
        Assert.StartsWith($"Wrote {File.ReadLines(folder["trace.csv"]).Count() - 1:N0} operations", output);
    }

    [Fact]
    public async Task Its_outages_show_each_maintenance_once_and_inside_its_window()
    {
        using TempFolder folder = new();
        string[] flags = ["--dispatcher", "general", "--maintenance-window", "0.2", "--warmup", "5", "--days", "90", "--out", folder.Path];

        (await Tool.RunAsync(["trace", "demo", .. flags])).Succeeded();

        string[][] lines = [.. File.ReadLines(folder["outages.csv"]).Select(line => line.Split(','))];
        var rows = lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary()).Where(row => row["kind"] == "maintenance").ToList();
        foreach (var calendar in rows.GroupBy(row => (row["tool"], row["calendar"]), row => (int)Number(row["number"])))
        {
            Assert.Equal(Enumerable.Range(calendar.First(), calendar.Count()), calendar);
        }

        double[] late = [.. rows.Select(row => row["dueSeconds"] == ""
            ? Number(row["wafersLate"]) / (Number(row["windowWafers"]) + 25)
            : (Number(row["calledSeconds"]) - Number(row["dueSeconds"])) / Number(row["windowSeconds"]))];
        Assert.InRange(late.Min(), -1.001, -0.5);
        Assert.InRange(late.Max(), 0.5, 1.001);

        static double Number(string cell) => double.Parse(cell, System.Globalization.CultureInfo.InvariantCulture);
    }
}
