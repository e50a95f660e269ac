using System.Globalization;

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
    public async Task Its_history_starts_a_stay_after_the_setup_and_knows_nothing_of_the_future()
    {
        using TempFolder folder = new();

        (await Tool.RunAsync("trace", "demo", "--warmup", "5", "--days", "10", "--history", "--out", folder.Path)).Succeeded();

        var (moves, states, operations) = (Rows("history/moves.csv"), Rows("history/states.csv"), Rows("trace.csv"));
        var stays = moves.Where(row => row["end"] != "")
            .ToLookup(row => (row["lot"], row["step"]), row => (Time(row["end"]) - Time(row["start"])).TotalSeconds);
        var withSetup = operations.Where(row => Number(row["setupSeconds"]) > 0 && stays[(row["lot"], row["step"])].Count() == 1).ToList();
        Assert.NotEmpty(withSetup);
        Assert.All(withSetup, row => Assert.InRange(
            stays[(row["lot"], row["step"])].Single(),
            1,
            Number(row["endSeconds"]) - Number(row["startSeconds"]) - Number(row["setupSeconds"]) + 1));

        DateTime[] ends = [.. moves.Concat(states).Where(row => row["end"] != "").Select(row => Time(row["end"]))];
        Assert.InRange((ends.Max() - ends.Min()).TotalDays, 9.9, 10);
        Assert.Contains(moves, row => row["end"] == "" && row["wafersOut"] == "");
        Assert.Equal(["scheduled", "unscheduled"], states.Select(row => row["state"]).Distinct().Order());

        List<Dictionary<string, string>> Rows(string file)
        {
            string[][] lines = [.. File.ReadLines(folder[file]).Select(line => line.Split(','))];
            return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
        }

        static DateTime Time(string cell) => DateTimeOffset.Parse(cell, CultureInfo.InvariantCulture).UtcDateTime;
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
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
