using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Tables;
using FabSched.Studies.Reports;

namespace FabSched.Studies.Traces;

/// <summary>One lot's stay on one tool, by name. Times are seconds since the fab's start.</summary>
internal readonly record struct TracedOperation(
    string Lot, RouteStep Step, string ToolGroup, string Tool, string? Setup, double SetupSeconds, double StartSeconds, double EndSeconds);

/// <summary>Streams a rollout's operations as they end, so that a long trace takes no more memory than a short one.</summary>
internal static class RolloutTrace
{
    public const string CsvFile = "trace.csv";
    public const string TimelineFile = "trace.json";

    /// <summary>Runs a simulator that has been restored, and returns the number of operations.</summary>
    public static long Write(
        Simulator simulator, double days, Stream csv, Stream json, Action<double> daysDone, CancellationToken cancellation)
    {
        using CsvSheet sheet =
            new(csv, "lot", "step", "tool", "setup", "startSeconds", "endSeconds", "setupSeconds", "lotType", "toolGroup");
        using PerfettoTimeline timeline = new(json);
        FabTables tables = simulator.Tables;
        FabDefinition fab = tables.Fab.Definition;
        long count = 0;

        simulator.Trace = raw =>
        {
            LotType type = fab.LotTypes[raw.LotType];
            TracedOperation done = new(
                tables.LotName(raw.Lot, raw.LotType),
                fab.Products[type.Product].Steps[raw.Step],
                fab.ToolGroups[raw.ToolGroup].Name,
                tables.ToolName(raw.Tool),
                raw.Setup,
                Rounded(raw.SetupSeconds),
                Rounded(raw.StartSeconds),
                Rounded(raw.EndSeconds));
            sheet.Add(
                done.Lot, done.Step.Id, done.Tool, done.Setup,
                done.StartSeconds, done.EndSeconds, done.SetupSeconds, type.Name, done.ToolGroup);
            timeline.Add(done);
            count++;
        };
        for (int day = 0; day < days; day++)
        {
            daysDone(day);
            simulator.Run(Math.Min(1, days - day), cancellation);
        }
        simulator.Trace = null;
        return count;

        static double Rounded(double seconds) => Math.Round(seconds, 3);
    }
}
