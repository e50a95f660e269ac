using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using FabSched.Learning.Training;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Dispatchers;
using FabSched.Studies.Drawing;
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
    public void The_page_opens_with_the_answer_and_a_picture_and_its_contents_lead_to_every_section()
    {
        string page = File(Full, Report.HtmlFile);
        XElement main = Body(Full);
        DispatcherResult best = Full.Evaluation.Results.MinBy(result => result.FlowCost.Mean)!;

        Assert.Contains($" {best.CycleTimeDays.Mean:F1} days", main.Elements().First().Value);
        Assert.Equal("figure", main.Descendants().First(element => element.Name.LocalName is "figure" or "table" or "nav").Name);
        Assert.Equal(
            main.Elements("h2").Select(heading => ($"#{heading.Attribute("id")!.Value}", heading.Value)),
            main.Element("nav")!.Descendants("a").Select(link => (link.Attribute("href")!.Value, link.Value)));
        Assert.Contains($"Features that drive '{AwkwardNames.Script}'", main.Elements("h2").Select(heading => heading.Value));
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

        Assert.Equal(2 * Body(Full).Elements("figure").Count(), charts.Length);
        Assert.All(charts, chart => Assert.Equal(XName.Get("svg", "http://www.w3.org/2000/svg"), chart.Name));
        Assert.All(charts, chart => Assert.DoesNotContain("NaN", chart.ToString()));
        Assert.Contains(charts[1].Descendants(), text => text.Value.StartsWith("</text>a_(b^( 晶圆", StringComparison.Ordinal));
    }

    [Fact]
    public void A_dispatcher_has_one_colour_in_every_chart()
    {
        // odd is the second dispatcher, though it is the first row of the differences.
        string[] captions = ["compared with 'fifo'", "Lots in the fab", "finished lots of all seeds"];
        Assert.All(captions, caption => Assert.Contains("rgb(213,94,0)", Svg(caption)));
        Assert.DoesNotContain("rgb(0,114,178)", Svg(captions[0]));

        static string Svg(string caption) => Encoding.UTF8.GetString(Convert.FromBase64String(
            Body(Full).Elements("figure").Single(figure => figure.Value.Contains(caption, StringComparison.Ordinal))
                .Descendants("img").Single().Attribute("src")!.Value.Split(',')[1]));
    }

    [Fact]
    public void Terms_are_explained_once_and_the_paper_s_cost_stays_in_its_model()
    {
        XElement main = Body(Full with { Training = new(TrainingSettings.Default, "ls") });
        string[] terms =
            [.. main.Elements("dl").Where(list => list.Attribute("class")!.Value == "terms").Descendants("dt").Select(term => term.Value)];

        Assert.Distinct(terms);
        Assert.Empty(terms.Intersect(["Paper cost"]));
        Assert.Subset(terms.ToHashSet(), new HashSet<string> { "Flow cost", "odd", "fifo", "ls", "WIP", "Cycle time" });
        Assert.DoesNotContain("paper cost", main.Value, StringComparison.OrdinalIgnoreCase);
        Assert.Contains("began by imitating 'ls'", main.Value);
        Assert.Contains($"population {TrainingSettings.Default.Population}", main.Value);
        Assert.Contains(
            "Paper cost", Body(new(Full.Evaluation with { Settings = Full.Evaluation.Settings with { Model = "paper" } })).Value);
        Assert.All(DispatcherLocator.RuleNames, rule => Assert.Single(Glossary.OfDispatcher(rule)));
    }

    [Fact]
    public void Bottlenecks_are_ranked_by_the_days_that_they_cost_and_not_by_how_busy_they_are()
    {
        DispatcherResult first = Full.Evaluation.Results[0];
        ToolGroupStatistics idlest = first.ToolGroups.MinBy(group => group.UtilizationPercent.Mean)!;
        Statistic week = new() { Mean = 7 };
        DispatcherResult changed = first with
        {
            ToolGroups =
                [.. first.ToolGroups.Select(group => group == idlest ? group with { WaitingDays = week, BatchDays = week } : group)],
        };

        string[] top = new WaitingTables([changed]).Bottlenecks().Rows[0];

        Assert.Equal([idlest.Name, idlest.Area!, "batch", $"7.00 ({idlest.UtilizationPercent.Mean:F0}%)"], top);
        Assert.Contains($"\r\nfifo,waitingDays,{first.WaitingDays!.Mean},", File(Full, Report.CsvFile));
    }

    [Fact]
    public void A_fab_with_real_tools_shows_their_causes_of_waiting_each_tools_load_and_its_scrap()
    {
        EvaluationSettings settings = new() { Warmup = 20, Days = 40, Seeds = 2 };
        Report foundry = new(Comparison.Run(Fab.Foundry, [Rules.Own], settings, cancellation: TestContext.Current.CancellationToken));
        DispatcherResult result = foundry.Evaluation.Results[0];
        string[] words = ["No qualified tool", "Reticle", "Closed hours", "On hold", "Lots scrapped", "Line yield", "Each tool's load"];

        Assert.All(words, word => Assert.Equal((true, false), (Body(foundry).Value.Contains(word), Body(Full).Value.Contains(word))));
        Assert.All(result.ToolGroups, group =>
            Assert.Equal(group.WaitingDays!.Mean!.Value, WaitingTables.Causes.Sum(cause => cause.Days(group)?.Mean ?? 0), 1e-9));
        Assert.Equal(
            result.ToolGroups.Sum(group => group.QualificationDays?.Mean + group.ReticleDays?.Mean)!.Value,
            result.Shortages.Sum(shortage => shortage.WaitingDays),
            1e-9);
        ToolStatistics tool = result.Tools[0];
        Assert.Contains($"\r\nown,{tool.Name},{tool.ToolGroup},{tool.AvailabilityPercent.Mean},", File(foundry, "tool-loads.csv"));
        Assert.Contains($"\r\nown,scrappedPercent,{result.ScrappedPercent!.Mean},", File(foundry, Report.CsvFile));
    }

    [Fact]
    public void An_interval_is_drawn_from_its_lower_end_to_its_upper_end()
    {
        // The intervals are 0 to 2 and 2 to 6, so the second starts where the first ends and is twice as long.
        XElement chart = XElement.Parse(Charts.Intervals("", [new("a", 1, Palette.Of(0), 1), new("b", 4, Palette.Of(1), 2)])(Plot.Wide));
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

    private static XElement Body(Report report) =>
        XElement.Parse(MainElement().Match(File(report, Report.HtmlFile)).Value.Replace("\u0001", ""), LoadOptions.PreserveWhitespace);

    private static string File(Report report, string name) =>
        Encoding.UTF8.GetString(report.Files().Single(file => file.Name == name).Content);

    [GeneratedRegex("base64,([^\"]+)")]
    private static partial Regex Chart();

    [GeneratedRegex("<main>.*</main>", RegexOptions.Singleline)]
    private static partial Regex MainElement();
}
