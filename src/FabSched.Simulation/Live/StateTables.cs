using System.Globalization;
using System.Text;
using System.Text.Json;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Files.Sources;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Live;

/// <summary>Reads a live state from the tables <c>lots</c> and <c>tools</c>, whose columns are named as the JSON's fields are.</summary>
internal sealed class StateTables
{
    public const char ItemSeparator = ';';

    /// <summary>The columns that speak of the whole state, in any row of either table.</summary>
    private static readonly string[] WholeWords = ["fab", "model", "queueTimeFirst", "skipInvalid"];

    private static readonly TableSchema LotTable = new("lots.csv", "")
    {
        Required = ["id", "product", "step"],
        Words = ["id", "product", "step", "state", "tool", .. WholeWords],
        Numbers = ["priority", "wafers", "earlierWaitingSeconds", "maintenanceWindow"],
        Dates = ["release", "due", "waitingSince", "queueTimeDeadline", "holdUntil", "startedAt", "time"],
        Lists = ["dedications", "tools"],
    };

    private static readonly TableSchema ToolTable = new("tools.csv", "")
    {
        Required = ["id", "group"],
        Words = ["id", "group", "state", "setup", .. WholeWords],
        Numbers = ["minimumRunLeft", "maintenanceWindow"],
        Dates = ["idleSince", "backAt", "setupUntil", "time"],
        Lists = ["maintenance"],
    };

    private readonly ProblemLog log;
    private readonly Dates dates;
    private readonly StateDocument whole;

    private StateTables(Package package, DateTime? time)
    {
        log = new(package.Name);
        FabSource source = new(package, log, name => SourceFile.Stem(name).Equals("lots", StringComparison.OrdinalIgnoreCase));
        Table lots = source.Open(
            source.Find(LotTable.File) ?? throw log.Stop(log.General($"it has no table of lots{source.Hint(LotTable.File)}")), LotTable);
        Table? tools = source.Find(ToolTable.File) is { } file ? source.Open(file, ToolTable) : null;
        dates = new(tools is null ? [lots] : [lots, tools]);
        List<Row> lotRows = [.. lots.Rows().Take(StateDocument.MostLots + 1)];
        List<Row>? toolRows = tools?.Rows().Take(StateDocument.MostTools + 1).ToList();
        whole = ReadWhole([.. lotRows, .. toolRows ?? []], time);
        if (source.UnreadTables.Any())
        {
            log.Warn(log.General($"these files are not used: {string.Join(", ", source.UnreadTables.Take(20))}"));
        }

        whole = whole with { Lots = [.. lotRows.Select(ReadLot)], Tools = toolRows?.Select(ReadTool).ToArray() };
    }

    /// <param name="package">A folder, zip or workbook.</param>
    /// <param name="time">The state's time, instead of that in a column <c>time</c>.</param>
    public static StateDocument Read(Package package, DateTime? time)
    {
        try
        {
            StateTables tables = new(package, time);
            return tables.whole with { Warnings = [.. tables.log.Warnings.Select(warning => warning.ToString())] };
        }
        catch (FabFileException faulty)
        {
            throw new InputException(string.Join('\n', faulty.Problems), "state");
        }
    }

    /// <summary>An export stamps each row as it goes, so the state's time is the latest.</summary>
    private StateDocument ReadWhole(List<Row> rows, DateTime? time)
    {
        time ??= rows.DistinctBy(row => row["time"]).Select(row => Time(row, "time")).Max();
        Row? First(string column) => rows.Find(row => row.Has(column));
        StateDocument read = new()
        {
            Time = time ?? default,
            Fab = First("fab")?.Name("fab"),
            Model = First("model")?["model"].ToLowerInvariant(),
            QueueTimeFirst = First("queueTimeFirst")?.IsYes("queueTimeFirst"),
            MaintenanceWindow = First("maintenanceWindow")?.Number("maintenanceWindow", 0, FabLimits.MaintenanceWindow),
            SkipInvalid = First("skipInvalid")?.IsYes("skipInvalid"),
            Lots = [],
        };
        log.ThrowIfErrors();
        return time is null ? throw log.Stop(log.General("it does not say when it was taken; add a column 'time', or give --time")) : read;
    }

    private LiveLot ReadLot(Row row) => Finish(row, "lots", new LiveLot
    {
        Id = row.Require(LotTable.Required) || row.Has("id") ? Text(row, "id")! : "",
        Product = Text(row, "product") ?? "",
        Step = new(row["step"].Replace(',', '.')),
        State = Keyword<LotActivity>(row),
        Priority = row.Integer("priority", int.MinValue, int.MaxValue),
        Wafers = row.Integer("wafers", int.MinValue, int.MaxValue),
        Release = Time(row, "release"),
        Due = Time(row, "due"),
        WaitingSince = Time(row, "waitingSince"),
        EarlierWaitingSeconds = row.Number("earlierWaitingSeconds", 0, double.MaxValue),
        Dedications = Items(row, "dedications", item => Pair(row, "dedications", item, "STEP=TOOL") is var (step, tool)
            ? new LiveDedication { Step = new(step), Tool = tool }
            : null),
        QueueTimeDeadline = Time(row, "queueTimeDeadline"),
        HoldUntil = Time(row, "holdUntil"),
        Tools = Items(row, "tools", item => item),
        Tool = Text(row, "tool"),
        StartedAt = Time(row, "startedAt"),
    });

    private LiveTool ReadTool(Row row) => Finish(row, "tools", new LiveTool
    {
        Id = row.Require(ToolTable.Required) || row.Has("id") ? Text(row, "id")! : "",
        Group = Text(row, "group") ?? "",
        State = Keyword<ToolStatus>(row),
        Setup = Text(row, "setup"),
        IdleSince = Time(row, "idleSince"),
        MinimumRunLeft = row.Integer("minimumRunLeft", 0, int.MaxValue),
        BackAt = Time(row, "backAt"),
        SetupUntil = Time(row, "setupUntil"),
        Maintenance = Items(row, "maintenance", item => ReadMaintenance(row, item)),
    });

    private static LiveMaintenance? ReadMaintenance(Row row, string item)
    {
        const string Form = "CALENDAR=2026-03-01T08:30:00Z or CALENDAR=WAFERS";
        if (Pair(row, "maintenance", item, Form) is not var (calendar, value))
        {
            return null;
        }

        if (double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double wafers))
        {
            return new() { Calendar = calendar, WafersLeft = wafers };
        }

        DateTime? due = Spellings.ParseTime(value);
        if (due is null)
        {
            row.Error("maintenance", $"{Spelling.Quote(item)} is not of the form {Form}");
        }

        return new() { Calendar = calendar, Due = due };
    }

    /// <summary>The errors that were logged while a row was read are that entry's own.</summary>
    private T Finish<T>(Row row, string list, T entry)
        where T : LiveEntry => entry with
        {
            Row = (row.Table.File, row.Line),
            Faults = [.. log.TakeErrors().Select(error => new EntryFault($"{list}.{error.Column}", $"{error}."))],
        };

    private DateTime? Time(Row row, string column) =>
        !row.Has(column) ? null
        : Spellings.ParseTime(row[column]) ?? (dates.Read(row, column) is { } time ? DateTime.SpecifyKind(time, DateTimeKind.Utc) : null);

    private static string? Text(Row row, string column) => row.Name(column) is { } text ? WithoutGuard(text) : null;

    /// <summary>Our CSV files put an apostrophe before text that a spreadsheet would run as a formula.</summary>
    private static string WithoutGuard(string text) => text is ['\'', '=' or '+' or '-' or '@', ..] ? text[1..] : text;

    private static T? Keyword<T>(Row row)
        where T : struct, Enum =>
        row.Keyword<T>("state", [.. Enum.GetValues<T>().Select(value => (value.ToString().ToLowerInvariant(), value))]);

    private static (string, string)? Pair(Row row, string column, string item, string form)
    {
        if (item.Split('=', 2, StringSplitOptions.TrimEntries) is [var name, var value])
        {
            return (name, value);
        }

        row.Error(column, $"{Spelling.Quote(item)} is not of the form {form}");
        return null;
    }

    /// <summary>A list is its items with semicolons between them, or its JSON, also with single quotes as Python prints it.</summary>
    private static T[]? Items<T>(Row row, string column, Func<string, T?> read)
        where T : class
    {
        string cell = WithoutGuard(row[column]);
        if (cell is not ['[', ..])
        {
            const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
            return cell == "" ? null : [.. cell.Split([ItemSeparator, '|'], Tidy).Select(read).OfType<T>()];
        }

        try
        {
            using JsonDocument json = JsonDocument.Parse(Encoding.UTF8.GetBytes(cell.Contains('"') ? cell : cell.Replace('\'', '"')));
            return StrictJson.Parse<T[]>(json.RootElement, column);
        }
        catch (Exception fault) when (fault is JsonException or InputException)
        {
            row.Error(column, fault is InputException ? fault.Message.TrimEnd('.') : $"{Spelling.Quote(cell)} is not valid JSON");
            return null;
        }
    }
}
