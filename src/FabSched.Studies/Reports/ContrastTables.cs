using FabSched.History.Records;
using FabSched.History.Reruns;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Drawing;

namespace FabSched.Studies.Reports;

/// <summary>What a replay and a backtest both show: the real fab's figures beside the model's.</summary>
internal static class ContrastTables
{
    public const string ToolGroupsFile = "tool-groups.csv";

    private const int MostGaps = 8;
    private const int MostCharted = 15;

    public static string Number(double? value, int decimals) => value?.ToString($"N{decimals}") ?? "n/a";

    public static string Range(Contrast figure, int decimals) =>
        figure.Low is null ? "n/a" : $"{Number(figure.Low, decimals)} to {Number(figure.High, decimals)}";

    /// <summary>The groups that differ; or, if none does, the three with the largest gaps.</summary>
    public static TextTable LargestGaps(IReadOnlyList<GroupContrast> groups)
    {
        TextTable table = new(
            "The largest gaps, by the mean number of lots at a tool group", "Tool group", "Likely cause", "Lots, actual", "Lots, model")
        {
            LabelColumns = 2,
        };
        foreach (GroupContrast group in groups.Take(Math.Clamp(groups.Count(group => group.Differs), 3, MostGaps)))
        {
            table.Add(group.Name, group.Cause, Number(group.Lots.Actual, 1), Number(group.Lots.Simulated, 1));
        }

        return table;
    }

    public static void AddToolGroups(HtmlPage page, IReadOnlyList<GroupContrast> groups)
    {
        page.Define(
            Glossary.Stay,
            Glossary.Of(Measure.Moves),
            new Term(
                "A wait",
                "runs from the last track-out to the next track-in. It includes transport, setups and loading. "
                    + "If the history has a state log, a repair during a stay counts as waiting too."));
        page.AddTable(LargestGaps(groups));
        Mark[] gaps =
        [
            .. from own in groups.Take(MostCharted)
               let lots = own.Lots
               select new Mark(own.Name, lots.Simulated!.Value - lots.Actual!.Value, Palette.Of(0),
                   (lots.Simulated > lots.Actual ? lots.Simulated - lots.Low : lots.High - lots.Simulated) ?? 0),
        ];
        if (gaps is not [])
        {
            page.AddChart(
                Charts.Intervals("Lots, model minus actual", gaps),
                "How many more lots the model has than the fab, at each tool group. A hollow dot means that the gap could be chance");
        }

        TextTable table = new(
            "Every tool group: actual / model", "Tool group", "Differs", "Tools", "Moves a day", "Wait, h", "Stay, h", "Down, %")
        {
            LabelColumns = 2,
        };
        foreach (GroupContrast own in groups)
        {
            table.Add(
                own.Name, own.Differs ? "yes" : "no", $"{own.ToolsSeen} / {own.Tools}",
                Pair(own.MovesPerDay, 1), Pair(own.WaitingHours, 2), Pair(own.StayHours, 2), Pair(own.DownPercent, 1));
        }

        page.AddSearchableTable(table);
    }

    public static (string Name, byte[] Content) ToolGroupsCsv(IReadOnlyList<GroupContrast> groups)
    {
        string[] figures = ["lots", "movesPerDay", "waitingHours", "stayHours", "downPercent", "lotsPerBatch"];
        return (ToolGroupsFile, CsvSheet.ToBytes(
            ["toolGroup", "differs", "cause", "tools", "toolsSeen", .. figures.SelectMany(Headings)],
            groups.Select(own => (object?[])
            [
                own.Name, own.Differs ? "yes" : "no", own.Cause, own.Tools, own.ToolsSeen,
                .. Cells(own.Lots), .. Cells(own.MovesPerDay), .. Cells(own.WaitingHours), .. Cells(own.StayHours),
                .. Cells(own.DownPercent), .. Cells(own.LotsPerBatch),
            ])));
    }

    public static string[] Headings(string figure) => [$"{figure}Actual", $"{figure}Simulated", $"{figure}Low", $"{figure}High"];

    public static object?[] Cells(Contrast figure) => [figure.Actual, figure.Simulated, figure.Low, figure.High];

    public static TextTable LeftOut(IEnumerable<LeftOutRows> causes)
    {
        TextTable table = new("Rows that were left out", "Cause", "For example", "Rows") { LabelColumns = 2 };
        foreach (LeftOutRows rows in causes)
        {
            table.Add(rows.Cause, string.Join("; ", rows.Examples), $"{rows.Rows:N0}");
        }

        return table;
    }

    public static void AddLeftOut(HtmlPage page, IReadOnlyList<LeftOutRows> causes)
    {
        if (causes.Count > 0)
        {
            page.AddSection("Rows that were left out");
            page.AddTable(LeftOut(causes));
        }
    }

    private static string Pair(Contrast figure, int decimals) =>
        $"{Number(figure.Actual, decimals)} / {Number(figure.Simulated, decimals)}";
}
