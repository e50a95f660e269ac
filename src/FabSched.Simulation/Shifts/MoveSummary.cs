using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Shifts;

/// <summary>The moves of each area and the outlook of each tool group, across the futures of one scenario.</summary>
internal sealed class MoveSummary(ShiftFrame frame, IReadOnlyList<ShiftFuture> futures)
{
    public const string RunsDry = "runsDry", PilesUp = "pilesUp";

    /// <summary>A group with a lower load is never reported as running dry, because it can catch up later.</summary>
    private const double BusyLoad = 0.75;

    /// <summary>A busy group runs dry if its share of time without lots exceeds its planned idle share by this much.</summary>
    private const double DryShare = 0.2;

    /// <summary>A queue piles up if it grows by this much work for each tool, and by this many lots.</summary>
    private const double PileSeconds = 2 * Duration.Hour, PileLots = 5;

    private readonly FabTables tables = frame.Start.Tables;

    /// <summary>The tool groups to report, with the bottlenecks first.</summary>
    private readonly int[] groups =
    [
        .. Enumerable.Range(0, frame.Fab.ToolGroups.Count).Where(group => !frame.Fab.ToolGroups[group].IsDelay)
            .OrderByDescending(group => frame.Start.Tables.Plan.Loads[group].LoadPercent),
    ];

    public IEnumerable<string> Areas => groups.Select(group => frame.Fab.ToolGroups[group].Area).Distinct();

    /// <summary>The moves in each future, of one area. With no area, those of the whole fab.</summary>
    public IEnumerable<int> MovesOf(string? area = null)
    {
        int[] own = [.. groups.Where(group => area is null || frame.Fab.ToolGroups[group].Area == area)];
        return futures.Select(future => own.Sum(group => future.Moves[group]));
    }

    public Quantiles<double> RangeOf(string? area = null) => ShiftFrame.WholeRange(MovesOf(area));

    public GroupOutlook[] Groups()
    {
        Dictionary<int, int> queues = frame.Start.Lots.Where(lot => lot.Activity == LotActivity.Waiting)
            .CountBy(lot => frame.Fab.Products[lot.Product].Steps[lot.Step].ToolGroup).ToDictionary();
        return [.. groups.Select(group => Outlook(group, queues.GetValueOrDefault(group)))];
    }

    private GroupOutlook Outlook(int group, int queue)
    {
        double load = tables.Plan.Groups[group].Load;
        ShiftFuture[] dry = [.. futures.Where(future => load >= BusyLoad && future.Starved[group] >= 1 - load + DryShare)];
        int piles = futures.Count(future => future.QueueGrowth[group] >= PileSeconds && future.Queue[group] >= queue + PileLots);
        bool runsDry = 2 * dry.Length > futures.Count;
        return new()
        {
            Name = frame.Fab.ToolGroups[group].Name,
            Area = frame.Fab.ToolGroups[group].Area,
            Tools = [.. Enumerable.Range(tables.Groups[group].FirstTool, tables.Groups[group].Tools).Select(frame.ToolName)],
            LoadPercent = Math.Round(tables.Plan.Loads[group].LoadPercent, 1),
            Moves = ShiftFrame.WholeRange(futures.Select(future => future.Moves[group])),
            QueueNow = queue,
            QueueAtEnd = ShiftFrame.WholeRange(futures.Select(future => future.Queue[group])),
            StarvedPercent = Math.Round(100 * futures.Average(future => (double)future.Starved[group]), 1),
            DryProbability = Math.Round((double)dry.Length / futures.Count, 4),
            DryFrom = runsDry ? frame.At(ShiftFrame.Median(dry.Select(future => (double)future.StarvedFrom[group]))) : null,
            PileUpProbability = Math.Round((double)piles / futures.Count, 4),
            Outlook = 2 * piles > futures.Count ? PilesUp : runsDry ? RunsDry : null,
        };
    }
}
