using FabSched.Simulation.Clocks;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Files.Sources;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Live;

/// <summary>Reads a live state from the tables <c>lots</c>, <c>tools</c> and <c>reticles</c>.</summary>
internal sealed class StateTables
{
    private readonly ProblemLog log;
    private readonly Dates dates;
    private readonly NameMap map;
    private readonly StateDocument whole;

    private StateTables(Package package, StateReading reading)
    {
        log = new(package.Name);
        ExportFiles files = new(package, log, [StateSchemas.Lots], reading.Map, reading.FabMap);
        map = files.Map;
        Table lots = Open(StateSchemas.Lots) ?? (files.Unopened is [var only]
            ? files.Open(only, StateSchemas.Lots)
            : throw log.Stop(log.General($"it has no table of lots{files.Hint(StateSchemas.Lots)}")));
        Table? tools = Open(StateSchemas.Tools, "group"), reticles = Open(StateSchemas.Reticles, "tool");
        tools ??= Open(StateSchemas.Tools, "state");
        dates = new([.. ((Table?[])[lots, tools, reticles]).OfType<Table>()]);
        List<Row> lotRows = [.. lots.Rows().Take(StateDocument.MostLots + 1)];
        List<Row>? toolRows = tools?.Rows().Take(StateDocument.MostTools + 1).ToList();
        List<Row>? reticleRows = reticles?.Rows().Take(StateDocument.MostReticles + 1).ToList();
        whole = ReadWhole([.. lotRows, .. toolRows ?? []], reading.Time);
        files.WarnOfUnopened();
        WarnIfEmpty(lots, lotRows);
        WarnIfEmpty(tools, toolRows);

        // Rows that were never read must still count against the limit.
        bool areAllRead = lotRows.Count <= StateDocument.MostLots;
        whole = whole with
        {
            Lots = [.. lotRows.Where(row => !(areAllRead && IsGone(row))).Select(ReadLot)],
            Tools = toolRows?.Select(ReadTool).ToArray(),
            Reticles = reticleRows?.Select(ReadReticle).ToArray(),
        };

        // Finds a table by an id and at least one more column, since an id alone could be of lots, tools or reticles.
        Table? Open(TableSchema schema, params string[] telling) =>
            files.Find(schema with { Required = [.. schema.Required, .. telling] }) is { } file ? files.Open(file, schema) : null;
    }

    /// <param name="package">A folder, zip or workbook.</param>
    /// <param name="reading">What is said beside it.</param>
    public static StateDocument Read(Package package, StateReading reading)
    {
        try
        {
            StateTables tables = new(package, reading);
            return reading.ApplyTo(tables.whole) with { Warnings = [.. tables.log.Warnings.Select(warning => warning.ToString())] };
        }
        catch (FabFileException faulty)
        {
            throw new InputException(string.Join('\n', faulty.Problems), "state");
        }
    }

    private void WarnIfEmpty(Table? table, List<Row>? rows)
    {
        if (table is not null && rows is [])
        {
            log.Warn(new(table.File, null, null, "it has no rows; check that the export did not fail"));
        }
    }

    private StateDocument ReadWhole(List<Row> rows, Stamp? time)
    {
        time ??= LatestTime(rows);
        Row? Only(string column)
        {
            Row[] filled = [.. rows.Where(row => row.Has(column)).DistinctBy(row => row[column], StringComparer.OrdinalIgnoreCase)];
            if (filled is [var first, var other, ..])
            {
                other.Error(column, $"{Spelling.Quote(other[column])} is not the {Spelling.Quote(first[column])} of {first.Table.File}, "
                    + $"line {first.Line}; this column has one value for the whole state");
            }

            return filled.FirstOrDefault();
        }

        StateDocument read = new()
        {
            Time = time ?? default,
            Fab = Only("fab")?.Renamed("fab"),
            Zone = Only("zone")?["zone"],
            Model = Only("model")?["model"].ToLowerInvariant(),
            QueueTimeFirst = Only("queueTimeFirst")?.IsYes("queueTimeFirst"),
            MaintenanceWindow = Only("maintenanceWindow")?.Number("maintenanceWindow", 0, FabLimits.MaintenanceWindow),
            SkipInvalid = Only("skipInvalid")?.IsYes("skipInvalid"),
            Lots = [],
        };
        log.ThrowIfErrors();
        return time is null ? throw log.Stop(log.General("it does not say when it was taken; add a column 'time', or give --time")) : read;
    }

    /// <summary>An export stamps each row as it goes, so the state's time is the latest.</summary>
    private Stamp? LatestTime(List<Row> rows)
    {
        Stamp[] times =
        [
            .. rows.DistinctBy(row => row["time"]).Select(row => dates.ReadStamp(row, "time")).OfType<Stamp>()
                .OrderBy(time => time.In(Zone.Utc)).ThenBy(time => time.Offset),
        ];
        if (times is [var first, .., var last] && (last.In(Zone.Utc) - first.In(Zone.Utc)).TotalHours > 1)
        {
            log.Warn(log.General($"its rows were taken from {first} to {last}; all are read as if they were true at the latest time"));
        }

        return times.Length > 0 ? times[^1] : null;
    }

    private bool IsGone(Row row)
    {
        bool isGone = row.Has("state") && MesCodes.LotStates.Find(row["state"], "state", map) == LotCode.Gone;
        if (isGone)
        {
            row.Warn("state", "a lot that has been shipped or scrapped is left out");
        }

        return isGone;
    }

    private LiveLot ReadLot(Row row)
    {
        (int? priority, PriorityClass? priorityClass) = row.Priority("priority");
        return Finish(row, "lots", new LiveLot
        {
            Id = row.Require(StateSchemas.Lots.Required) || row.Has("id") ? ListCells.WithoutGuard(row.Name("id")!) : "",
            Product = Name(row, "product") ?? "",
            Step = new(map.Name("step", row["step"])),
            State = (row.Code("state", MesCodes.LotStates), row.Code("onHold", MesCodes.Holds)) switch
            {
                (LotCode.Hold, _) or (_, true) => LotActivity.Hold,
                (LotCode.Waiting, _) => LotActivity.Waiting,
                (LotCode.Processing, _) => LotActivity.Processing,
                (LotCode.Moving, _) => LotActivity.Moving,
                _ => null,
            },
            Priority = priority,
            PriorityClass = priorityClass,
            Wafers = row.Integer("wafers", int.MinValue, int.MaxValue),
            Release = dates.ReadStamp(row, "release"),
            Due = dates.ReadStamp(row, "due"),
            WaitingSince = dates.ReadStamp(row, "waitingSince"),
            EarlierWaitingSeconds = row.Number("earlierWaitingSeconds", 0, double.MaxValue),
            Dedications = row
                .Items("dedications", item => row.Pair("dedications", item, "STEP=TOOL") is var (step, tool)
                    ? new LiveDedication { Step = new(step), Tool = tool }
                    : null)
                ?.Select(held => held is null
                    ? null!
                    : new LiveDedication { Step = new(map.Name("step", held.Step.Label)), Tool = map.Name("tool", held.Tool) })
                .ToArray(),
            QueueTimeDeadline = dates.ReadStamp(row, "queueTimeDeadline"),
            HoldUntil = dates.ReadStamp(row, "holdUntil"),
            HoldSince = dates.ReadStamp(row, "holdSince"),
            Tools = Names(row, "tools", "tool"),
            Tool = Name(row, "tool"),
            StartedAt = dates.ReadStamp(row, "startedAt"),
        });
    }

    private LiveTool ReadTool(Row row)
    {
        (ToolCode? state, Stamp? backAt) = (row.Code("state", MesCodes.ToolsNow), dates.ReadStamp(row, "backAt"));
        return Finish(row, "tools", new LiveTool
        {
            Id = row.Require("id") ? Name(row, "id", "tool")! : "",
            Group = Name(row, "group"),
            State = state switch
            {
                ToolCode.Idle => ToolStatus.Idle,
                ToolCode.Busy => ToolStatus.Busy,
                ToolCode.Down => ToolStatus.Down,

                // The row is faulty. If it is skipped, its tool must not be taken for one that works.
                null when row.Has("state") || (backAt is null && row.Has("backAt")) => ToolStatus.Down,
                _ => null,
            },
            IsUp = state == ToolCode.Up,
            Setup = Name(row, "setup"),
            IdleSince = dates.ReadStamp(row, "idleSince"),
            MinimumRunLeft = row.Integer("minimumRunLeft", 0, int.MaxValue),
            BackAt = backAt,
            SetupUntil = dates.ReadStamp(row, "setupUntil"),
            Maintenance = row.Items("maintenance", item => ReadMaintenance(row, item)),
            Recipes = Names(row, "recipes", "recipe"),
        });
    }

    private LiveReticle ReadReticle(Row row) => Finish(row, "reticles", new LiveReticle
    {
        Id = row.Require("id") ? Name(row, "id", "reticle")! : "",
        Tool = Name(row, "tool"),
        BackAt = dates.ReadStamp(row, "backAt"),
    });

    private static LiveMaintenance? ReadMaintenance(Row row, string item)
    {
        const string Column = "maintenance", Form = "CALENDAR=2026-03-01T08:30:00Z or CALENDAR=WAFERS";
        if (row.Pair(Column, item, Form) is not var (calendar, value))
        {
            return null;
        }

        // A wafer count is seldom a fraction. So do not assume that 1.234 has a decimal point, whatever the file's separator.
        Readings<double> number = NumberText.Parse(value);
        if (number.IsAmbiguous && row.Table.Numbers != Convention.Foreign && value.Contains('.'))
        {
            row.Error(Column, $"{Spelling.Quote(value)} could be {number.Native} or {number.Foreign} wafers; "
                + "leave out separators between thousands, or add a fourth decimal");
        }
        else if (number != default)
        {
            return new() { Calendar = calendar, WafersLeft = row.Number(Column, value, double.MinValue, double.MaxValue) };
        }

        Stamp? due = Stamp.Parse(value);
        if (due is null)
        {
            row.Error(Column, $"{Spelling.Quote(item)} is not of the form {Form}");
        }

        return new() { Calendar = calendar, Due = due };
    }

    /// <summary>An item may still be several names with commas between them, of which the map may know some.</summary>
    private string[]? Names(Row row, string column, string kind) => row.Items(column, item => item)
        ?.SelectMany(item => item is not null && item.Split(',').Any(part => map.Name(kind, part.Trim()) != part.Trim())
            ? item.Split(',', StringSplitOptions.TrimEntries)
            : [item!])
        .Select(item => item is null ? null! : map.Name(kind, item)).ToArray();

    /// <summary>The errors that were logged while a row was read are that entry's own.</summary>
    private T Finish<T>(Row row, string list, T entry)
        where T : LiveEntry => entry with
        {
            Row = (row.Table.File, row.Line),
            Faults = [.. log.TakeErrors().Select(error => new EntryFault($"{list}.{error.Column}", $"{error}."))],
        };

    private string? Name(Row row, string column, string? kind = null) =>
        row.Name(column) is { } text ? map.Name(kind ?? column, ListCells.WithoutGuard(text)) : null;
}
