using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using FabSched.Learning.Formats;
using FabSched.Simulation;
using FabSched.Simulation.Problems;

namespace FabSched.Studies.Validation;

internal sealed record PublishedLotType(string Name, double CycleTimeDays, double OnTimePercent);

internal sealed record PublishedToolGroup(string Name, double AvailabilityPercent, double UtilizationPercent);

/// <summary>One cell of the paper's tables. A cost has no lot type.</summary>
internal sealed record PublishedFigure(double Days, string Dispatcher, string LotType, string Metric, double Mean);

/// <summary>Reads published results from a folder of CSV files. Each method gives the rows of one scenario.</summary>
internal sealed class ReferenceFolder(string folder)
{
    private const int LargestFileBytes = 1 << 20;

    /// <summary>Whether a path is meant as such a folder, rather than as a model with its own reports.</summary>
    public static bool IsAt(string path) =>
        File.Exists(Path.Combine(path, "autosched-lots.csv")) || File.Exists(Path.Combine(path, "paper-results.csv"));

    public string AuthorsWeights(string scenario) => Path.Combine(folder, $"authors-{scenario}.pt");

    public IReadOnlyList<PublishedLotType> AutoSchedLots(string scenario) => Read(
        "autosched-lots.csv",
        scenario,
        row => new PublishedLotType(row.Text("lot_type"), row.Number("cycle_time_days"), row.Number("on_time_percent")));

    public IReadOnlyList<PublishedToolGroup> AutoSchedTools(string scenario) => Read(
        $"autosched-tools-{scenario}.csv",
        scenario: null,
        row => new PublishedToolGroup(row.Text("tool_group"), row.Number("availability_percent"), row.Number("utilization_percent")));

    public IReadOnlyList<PublishedFigure> PaperResults(string scenario) => Read(
        "paper-results.csv",
        scenario,
        row => new PublishedFigure(
            row.Number("days"), row.Text("dispatcher"), row.Text("lot_type"), row.Text("metric"), row.Number("mean")));

    private List<T> Read<T>(string file, string? scenario, Func<Row, T> parse)
    {
        string path = Path.Combine(folder, file);
        using StreamReader text = new(new MemoryStream(BoundedFile.Read(path, LargestFileBytes)));
        CsvConfiguration lenient = new(CultureInfo.InvariantCulture) { TrimOptions = TrimOptions.Trim, BadDataFound = null };
        using CsvReader csv = new(text, lenient);
        Row row = new(path, csv);
        List<T> rows = [];
        if (csv.Read() && csv.ReadHeader())
        {
            while (csv.Read())
            {
                if (scenario is null || row.Text("scenario") == scenario)
                {
                    rows.Add(parse(row));
                }
            }
        }
        return rows.Count > 0
            ? rows
            : throw new InputException($"{path}: there are no rows{(scenario is null ? "" : $" for {scenario}")}.");
    }

    private sealed class Row(string path, CsvReader csv)
    {
        public string Text(string column) => csv.TryGetField(column, out string? text) ? text! : throw Fault(column, "it is missing.");

        public double Number(string column) =>
            double.TryParse(Text(column), CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
                ? number
                : throw Fault(column, $"{Spelling.Quote(Text(column))} is not a number.");

        private InputException Fault(string column, string cause) => new(new FabProblem(path, csv.Parser.RawRow, column, cause).ToString());
    }
}
