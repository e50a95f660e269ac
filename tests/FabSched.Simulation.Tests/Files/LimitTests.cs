using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files;
using FabSched.Simulation.Files.Sources;

namespace FabSched.Simulation.Tests.Files;

public class LimitTests
{
    /// <summary>Ways to grow a minimal fab until it has a given count of something.</summary>
    private static readonly Dictionary<string, (int Limit, Func<WorkedFab, int, WorkedFab> Grow)> Counts = new()
    {
        ["tools"] = (FabLimits.Tools, (fab, count) => fab.Tools("B", count - 1)),
        ["tool groups"] = (FabLimits.ToolGroups, (fab, count) => Repeat(fab, count - 1, n => fab.Tools($"G{n}"))),
        ["locations"] = (FabLimits.Locations, (fab, count) => Repeat(fab, count - 1, n => fab.Tools($"G{n}", 1, $"STNFAMLOC=Bay{n}"))),
        ["products"] = (FabLimits.Products, (fab, count) => Repeat(fab, count - 1, n => fab.Row("part.txt", $"PART=P{n} ROUTEFILE=P.txt"))),
        ["lot types"] = (FabLimits.LotTypes, (fab, count) => Repeat(fab, count - 1, n => fab.Lot($"T{n}", "P", cells: "REPEAT=9"))),
        ["different priorities"] =
            (FabLimits.Priorities, (fab, count) => Repeat(fab, count - 1, n => fab.Lot($"T{n}", "P", cells: $"PRIOR={n + 11}"))),
        ["setups in one tool group"] = (FabLimits.SetupsPerToolGroup, (fab, count) => fab.Route("Q", Times(count, n => $"A 1 SETUP=s{n}"))),
        ["dedications in one route"] =
            (FabLimits.DedicationsPerRoute, (fab, all) => fab.Route("Q", [.. Times(all, n => $"A 1 SVESTN=yes FORSTEP={n + 2}"), "A 1"])),
        ["PIECES"] = (FabLimits.WafersPerLot, (fab, count) => fab.Lot("b", "P", cells: $"PIECES={count}")),
        ["LOTSPERRPT"] = (FabLimits.LotsPerRelease, (fab, count) => fab.Lot("b", "P", cells: $"LOTSPERRPT={count}")),
        ["characters"] = (FabLimits.NameCharacters, (fab, count) => fab.Tools(new('x', count))),
    };

    public static TheoryData<string> CountNames => [.. Counts.Keys];

    [Theory]
    [MemberData(nameof(CountNames))]
    public void A_fab_at_a_limit_loads_and_one_past_it_is_refused(string what)
    {
        var (limit, grow) = Counts[what];

        grow(Minimal(), limit).Text().Load();
        string problem = Assert.Single(grow(Minimal(), limit + 1).Text().Problems());

        Assert.Contains($"limit of {limit:N0}", problem);
        Assert.Contains(what, problem);
    }

    [Fact]
    public void Counts_that_multiply_are_limited_too()
    {
        WorkedFab calendars = Minimal().Tools("B", 99_999), setups = Minimal(), steps = Minimal().Route("Q", Times(1_000, _ => "A 1"));
        Repeat(calendars, 21, _ => calendars.Breakdown("B", 1, 1));
        Repeat(setups, 17, group => setups.Tools($"G{group}").Route($"Q{group}", Times(1_000, n => $"G{group} 1 SETUP=s{n}")));
        Repeat(steps, 500, n => steps.Row("part.txt", $"PART=Q{n} ROUTEFILE=Q.txt"));

        Assert.Contains("limit of 2,000,000 calendars", Assert.Single(calendars.Text().Problems()));
        Assert.Contains("limit of 16,000,000 pairs of setups", Assert.Single(setups.Text().Problems()));
        Assert.Contains("limit of 500,000 steps", Assert.Single(steps.Text().Problems()));
    }

    [Theory]
    [InlineData('\n', FabLimits.Lines, "limit of 10,000,000 lines")]
    [InlineData('x', 1_000_000, "line 3: the row is longer than the limit of 65,536 characters")]
    [InlineData('\t', 1_000_000, "line 3: the row is longer than the limit of 65,536 characters")]
    public void Endless_text_is_refused(char filler, int count, string cause) =>
        Assert.Contains(
            cause,
            Assert.Single(Minimal().Text().Edit("order.txt", text => text + "\n" + new string(filler, count)).Problems()));

    [Fact]
    public void A_file_that_expands_too_far_is_never_opened()
    {
        SourceFile bomb = new("tool.txt", FabLimits.TableBytes + 1L, () => throw new InvalidOperationException("It was opened."));

        Assert.Contains("limit of 512 MB", Assert.Throws<FabFileException>(() => FabReader.Read(new("fab", [bomb]))).Message);
    }

    [Fact]
    public void A_zip_of_too_many_files_or_bytes_is_refused()
    {
        FabText crowded = FabText.Demo();
        Array.ForEach(Times(FabLimits.Files, n => $"{n}.log"), name => crowded[name] = "");
        using TempFolder temp = new();
        using (FileStream sparse = File.Create(temp["large.zip"]))
        {
            sparse.SetLength(FabLimits.ZipFileBytes + 1);
        }

        Assert.Contains(
            "limit of 10,000 files",
            Assert.Throws<FabFileException>(() => Fab.Load("fab", new MemoryStream(SourceTests.Zip(crowded)))).Message);
        Assert.Contains("limit of 2,048 MB", Assert.Throws<FabFileException>(() => Fab.Load(temp["large.zip"])).Message);
    }

    [Fact]
    public void Reading_stops_after_a_thousand_problems()
    {
        string[] problems = Minimal().Route("Q", Times(5_000, n => $"Unknown{n} 1")).Text().Problems();

        Assert.Equal((1_001, "fab: reading stopped after 1,000 problems"), (problems.Length, problems[^1]));
    }

    private static WorkedFab Minimal() => new WorkedFab().Tools("A").Route("P", "A 1").Lot("a", "P");

    private static string[] Times(int count, Func<int, string> make) => [.. Enumerable.Range(0, count).Select(make)];

    private static WorkedFab Repeat(WorkedFab fab, int count, Func<int, WorkedFab> add) =>
        Enumerable.Range(0, count).Aggregate(fab, (_, n) => add(n));
}
