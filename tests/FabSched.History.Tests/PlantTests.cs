using System.IO.Compression;
using System.Text;
using FabSched.History.Reading;
using FabSched.History.Records;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;

namespace FabSched.History.Tests;

/// <summary>Fits a history that another simulator wrote, and holds the model to that simulator's own cycle times.</summary>
public class PlantTests
{
    /// <summary>In days, from the plant's README.</summary>
    private static readonly Dictionary<string, double> CycleTimes =
        new() { ["Sensor_10"] = 5.46, ["Radio_10"] = 5.70, ["Gate_10"] = 4.30, ["Mixed_10"] = 3.08 };

    [Fact]
    public void The_whole_export_gives_each_products_cycle_time() =>
        AssertCycleTimes(HistoryReader.Load(ThirdPartyData.Plant("history.zip"), new()), tolerance: 0.05);

    [Fact]
    public void So_does_a_bare_export_with_rows_doubled_and_lost() =>
        AssertCycleTimes(HistoryReader.Read([BareMoves(), File("holds.csv"), File("states.csv")], new()), tolerance: 0.08);

    [Fact]
    public void So_does_that_without_the_state_log() =>
        AssertCycleTimes(HistoryReader.Read([BareMoves(), File("holds.csv")], new()), tolerance: 0.12);

    private static void AssertCycleTimes(FabHistory history, double tolerance)
    {
        Fab fab = FittedFab.Of(history, new("plant")).Fab;

        var results = Comparison.Run(fab, [Rules.Own], new() { Days = 360, Seeds = 2, Warmup = 60 }).Results[0].LotTypes;

        Assert.All(CycleTimes, product => Assert.InRange(
            results.Single(type => type.Name == product.Key).CycleTimeDays.Mean!.Value / product.Value, 1 - tolerance, 1 + tolerance));
        Assert.Equal((12, 54, 40), (fab.Definition.ToolGroups.Count, fab.Definition.ToolCount, fab.Definition.Reticles.Count));
    }

    private static (string Name, byte[] Content) File(string name)
    {
        using ZipArchive zip = ZipFile.OpenRead(ThirdPartyData.Plant("history.zip"));
        using MemoryStream content = new();
        using Stream entry = zip.GetEntry(name)!.Open();
        entry.CopyTo(content);
        return (name, content.ToArray());
    }

    /// <summary>Without groups, recipes, reticles and scrap, and with 1% of the rows doubled and another 1% lost.</summary>
    private static (string Name, byte[] Content) BareMoves()
    {
        string[] kept = ["lot", "product", "step", "tool", "start", "end", "wafers", "priority", "due"];
        string[][] rows =
            [.. Encoding.UTF8.GetString(File("moves.csv").Content).ReplaceLineEndings("\n").Trim().Split('\n')
                .Select(line => line.Split(','))];
        int[] places = [.. kept.Select(column => Array.IndexOf(rows[0], column))];
        Random random = new(1);
        IEnumerable<string> lines = rows.Skip(1).Select(cells => string.Join(',', places.Select(place => cells[place])))
            .SelectMany(line => Enumerable.Repeat(line, random.Next(100) switch { 0 => 0, 1 => 2, _ => 1 }));
        return ("moves.csv", Encoding.UTF8.GetBytes(string.Join('\n', lines.Prepend(string.Join(',', kept)))));
    }
}
