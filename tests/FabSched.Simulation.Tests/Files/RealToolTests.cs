using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Tests.Files;

/// <summary>The tables and columns for tools that differ.</summary>
public class RealToolTests
{
    private const int Hour = 3_600;

    [Fact]
    public void Each_table_and_column_is_read()
    {
        FabDefinition fab = Line().Load().Definition;

        Assert.Equal([new("Old", 0.8), new Station("New")], fab.ToolGroups[0].Stations);
        Assert.Equal([new("Fine", 0, 1, 1.25), new("Rough", 0, 0), new Qualification("Rough", 0, 1)], fab.Qualifications);
        Assert.Equal([new Reticle("Mask", 2)], fab.Reticles);
        Assert.Equal([new(1, null, 114 * Hour, 12 * Hour), new ClosedHours(1, null, 138 * Hour, 12 * Hour)], fab.ClosedHours);
        RouteStep step = fab.Products[0].Steps[0];
        Assert.Equal(("Fine", 0, 0.02, 0.005, 0.1), (step.Recipe, step.Reticle, step.ScrapChance, step.WaferLossChance, step.HoldChance));
        Assert.Equal(new(4 * Hour, 6 * Hour, Distribution.Lognormal), step.HoldTime);
        Assert.True(fab.Calendars[0].WaitsForJob);
        Assert.DoesNotContain(Line().Warnings(), warning => !warning.Contains("are absent", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("station.txt", 2, "SPEED", "0", "from 0.01 to 100")]
    [InlineData("station.txt", 3, "STN", "old", "already defined on line 2")]
    [InlineData("station.txt", 2, "STNFAM", "Lihto", "did you mean 'Litho'?")]
    [InlineData("station.txt", 2, "STN", "Check#1", "stands for a tool of Check, not of Litho")]
    [InlineData("station.txt", 3, "STN", "Litho#3", "its STNQTY is 2")]
    [InlineData("qual.txt", 2, "STN", "Neww", "there is no tool 'Neww' in station.txt; did you mean 'New'?")]
    [InlineData("qual.txt", 2, "STN", "Litho", "those of Litho are Litho#1 to Litho#2")]
    [InlineData("qual.txt", 2, "STN", "Litho#3", "those of Litho are Litho#1 to Litho#2")]
    [InlineData("qual.txt", 4, "STN", "Litho#1", "already qualified for 'Rough' on line 3")]
    [InlineData("qual.txt", 2, "RECIPE", "", "a value is needed")]
    [InlineData("reticle.txt", 2, "QTY", "0", "must be at least 1")]
    [InlineData("closed.txt", 2, "DAYS", "Mon-Fry", "not a list of weekdays")]
    [InlineData("closed.txt", 2, "DAYS", "T", "not a list of weekdays")]
    [InlineData("closed.txt", 2, "FROM", "18", "write it as 18:00")]
    [InlineData("closed.txt", 2, "TO", "25:00", "not a time of day")]
    [InlineData("closed.txt", 2, "TO", "", "a value is needed")]
    [InlineData("closed.txt", 2, "RESNAME", "Chek", "did you mean 'Check'?")]
    [InlineData("P.txt", 2, "RETICLE", "Masc", "did you mean 'Mask'?")]
    [InlineData("P.txt", 3, "RECIPE", "Fine", "no tool may run this step: none of Check is qualified for 'Fine'")]
    [InlineData("P.txt", 2, "SCRAP", "101", "above the limit of 100")]
    [InlineData("P.txt", 2, "HOLDTIME", "", "is needed")]
    [InlineData("P.txt", 2, "HOLDTIME2", "41", "10 times the mean")]
    [InlineData("downcal.txt", 2, "PREEMPT", "maybe", "use yes or no")]
    public void A_fault_is_named_with_its_place(string file, int line, string column, string value, string message) => Assert.Contains(
        Line().Set(file, line, column, value).Problems(),
        problem => problem.StartsWith($"{file}, line {line}, column {column}: ", StringComparison.Ordinal) && problem.Contains(message));

    [Fact]
    public void A_dedication_needs_a_tool_for_both_steps_and_a_step_needs_one_that_is_ever_open()
    {
        FabText dedicated = Line().Set("P.txt", 2, "SVESTN", "yes").Set("P.txt", 2, "FORSTEP", "3").Set("qual.txt", 4, "RECIPE", "Other");
        FabText closed = Line().Edit("closed.txt", text => text + "\nstn\tNew\tMon-Sun\t06:00\t06:00");
        FabText lacking = Line();
        lacking.Remove("reticle.txt");

        Assert.StartsWith("P.txt, line 2, column FORSTEP: no tool may run this step", Assert.Single(dedicated.Problems()));
        Assert.EndsWith("closed for the whole week", Assert.Single(closed.Problems()));
        Assert.Contains("reticle.txt, which should give", Assert.Single(lacking.Problems()));
    }

    [Theory]
    [InlineData("qual.txt", 2, "RECIPE", "Fien", "no step has the recipe 'Fien'; did you mean 'Fine'?")]
    [InlineData("qual.txt", 3, "STN", "Check#1", "so this tool never runs it")]
    [InlineData("tool.txt", 2, "STNQTY", "3", "only 2 of the 3 tools of Litho are listed")]
    [InlineData("P.txt", 2, "RETICLE", "", "no step needs this reticle")]
    [InlineData("P.txt", 2, "HOLD", "", "since HOLD is blank")]
    [InlineData("P.txt", 2, "HOLDDIST", "normal", "raises the mean")]
    [InlineData("P.txt", 2, "HOLDTIME2", "", "this lognormal time is constant")]
    public void What_is_doubtful_gets_a_warning(string file, int line, string column, string value, string message) =>
        Assert.Contains(Line().Set(file, line, column, value).Warnings(), warning => warning.Contains(message));

    [Theory]
    [InlineData("closed.txt", 2, "DAYS", "friday; SAT")]
    [InlineData("closed.txt", 2, "DAYS", "Sat, Fri")]
    [InlineData("closed.txt", 2, "DAYS", "Fri – Sa")]
    [InlineData("closed.txt", 2, "FROM", "6:00 PM")]
    [InlineData("closed.txt", 2, "FROM", "0,75")]
    [InlineData("closed.txt", 2, "FROM", "1899-12-31 18:00:00")]
    [InlineData("closed.txt", 2, "TO", "6:00:00")]
    [InlineData("closed.txt", 2, "RESTYPE", "group")]
    [InlineData("qual.txt", 2, "STN", "litho#2")]
    [InlineData("qual.txt", 2, "RECIPE", "FINE")]
    [InlineData("station.txt", 3, "SPEED", "1")]
    [InlineData("P.txt", 2, "SCRAP", "2%")]
    public void Another_spelling_is_the_same_fab(string file, int line, string column, string value) =>
        Assert.Equal(Line().Load().Fingerprint, Line().Set(file, line, column, value).Load().Fingerprint);

    [Fact]
    public void So_is_a_workbook_in_which_the_hours_are_times()
    {
        FabText text = Line().Set("closed.txt", 2, "FROM", "1899-12-30 18:00").Set("closed.txt", 2, "TO", "1899-12-30 06:00");
        byte[] book = Xlsx.Of(text.Select(file => (Path.GetFileNameWithoutExtension(file.Key), file.Value)));

        Assert.Equal(Line().Load().Fingerprint, Fab.Load("line.xlsx", new MemoryStream(book)).Fingerprint);
    }

    [Theory]
    [InlineData("Sun-Mon", "", "", 5 / 7.0)]
    [InlineData("daily", "22:00", "24:00", 11 / 12.0)]
    [InlineData("Sun", "12:00", "12:00", 6 / 7.0)]
    public void Closed_hours_may_fill_a_day_or_run_into_the_next_week(string days, string from, string to, double open)
    {
        FabText text = Line().Set("closed.txt", 2, "DAYS", days).Set("closed.txt", 2, "FROM", from).Set("closed.txt", 2, "TO", to);

        Assert.Equal(open, new QualifiedTools(text.Load().Definition).OpenShares(1)[0], 1e-12);
    }

    [Fact]
    public void Each_use_changes_the_fingerprint_and_blank_columns_do_not()
    {
        const string Logic = "route_logic.txt";
        FabText blank = FabText.Demo().Set(Logic, 2, "RECIPE", "").Set(Logic, 2, "SCRAP", "0").Set("downcal.txt", 2, "PREEMPT", "yes");
        blank["qual.txt"] = "RECIPE\tSTN\n";
        (string, int, string, string)[] changes =
        [
            ("station.txt", 2, "SPEED", "1"), ("qual.txt", 2, "SPEED", ""), ("qual.txt", 2, "STN", "Old"), ("reticle.txt", 2, "QTY", "1"),
            ("closed.txt", 2, "TO", "07:00"), ("P.txt", 4, "RECIPE", ""), ("P.txt", 4, "RETICLE", "Mask"), ("P.txt", 2, "SCRAP", ""),
            ("P.txt", 2, "WAFERLOSS", ""), ("P.txt", 2, "HOLD", "5"), ("P.txt", 2, "HOLDDIST", "gamma"),
            ("P.txt", 2, "HOLDDIST", "weibull"), ("P.txt", 2, "HOLDTIME2", "5"), ("downcal.txt", 2, "PREEMPT", ""),
            ("P.txt", 2, "HOLD", "10"),
        ];

        Assert.Equal("c9cf5e8c9e72fcfa6d07885b28da914f3248b5903e90a1d498c254af8a9a1819", blank.Load().Fingerprint);
        Assert.Distinct(changes.Select(cell => Line().Set(cell.Item1, cell.Item2, cell.Item3, cell.Item4).Load().Fingerprint));
    }

    private static FabText Line() => new WorkedFab().Tools("Litho", 2).Tools("Check")
        .Route(
            "P",
            "Litho 30 RECIPE=Fine RETICLE=Mask SCRAP=2 WAFERLOSS=0.5 HOLD=10 HOLDDIST=lognormal HOLDTIME=4 HOLDTIME2=6 HOLDUNITS=hr",
            "Check 10",
            "Litho 20 RECIPE=Rough")
        .Lot("a", "P").Breakdown("Litho", 100, 10, cells: "PREEMPT=no")
        .Row("station.txt", "STN=Old STNFAM=Litho SPEED=0.8").Row("station.txt", "STN=New STNFAM=Litho")
        .Row("qual.txt", "RECIPE=Fine STN=New SPEED=1.25").Row("qual.txt", "RECIPE=Rough STN=Old").Row("qual.txt", "RECIPE=Rough STN=New")
        .Row("reticle.txt", "RETICLE=Mask QTY=2").Row("closed.txt", "RESTYPE=stnfam RESNAME=Check DAYS=Fri-Sat FROM=18:00 TO=06:00").Text();
}
