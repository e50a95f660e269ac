using System.Runtime.InteropServices;
using FabSched.History.Records;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Problems;

namespace FabSched.History.Reading;

/// <summary>
/// Reads the rows of a history's tables. A fault in a required cell leaves the row out, and one in another cell only that cell.
/// </summary>
internal sealed class RowReader(RawHistory raw, TimeReader times)
{
    private const int UsualPriority = 10;

    private readonly Dictionary<TableSchema, (long Read, long Faulty, string? FirstFault)> counts = new(ReferenceEqualityComparer.Instance);
    private readonly LeftOut ignoredCells = new();
    private readonly Dictionary<string, int> priorities = [];
    private int number;

    public IEnumerable<string> Warnings =>
        ignoredCells.Causes
            .Select(cells => $"{Phrase.CountIs(cells.Rows, "cell")} ignored in the column {cells.Cause}. For example, {cells.Examples[0]}");

    /// <param name="row">The row.</param>
    /// <param name="table">Its kind.</param>
    /// <param name="rowNumber">From <see cref="Origins"/>.</param>
    public void Add(Row row, TableSchema table, int rowNumber)
    {
        number = rowNumber;
        raw.Rows++;
        bool isUsed = ReferenceEquals(table, HistoryTables.Moves) ? AddMove(row)
            : ReferenceEquals(table, HistoryTables.States) ? AddState(row)
            : ReferenceEquals(table, HistoryTables.Events) ? AddEvent(row)
            : AddHold(row);
        ref var count = ref CollectionsMarshal.GetValueRefOrAddDefault(counts, table, out _);
        count.Read++;
        if (row.Table.Log.HasErrors && !isUsed)
        {
            FabProblem fault = row.Table.Log.TakeErrors()[0];
            raw.LeftOut.Add($"The column {fault.Column} is blank or cannot be read.", () => Describe(fault));
            (count.Faulty, count.FirstFault) = (count.Faulty + 1, count.FirstFault ?? Describe(fault));
        }

        foreach (FabProblem fault in row.Table.Log.HasErrors ? row.Table.Log.TakeErrors() : [])
        {
            ignoredCells.Add(fault.Column ?? "", () => Describe(fault));
        }
    }

    /// <summary>
    /// Refuses a table whose rows are mostly faulty, as when a code needs a map. Its remaining rows would give a false picture.
    /// </summary>
    public void RequireUsableTables()
    {
        foreach ((TableSchema table, (long read, long faulty, string? example)) in counts
            .Where(table => 2 * table.Value.Faulty > table.Value.Read))
        {
            throw new InputException(
                $"{faulty:N0} of the {read:N0} rows of {table.File} cannot be read. For example, {example}", "history");
        }
    }

    private string Describe(FabProblem fault) => $"{raw.Origins.Describe(number)}, column {fault.Column}: {fault.Message}";

    private bool AddMove(Row row)
    {
        double start = RequiredTime(row, "start");
        return AddStay(row, start, times.Read(row, "end", start) ?? double.PositiveInfinity);
    }

    private bool AddStay(Row row, double start, double end)
    {
        row.Require("lot", "product", "step", "tool");
        Stay stay = new()
        {
            Start = start,
            End = end,
            Row = number,
            Lot = raw.Lots.Read(row, "lot"),
            Product = raw.Products.Read(row, "product"),
            Step = raw.Steps.Read(row, "step"),
            Tool = raw.Tools.Read(row, "tool"),
        };
        if (row.Table.Log.HasErrors)
        {
            return false;
        }

        (stay.Recipe, stay.Reticle) = (raw.Recipes.Read(row, "recipe"), raw.Reticles.Read(row, "reticle"));
        CollectionsMarshal.GetValueRefOrAddDefault(raw.Placements,
            (stay.Tool, raw.Places.Read(row, "toolGroup"), raw.Places.Read(row, "area")), out _)++;
        (stay.Wafers, stay.WafersOut) = (Wafers(row, "wafers"), double.IsFinite(end) ? Wafers(row, "wafersOut") : (short)Stay.Unknown);
        (stay.Priority, stay.Due) = (Priority(row), times.Read(row, "due") ?? double.NaN);
        raw.Stays.Add(stay);
        return true;
    }

    private bool AddEvent(Row row)
    {
        row.Require("lot", "event");
        (double time, LotEvent? kind) = (RequiredTime(row, "time"), row.Code("event", MesCodes.Events));
        if (kind == LotEvent.TrackIn)
        {
            return AddStay(row, time, double.PositiveInfinity);
        }

        (int lot, int step) =
            (raw.Lots.Read(row, "lot"), kind == LotEvent.TrackOut && row.Require("step") ? raw.Steps.Read(row, "step") : Stay.Unknown);
        if (row.Table.Log.HasErrors)
        {
            return false;
        }

        raw.Events.Add(new(time, lot, step, number, Wafers(row, row.Has("wafersOut") ? "wafersOut" : "wafers"), kind!.Value));
        raw.RecordsHolds |= kind == LotEvent.Hold;
        return true;
    }

    private bool AddHold(Row row)
    {
        row.Require("lot");
        double start = RequiredTime(row, "start");
        Hold hold = new(raw.Lots.Read(row, "lot"), start, times.Read(row, "end", start) ?? double.PositiveInfinity);
        raw.Holds.AddRange(row.Table.Log.HasErrors ? [] : [(hold, number)]);
        return !row.Table.Log.HasErrors;
    }

    private bool AddState(Row row)
    {
        row.Require("tool", "state");
        (int tool, double start, E10State? state) =
            (raw.Tools.Read(row, "tool"), RequiredTime(row, "start"), row.Code("state", MesCodes.ToolStates));
        if (row.Table.Log.HasErrors)
        {
            return false;
        }

        if (state is E10State.Productive or E10State.Standby)
        {
            (CollectionsMarshal.GetValueRefOrAddDefault(raw.UpTimes, tool, out _) ??= []).Add(start);
        }
        else
        {
            double end = times.Read(row, "end", start) ?? double.PositiveInfinity;
            raw.Outages.Add((new(tool, state!.Value, raw.Reasons.Read(row, "reason"), start, end), number));
        }

        return true;
    }

    private double RequiredTime(Row row, string column)
    {
        double? time = times.Read(row, column);
        if (time is null)
        {
            row.Error(column, "a time is needed here");
        }

        return time ?? 0;
    }

    private static short Wafers(Row row, string column) =>
        (short)(int.TryParse(row[column], out int plain) && plain is >= 0 and <= FabLimits.WafersPerLot
            ? plain
            : row.Integer(column, 0, FabLimits.WafersPerLot) ?? Stay.Unknown);

    /// <summary>Words such as Hot get the numbers that SMT2020 uses. A fab's priorities start at 1, so 0 counts as 1.</summary>
    private int Priority(Row row)
    {
        if (priorities.TryGetValue(row["priority"], out int known))
        {
            return known;
        }

        (int? given, PriorityClass? word) = row.Priority("priority");
        int priority = Math.Clamp(given ?? UsualPriority * (1 + (int)(word ?? PriorityClass.Normal)), 1, FabLimits.HighestPriority);
        if (given is not null && given != priority)
        {
            row.Warn("priority", $"a priority must be from 1 to {FabLimits.HighestPriority:N0}, so {given} is read as {priority}");
        }

        HistoryLimits.Require(priorities.Count, FabLimits.Priorities, "different priorities");
        return row.Table.Log.HasErrors ? priority : priorities[row["priority"]] = priority;
    }
}
