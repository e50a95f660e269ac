using System.Globalization;
using System.Text.RegularExpressions;

namespace FabSched.Simulation.Tests.Files;

public partial class DateTests
{
    [Theory]
    [InlineData("13-JAN-25 02.30.00.000000 PM")]
    [InlineData("13-JAN-2025 14:30:00")]
    [InlineData("2025-01-13-14.30.00.000000")]
    [InlineData("2025-01-13 14:30:00.0000000 +00:00")]
    [InlineData("Jan 13 2025  2:30PM")]
    [InlineData("13JAN2025:14:30:00")]
    [InlineData("20250113143000")]
    [InlineData("20250113 143000")]
    [InlineData("20250113T233000+0900")]
    [InlineData("2025/1/13 下午 02:30:00")]
    [InlineData("2025/01/13 午後 2:30")]
    [InlineData("2025-01-13 오후 2:30:00")]
    [InlineData("2025. 1. 13. 오후 2:30")]
    [InlineData("2025年1月13日 14:30")]
    public void Databases_and_East_Asian_spreadsheets_are_read(string start) =>
        Assert.Equal(new DateTime(2025, 1, 13, 14, 30, 0), Orders($"{start}\t2025-02-01").Load().Definition.Start);

    [Theory]
    [InlineData("yy/MM/dd HH:mm:ss")]
    [InlineData("yy-MM-dd HH:mm:ss")]
    [InlineData("yy.MM.dd HH:mm:ss")]
    [InlineData("dd.MM.yy HH:mm:ss")]
    [InlineData("MM/dd/yy HH:mm:ss")]
    public void Two_digit_years_are_read_at_whichever_end_they_are(string format)
    {
        FabText files = FabText.Demo().Edit(text => DemoDate().Replace(
            text, date => DateTime.Parse(date.Value, CultureInfo.InvariantCulture).ToString(format, CultureInfo.InvariantCulture)));

        Assert.Equal(Fab.Demo.Fingerprint, files.Load().Fingerprint);
    }

    [Fact]
    public void One_order_is_enough_to_show_that_the_year_is_first()
    {
        Fab fab = Orders("25/01/13 08:00:00\t25/01/20 08:00:00").Load();

        Assert.Equal((new DateTime(2025, 1, 13, 8, 0, 0), 7 * 86_400.0), (fab.Definition.Start, fab.Definition.Orders[0].AllowanceSeconds));
        Assert.Contains(fab.Warnings, warning => warning.Message.Contains("year first", StringComparison.Ordinal));
    }

    [Fact]
    public void Dates_that_do_not_show_where_the_year_is_are_refused() =>
        Assert.Contains("is ambiguous", Orders("25/01/13 08:00:00\t25/02/13 08:00:00").Problems()[0]);

    [Theory]
    [InlineData("STNFAM,STNQTY\n------,------\nA,3\n\n(1 rows affected)\n")]
    [InlineData("STNFAM     STNQTY\n---------- ------\nA               3\n\n1 row selected.\n")]
    [InlineData(" stnfam | stnqty\n--------+--------\n A      |      3\n(1 row)\n")]
    [InlineData("STNFAM\tSTNQTY\tSTNGRP\nA\t3\tNULL\n")]
    public void What_a_database_client_prints_is_a_table(string tools)
    {
        FabText files = Orders("2025-01-13\t2025-02-01");
        files["tool.txt"] = tools;

        var group = Assert.Single(files.Load().Definition.ToolGroups);

        Assert.Equal(("A", 3, "Fab"), (group.Name, group.Tools, group.Area));
    }

    private static FabText Orders(string startAndDue) => new()
    {
        ["tool.txt"] = "STNFAM\tSTNQTY\nA\t1\n",
        ["part.txt"] = "PART\tROUTEFILE\np\troute.txt\n",
        ["route.txt"] = "STEP\tSTNFAM\tPTIME\tPTUNITS\n1\tA\t60\tmin\n",
        ["order.txt"] = $"LOT\tPART\tPIECES\tSTART\tDUE\nLot\tp\t25\t{startAndDue}\n",
    };

    [GeneratedRegex(@"(\d\d/\d\d/\d\d|\d{4}-\d\d-\d\d) \d\d:\d\d(:\d\d)?")]
    private static partial Regex DemoDate();
}
