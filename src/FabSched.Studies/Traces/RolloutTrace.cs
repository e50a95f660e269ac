using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Mechanics;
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
    public const string LotsFile = "lots.csv";
    public const string OutagesFile = "outages.csv";

    public static IReadOnlyList<string> Files { get; } = [CsvFile, TimelineFile, LotsFile, OutagesFile];

    /// <summary>Runs a restored simulator into a stream for each of <see cref="Files"/>, and returns the number of operations.</summary>
    public static long Write(
        Simulator simulator, double days, Func<string, Stream> create, Action<double> daysDone, CancellationToken cancellation)
    {
        using Stream csv = create(CsvFile), json = create(TimelineFile), lotRows = create(LotsFile), outageRows = create(OutagesFile);
        using TracedLots lots = new(simulator, lotRows);
        using CsvSheet sheet =
            new(csv, "lot", "step", "tool", "setup", "startSeconds", "endSeconds", "setupSeconds", "lotType", "toolGroup");
        using PerfettoTimeline timeline = new(json);
        FabTables tables = simulator.Tables;
        FabDefinition fab = tables.Fab.Definition;
        OutageLog outages = simulator.Engine.Outages.Log = new(simulator.Engine.Floor);
        long count = 0;

        simulator.Trace = raw =>
        {
            LotType type = fab.LotTypes[raw.LotType];
            TracedOperation done = new(
                lots.NameOf(raw.Lot),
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
        (simulator.Trace, simulator.Engine.Outages.Log) = (null, null);
        TracedOutages.Write(tables, outages.Outages, outageRows);
        return count;

        static double Rounded(double seconds) => Math.Round(seconds, 3);
    }
}
