using System.Globalization;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using static FabSched.Simulation.Problems.Spelling;

namespace FabSched.Simulation.Files;

/// <summary>A route as it is read: its steps, with dedications, rework loops and queue-time windows resolved and checked.</summary>
internal sealed class Route
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private readonly Catalog<Place> places;
    private readonly RouteStep[] steps;
    private readonly (Row Row, RouteStep Step)[] batches;

    public Route(string name, List<Row> rows, StepReader reader)
    {
        (Name, Rows) = (name, rows);
        places = new("step", rows[0].Table.File);
        steps = [.. rows.Select(row => reader.Read(row, name, Id(row, "STEP") ?? ""))];
        foreach (var (index, row) in rows.Index().Where(step => step.Item.Has("STEP")))
        {
            places.Add(row, "STEP", steps[index].Id, new(index));
        }

        CheckOrder(rows);
        AddDedications(rows);
        AddRework(rows);
        AddQueueTimes(rows);
        batches = [.. rows.Zip(steps).Where(pair => pair.Second is { BatchMaximumWafers: > 0, BatchCountsLots: false })
            .OrderBy(pair => pair.Second.BatchMaximumWafers)];
        if (steps.All(step => step.ProcessTime.MeanSeconds < 0.001))
        {
            FirstRow.Error("PTIME", $"no step of the route {Quote(name)} takes any time");
        }
    }

    public string Name { get; }

    /// <summary>One for each step.</summary>
    public IReadOnlyList<Row> Rows { get; }

    public Row FirstRow => Rows[0];

    public IReadOnlyList<RouteStep> Steps => steps;

    /// <summary>The batch steps whose limits are in wafers, smallest batch first.</summary>
    public IReadOnlyList<(Row Row, RouteStep Step)> Batches => batches;

    /// <summary>The position of the step that a cell names.</summary>
    public int? Find(Row row, string column) => places.Find(row, column, Id(row, column))?.Index;

    /// <summary>A step's label. Spreadsheets turn 012 into 12 and data frames turn 12 into 12.0, so all three are one label.</summary>
    private static string? Id(Row row, string column)
    {
        string? id = row.Name(column);
        Readings<double> number = NumberText.Parse(id ?? "");
        return (number.Native ?? number.Foreign) is { } value && double.IsInteger(value) ? value.ToString(Invariant) : id;
    }

    /// <summary>
    /// Rows run from top to bottom. If the step numbers disagree with that, we cannot tell which is wrong, so it is an error.
    /// </summary>
    private void CheckOrder(List<Row> rows)
    {
        long?[] numbers = [.. steps.Select(step => long.TryParse(step.Id, Invariant, out long number) ? number : (long?)null)];
        int index = Enumerable.Range(1, steps.Length - 1).FirstOrDefault(i => numbers[i] < numbers[i - 1]);
        if (index > 0)
        {
            rows[index].Error("STEP", $"step {numbers[index]} comes after step {numbers[index - 1]}; sort the rows or renumber them");
        }
    }

    private void AddDedications(List<Row> rows)
    {
        int count = 0;
        foreach (var (index, row) in rows.Index())
        {
            if (!row.IsYes("SVESTN"))
            {
                WarnIfIgnored(row, "FORSTEP", "SVESTN is not 'yes'");
            }
            else if (row.Require("FORSTEP") && Later(row, "FORSTEP", index) is { } target)
            {
                if (steps[target].ToolGroup != steps[index].ToolGroup && Math.Min(steps[target].ToolGroup, steps[index].ToolGroup) >= 0)
                {
                    row.Error("FORSTEP", $"step {steps[target].Id} runs in {rows[target]["STNFAM"]}, not in {row["STNFAM"]}");
                }

                row.Limit(++count, FabLimits.DedicationsPerRoute, "dedications in one route");
                steps[index] = steps[index] with { DedicatesStep = target };
            }
        }
    }

    private void AddRework(List<Row> rows)
    {
        int lastSureToTakeTime = -1;
        foreach (var (index, row) in rows.Index())
        {
            bool takesTime = steps[index].ProcessTime.MeanSeconds >= FabLimits.ShortestPeriodSeconds;
            lastSureToTakeTime = takesTime && steps[index].Chance == 1 ? index : lastSureToTakeTime;
            row.WarnUnless("RWKTYPE", "the whole lot is reworked", "lot");
            if (row.Chance("REWORK") is not (> 0 and var chance))
            {
                WarnIfIgnored(row, "RWKSTEP", row.Has("REWORK") ? null : "REWORK is blank");
            }
            else if (row.Require("RWKSTEP") && Find(row, "RWKSTEP") is { } target)
            {
                if (target > index)
                {
                    row.Error("RWKSTEP", $"rework must go back to this step or an earlier one, and step {steps[target].Id} is later");
                }
                else if (!takesTime && lastSureToTakeTime < target)
                {
                    row.Error("REWORK", "a rework loop must take at least a second, or it could go round while the clock stands still");
                }
                else if (chance == 1)
                {
                    row.Warn("REWORK", "with 100% rework, no lot that this step processes gets past it in the testbed model");
                }

                steps[index] = steps[index] with { ReworkChance = chance, ReworkStep = target };
            }
        }
    }

    private void AddQueueTimes(List<Row> rows)
    {
        int openUntil = -1;
        foreach (var (index, row) in rows.Index().Where(step => step.Item.Has("STEP_CQT") || step.Item.Has("CQT")))
        {
            row.Require("STEP_CQT", "CQT");
            double? seconds = row.Seconds("CQT", "CQTUNITS", usualUnitSeconds: Duration.Hour);
            if (Later(row, "STEP_CQT", index) is { } target)
            {
                if (index < openUntil)
                {
                    row.Warn("STEP_CQT", "a lot holds one queue-time window at a time, so this one replaces the one that is still open");
                }

                openUntil = target;
                steps[index] = steps[index] with { QueueTimeStep = target, QueueTimeSeconds = seconds ?? 0 };
            }
        }
    }

    private int? Later(Row row, string column, int index)
    {
        int? target = Find(row, column);
        if (target <= index)
        {
            row.Error(column, $"step {row[column]} must come later in the route than this one");
            return null;
        }

        return target;
    }

    private static void WarnIfIgnored(Row row, string column, string? reason)
    {
        if (reason is not null && row.Has(column))
        {
            row.Warn(column, $"it is ignored, since {reason}");
        }
    }

    private sealed record Place(int Index);
}
