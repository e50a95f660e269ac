using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Validation;

namespace FabSched.Studies.Tests.Validation;

/// <summary>One tool that is busy for 30 minutes of every hour, against reports written by hand.</summary>
public sealed class ModelComparisonTests : IDisposable
{
    private readonly TempFolder folder = new();

    public ModelComparisonTests()
    {
        Directory.CreateDirectory(folder["fab.asd"]);
        Write("fab.asd/tool.txt", "STNFAM STNQTY", "A 1");
        Write("fab.asd/part.txt", "PART ROUTEFILE", "p route.txt");
        Write("fab.asd/route.txt", "STEP STNFAM PTIME PTUNITS", "1 A 30 min");
        Write("fab.asd/order.txt", "LOT PART PIECES START DUE REPEAT RUNITS ORDER", "Lot p 25 2025-01-01 2025-01-02 1 hr Main");
        Write("fab.asd/period.txt", "PERIOD RESET", "WarmUp yes", "First no", "Second no");
        Report("stnfam.rep", "STNFAM UTIL% SETUP% DOWN% PM%", "A 50.00 0.00 0.00 0.00");
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("", null, 25)]
    [InlineData("fab.asd", null, 25)]
    [InlineData("", "first", 10)]
    public void The_days_run_from_the_last_reset_to_the_report(string path, string? period, double days)
    {
        AutoSchedReports reports = AutoSchedReports.Read(folder[path], new(2025, 1, 1), period);

        Assert.Equal((5.0, days), (reports.WarmupDays, reports.Days));
    }

    [Theory]
    [InlineData("00:30:50", 52.9, true)]
    [InlineData("00:31:00", 53.1, false)]
    public void Checks_turn_at_their_limits(string cycleTime, double utilization, bool passes)
    {
        Report("order.rep", "ORDER CYCLEAVG ONTIME%", $"Main {cycleTime} 100.00");
        Report("stnfam.rep", "STNFAM UTIL%", $"A {utilization}");
        Fab fab = Fab.Load(folder.Path);
        ModelComparison comparison = new(fab, AutoSchedReports.Read(folder.Path, fab.Definition.Start), new() { Seeds = 1 });

        Agreement agreement = comparison.Judge(
            Comparison.Run(fab, comparison.Dispatchers, comparison.Settings, cancellation: TestContext.Current.CancellationToken));

        Assert.Equal(
            [("Worst cycle time error", passes), ("Worst utilisation error", passes)],
            agreement.Checks.Select(check => (check.Name, check.Passed)));
    }

    [Fact]
    public void A_faulty_report_is_refused_with_its_place()
    {
        Report("order.rep", "ORDER CYCLEAVG", "Main long");

        Assert.Equal(
            "order.rep, line 7, column CYCLEAVG: 'long' is not a time in hours:minutes:seconds",
            Assert.Throws<FabFileException>(() => AutoSchedReports.Read(folder.Path, new(2025, 1, 1))).Message);
    }

    [Fact]
    public void The_official_reports_are_read_as_they_are()
    {
        AutoSchedReports reports = AutoSchedReports.Read(ThirdPartyData.Official() + "#1", new(2018, 1, 1));

        Assert.Equal(("Period_3", 365.0, 1_095.0, 106), (reports.Period, reports.WarmupDays, reports.Days, reports.Groups.Count));
        Assert.Equal(51.46, reports.Orders.Single(order => order.Name == "O_Lot_3").CycleTimeDays, 2);
    }

    // With six runs Student's t is 2.571: the mean is known to ±1.05 sd, and one more run lies within ±2.78 sd of it.
    [Theory]
    [InlineData(102.7, "-2.7 ±1.0")]
    [InlineData(102.8, "-2.8 ±1.0 *")]
    public void A_difference_is_more_than_noise_outside_the_range_of_single_runs(double theirs, string shown) =>
        Assert.Equal(shown, new Gap("", new() { Mean = 100, Sd = 1 }, theirs, Runs: 6, IsRelative: false).ToString());

    private void Write(string file, params string[] rows) =>
        File.WriteAllLines(folder[file], rows.Select(row => row[0] == '~' ? row : row.Replace(' ', '\t')));

    private void Report(string file, string header, string row) => Write(
        file,
        $"PERIOD {header}",
        "~Report time: 01/06/2025 00:00:00 : ",
        $"WarmUp {row}",
        "~Report time: 01/16/2025 00:00:00 : ",
        $"First {row}",
        "~Report time: 01/31/2025 00:00:00 : ",
        $"Second {row}");
}
