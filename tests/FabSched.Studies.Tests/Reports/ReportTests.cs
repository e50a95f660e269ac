using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Reports;

namespace FabSched.Studies.Tests.Reports;

public partial class ReportTests
{
    private const string OddName = "</text>a_{b^{ 晶圆 😀 \u0001";

    private static readonly Report Full = new(Comparison.Run(
        AwkwardNames.Load(),
        [Rules.Fifo, Rules.Odd, Rules.Custom(OddName, lot => lot.DueSeconds)],
        new() { Warmup = 20, Days = 20, Seeds = 3 }))
    {
        Curve = [new(0, null, 9), new(1, 8.5, null), new(2, 8.25, 8)],
        Policies = [new(AwkwardNames.Script, [new("timeToDue", "time left", 70), new("waiting", "waiting", 30)], "score = 1 < 2")],
    };

    [Fact]
    public void The_page_opens_with_the_verdict_and_has_every_section()
    {
        string page = File(Full, Report.HtmlFile);
        XElement main = XElement.Parse(MainElement().Match(page).Value.Replace("\u0001", "").Replace("\"></div>", "\"/></div>"));

        Assert.Equal(Full.Evaluation.Verdict.Replace("\u0001", ""), main.Elements().First().Value);
        Assert.Equal(
            [
                "Differences", "Lot types", "Learning curve", "WIP over time", "Spread of cycle times", "Bottleneck tool groups",
                "Queue-time violations", $"Features that drive {AwkwardNames.Script}",
            ],
            main.Elements("h2").Select(heading => heading.Value));
        Assert.Contains(main.Descendants("th"), cell => cell.Value == AwkwardNames.Script);
        Assert.DoesNotContain("<script", page);
        Assert.DoesNotContain("http", Chart().Replace(page, "").Replace("http-equiv", ""));
    }

    [Fact]
    public void Every_chart_is_a_sound_picture_with_its_labels()
    {
        XElement[] charts =
        [
            .. from match in Chart().Matches(File(Full, Report.HtmlFile))
               select XElement.Load(new MemoryStream(Convert.FromBase64String(match.Groups[1].Value))),
        ];

        Assert.Equal(7, charts.Length);
        Assert.All(charts, chart => Assert.Equal(XName.Get("svg", "http://www.w3.org/2000/svg"), chart.Name));
        Assert.All(charts, chart => Assert.DoesNotContain("NaN", chart.ToString()));
        Assert.Contains(charts[0].Descendants(), text => text.Value.StartsWith("</text>a_(b^( 晶圆", StringComparison.Ordinal));
    }

    [Fact]
    public void An_interval_is_drawn_from_its_lower_end_to_its_upper_end()
    {
        // The intervals are 0 to 2 and 2 to 6, so the second starts where the first ends and is twice as long.
        XElement chart = XElement.Parse(Charts.Intervals("", [("a", 1, 1), ("b", 4, 2)]));
        double[][] bars =
        [
            .. from line in chart.Descendants()
               where line.Name.LocalName == "polyline" && line.Attribute("style")!.Value.Contains("stroke-width:2")
               select line.Attribute("points")!.Value.Split(' ').Select(point => XmlConvert.ToDouble(point.Split(',')[0])).ToArray(),
        ];

        Assert.Equal(bars[0][1], bars[1][0], 0.01);
        Assert.Equal(2 * (bars[0][1] - bars[0][0]), bars[1][1] - bars[1][0], 0.01);
    }

    [Fact]
    public void A_spreadsheet_gets_names_as_text_and_numbers_as_numbers()
    {
        Statistic cost = Full.Evaluation.Results[1].FlowCost;

        Assert.Contains("\r\nfifo,'=1+1,cycleTimeDays,", File(Full, "lot-types.csv"));
        Assert.Contains($"\r\nodd,flowCost,{cost.Mean},{cost.Sd},{cost.Difference!.Mean},", File(Full, Report.CsvFile));
        Assert.Equal("generation,populationCost,validationCost\r\n0,,9\r\n1,8.5,\r\n2,8.25,8\r\n", File(Full, "learning-curve.csv"));
    }

    [Theory]
    [InlineData("-1", "'-1")]
    [InlineData(-1.5, "-1.5")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("\t+1", "'\t+1")]
    [InlineData("a,\"b\"", "\"a,\"\"b\"\"\"")]
    public void A_cell_is_never_a_formula(object cell, string expected) =>
        Assert.Equal($"x\r\n{expected}\r\n", Encoding.UTF8.GetString(CsvSheet.ToBytes(["x"], [[cell]])));

    [Fact]
    public void A_stored_evaluation_gives_the_same_report() => Assert.Equal(
        File(Full, Report.HtmlFile), File(Full with { Evaluation = Evaluation.Parse(Full.Evaluation.ToJson()) }, Report.HtmlFile));

    [Theory]
    [InlineData(1)]
    [InlineData(32)]
    public void A_rollout_too_short_to_finish_a_lot_still_has_a_report(int dispatchers)
    {
        Evaluation evaluation = Comparison.Run(
            Fab.Demo,
            [.. Enumerable.Repeat(Rules.Fifo, dispatchers)],
            new() { Warmup = 0, Days = 1e-5, Seeds = 1 },
            cancellation: TestContext.Current.CancellationToken);

        Assert.Contains("No lot finished.", File(new(evaluation), Report.HtmlFile));
    }

    [Fact]
    public void Markdown_keeps_a_bar_inside_its_cell()
    {
        TextTable table = new("Title", "Name", "Lots");
        table.Add("a|<b", "7");

        Assert.Equal("Title\n\n| Name   | Lots |\n| ------ | ---: |\n| a\\|\\<b |    7 |\n", table.ToMarkdown());
    }

    private static string File(Report report, string name) =>
        Encoding.UTF8.GetString(report.Files().Single(file => file.Name == name).Content);

    [GeneratedRegex("base64,([^\"]+)")]
    private static partial Regex Chart();

    [GeneratedRegex("<main>.*</main>", RegexOptions.Singleline)]
    private static partial Regex MainElement();
}
