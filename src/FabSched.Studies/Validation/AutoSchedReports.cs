using System.Globalization;
using System.Text.RegularExpressions;
using FabSched.Simulation;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Files.Sources;
using FabSched.Simulation.Problems;

namespace FabSched.Studies.Validation;

/// <summary>The finished lots of an order or a part, or of the whole fab.</summary>
internal sealed record ReportedLots(string Name, double CycleTimeDays, double? OnTimePercent);

/// <summary>A tool group. Its shares are of all time, and a report may lack any column.</summary>
internal sealed record ReportedGroup(string Name, double? UtilizationPercent, double? SetupPercent, double? DownPercent, double? QueueLots);

/// <summary>One period of the <c>.rep</c> files of an AutoSched run, which lie in the model's folder or beside it.</summary>
internal sealed partial class AutoSchedReports
{
    private const string Extension = ".rep";

    private static readonly TableSchema GroupReport = Schema("stnfam", "FAMREP", "STNFAM", "UTIL%", "SETUP%", "DOWN%", "PM%", "FWLAVG");
    private static readonly TableSchema OrderReport = Schema("order", "ORDERREP", "ORDER", "CYCLEAVG", "ONTIME%");
    private static readonly TableSchema PartReport = Schema("part", "PARTREP", "PART", "CYCLEAVG", "ONTIME%");
    private static readonly TableSchema FabReport = Schema("perf", "PERFREP", "CYCLEAVG", "ONTIME%");

    private readonly ProblemLog log;
    private readonly OptionsFile options;
    private readonly FabSource reports;

    private AutoSchedReports(Package package, string path, DateTime start, string? period, double? warmupDays)
    {
        log = new(package.Name);
        FabSource model = new(package, log);
        options = new(model, log);
        reports = new(new(package.Name, Beside(package, model.Place, path)), log, marksFolder: _ => false);
        SourceFile groups = Find(GroupReport)
            ?? throw new InputException($"{path}: there is no {GroupReport.File} in the model's folder or beside it.", "reference");

        List<(string Name, DateTime End)> periods = Periods(groups);
        (Period, DateTime end) = Choose(periods, period, groups);
        WarmupDays = warmupDays ?? (LastReset(model, periods, start) - start).TotalDays;
        Days = (end - start).TotalDays - WarmupDays;
        Groups = [.. Rows(GroupReport).Select(ReadGroup)];
        Orders = ReadLots(OrderReport, "ORDER");
        Parts = ReadLots(PartReport, "PART");
        Whole = ReadLots(FabReport, "PERIOD").SingleOrDefault();
        log.ThrowIfErrors();
    }

    public string Period { get; }

    /// <summary>From the fab's start to the last reset of the statistics.</summary>
    public double WarmupDays { get; }

    /// <summary>From that reset to the report.</summary>
    public double Days { get; }

    public IReadOnlyList<ReportedGroup> Groups { get; }

    public IReadOnlyList<ReportedLots> Orders { get; }

    public IReadOnlyList<ReportedLots> Parts { get; }

    public ReportedLots? Whole { get; }

    /// <param name="path">The model, as <see cref="Fab.Load(string)"/> takes it.</param>
    /// <param name="start">The fab's time zero.</param>
    /// <param name="period">By default, the last.</param>
    /// <param name="warmupDays">By default, what the model's period file says.</param>
    public static AutoSchedReports Read(string path, DateTime start, string? period = null, double? warmupDays = null)
    {
        using Package package = Package.Open(path);
        return new(package, path, start, period, warmupDays);
    }

    private static TableSchema Schema(string file, string key, params string[] columns) =>
        new(file + Extension, key + "_FILES") { Required = ["PERIOD", columns[0]], Words = ["PERIOD", .. columns] };

    private static IEnumerable<SourceFile> Beside(Package package, string place, string path)
    {
        string parent = place == "" ? ".." : place[..(place.TrimEnd('/').LastIndexOf('/') + 1)];
        IEnumerable<SourceFile> outside = place == "" && Directory.Exists(path)
            ? Directory.EnumerateFiles(Path.Combine(path, parent), "*" + Extension).Select(file => new FileInfo(file))
                .Select(file => new SourceFile(file.Name, file.Length, () => Listings.OpenShared(file)))
            : package.Files.Where(file => file.Folder == parent);
        return package.Files.Where(file => file.Folder == place).Concat(outside)
            .Where(file => file.Name.EndsWith(Extension, StringComparison.OrdinalIgnoreCase))
            .DistinctBy(file => file.Name).Select(file => file with { Path = file.Name });
    }

    private static (string, DateTime) Choose(List<(string Name, DateTime End)> periods, string? period, SourceFile file)
    {
        int index = periods.FindLastIndex(known => period is null || known.Name.Equals(period, StringComparison.OrdinalIgnoreCase));
        if (index < 0)
        {
            string known = $"it has {string.Join(", ", periods.Select(one => one.Name))}";
            throw periods.Count == 0
                ? new InputException($"{file.Label}: no period follows a line such as '~Report time: 01/01/2019 00:00:00'.")
                : new InputException($"{file.Label} has no period {Spelling.Quote(period!)}; {known}.", "period");
        }

        periods.RemoveRange(index + 1, periods.Count - index - 1);
        return periods[index];
    }

    private SourceFile? Find(TableSchema schema) => reports.Find(
        options.Files(schema.OptionsKey).FirstOrDefault(name => name.EndsWith(Extension, StringComparison.OrdinalIgnoreCase))
        ?? schema.File);

    /// <summary>A comment gives the time of each report, and the rows below it name its period.</summary>
    private List<(string Name, DateTime End)> Periods(SourceFile file)
    {
        using TableText text = new(reports.Read(file));
        Dictionary<int, string> periodOfLine = reports.Open(file, GroupReport).Rows().ToDictionary(row => row.Line, row => row["PERIOD"]);
        log.ThrowIfErrors();
        List<(string, DateTime)> periods = [];
        DateTime? reported = null;
        for (int line = 1; text.ReadLine() is { } content; line++)
        {
            if (ReportTime().Match(content) is { Success: true } time)
            {
                reported = DateText.Parse(time.Groups[1].Value).Native;
            }
            else if (reported is { } end && periodOfLine.TryGetValue(line, out string? period))
            {
                periods.Add((period, end));
                reported = null;
            }
        }

        return periods;
    }

    private DateTime LastReset(FabSource model, List<(string Name, DateTime End)> periods, DateTime start)
    {
        TableSchema schema = new("period.txt", "PERIOD_FILE") { Required = ["PERIOD", "RESET"], Words = ["PERIOD", "RESET"] };
        if (model.Find(options.Files(schema.OptionsKey).FirstOrDefault() ?? schema.File) is not { } file)
        {
            return periods.Count == 1 ? start : throw new InputException(
                $"The model has no {schema.File} to say when its statistics were reset. Give those days as --warmup.", "warmup");
        }

        HashSet<string> resets = [.. model.Open(file, schema).Rows().Where(row => row.IsYes("RESET")).Select(row => row["PERIOD"])];
        return periods.SkipLast(1).Where(period => resets.Contains(period.Name)).Select(period => period.End).LastOrDefault(start);
    }

    private IEnumerable<Row> Rows(TableSchema schema) =>
        Find(schema) is { } file ? reports.Open(file, schema).Rows().Where(row => row["PERIOD"] == Period) : [];

    private static ReportedGroup ReadGroup(Row row) => new(
        row["STNFAM"],
        Percent(row, "UTIL%"),
        Percent(row, "SETUP%"),
        Percent(row, "DOWN%") + Percent(row, "PM%"),
        row.Number("FWLAVG", 0, double.MaxValue));

    /// <summary>A row with no cycle time had no finished lots.</summary>
    private ReportedLots[] ReadLots(TableSchema schema, string name) =>
        [.. Rows(schema).Select(row => new ReportedLots(row[name], DaysIn(row, "CYCLEAVG"), Percent(row, "ONTIME%")))
            .Where(lots => lots.CycleTimeDays > 0)];

    private static double? Percent(Row row, string column) => 100 * row.Chance(column);

    private static double DaysIn(Row row, string column)
    {
        if (Hours().Match(row[column]) is { Success: true } time)
        {
            double Part(int index) => double.Parse(time.Groups[index].ValueSpan, CultureInfo.InvariantCulture);
            return (Part(1) + Part(2) / 60 + Part(3) / 3_600) / 24;
        }

        if (row.Has(column))
        {
            row.Error(column, $"{Spelling.Quote(row[column])} is not a time in hours:minutes:seconds");
        }

        return 0;
    }

    [GeneratedRegex(@"^""?~\s*Report time:\s*([0-9/]+ [0-9:]+[0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex ReportTime();

    [GeneratedRegex(@"^([0-9]{1,9}):([0-5][0-9]):([0-5][0-9](?:\.[0-9]+)?)$")]
    private static partial Regex Hours();
}
