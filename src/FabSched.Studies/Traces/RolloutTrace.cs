using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.State;
using FabSched.Studies.Reports;

namespace FabSched.Studies.Traces;

/// <summary>One lot's stay on one tool, by name. Times are seconds since the fab's start.</summary>
internal readonly record struct TracedOperation(
    string Lot, RouteStep Step, string ToolGroup, string Tool, string? Setup, double SetupSeconds, double StartSeconds, double EndSeconds);

/// <summary>Streams a rollout's operations and lots as they end, so that a long trace takes no more memory than a short one.</summary>
internal sealed class RolloutTrace(Floor floor, CsvSheet operations, CsvSheet lots, PerfettoTimeline timeline, HistoryTrace? history)
    : OutageLog(floor)
{
    public const string CsvFile = "trace.csv";
    public const string TimelineFile = "trace.json";
    public const string LotsFile = "lots.csv";
    public const string OutagesFile = "outages.csv";

    private readonly Floor floor = floor;
    private readonly FabDefinition fab = floor.Tables.Fab.Definition;
    private long count;

    public static IReadOnlyList<string> Files { get; } = [CsvFile, TimelineFile, LotsFile, OutagesFile];

    /// <summary>
    /// Runs a restored simulator into a stream for each of <see cref="Files"/>, and on request for those of a
    /// <see cref="HistoryTrace"/>. Returns the number of operations.
    /// </summary>
    public static long Write(
        Simulator simulator, double days, Func<string, Stream> create, bool withHistory, Action<double> daysDone,
        CancellationToken cancellation)
    {
        using Stream csv = create(CsvFile), json = create(TimelineFile), lotRows = create(LotsFile), outageRows = create(OutagesFile);
        using CsvSheet lots = new(lotRows, "lot", "lotType", "release", "due", "finish");
        using CsvSheet operations =
            new(csv, "lot", "step", "tool", "setup", "startSeconds", "endSeconds", "setupSeconds", "lotType", "toolGroup");
        using PerfettoTimeline timeline = new(json);
        using HistoryTrace? history = withHistory ? new(simulator.Engine.Floor, days, create) : null;
        RolloutTrace trace = new(simulator.Engine.Floor, operations, lots, timeline, history);
        using Observation watch = trace.floor.Observe(trace);
        for (int day = 0; day < days; day++)
        {
            daysDone(day);
            simulator.Run(Math.Min(1, days - day), cancellation);
        }

        foreach (Lot lot in trace.floor.LotsInFab().OrderBy(lot => lot.Id))
        {
            trace.Write(lot, finish: null);
        }

        TracedOutages.Write(simulator.Tables, trace.Outages, outageRows);
        history?.Close(trace.Outages);
        return trace.count;
    }

    public override void OnJobEnd(in Lot lot)
    {
        (Operation raw, LotType type) = (Operation.Of(floor.Tables, lot), fab.LotTypes[lot.Type]);
        TracedOperation done = new(
            floor.NameOf(lot), fab.Products[type.Product].Steps[raw.Step], fab.ToolGroups[raw.ToolGroup].Name, floor.ToolName(raw.Tool),
            raw.Setup, Rounded(raw.SetupSeconds), Rounded(raw.StartSeconds), Rounded(raw.EndSeconds));
        operations.Add(
            done.Lot, done.Step.Id, done.Tool, done.Setup, done.StartSeconds, done.EndSeconds, done.SetupSeconds,
            type.Name, done.ToolGroup);
        timeline.Add(done);
        history?.OnJobEnd(lot);
        count++;
    }

    public override void OnHold(in Lot lot) => history?.OnHold(lot);

    public override void OnOutage(in Outage outage, bool interrupts)
    {
        base.OnOutage(outage, interrupts);
        history?.OnOutage(outage, interrupts);
    }

    public override void OnFinish(in Lot lot) => Write(lot, Time(floor.Now));

    private static double Rounded(double seconds) => Math.Round(seconds, 3);

    private void Write(in Lot lot, DateTime? finish) =>
        lots.Add(floor.NameOf(lot), fab.LotTypes[lot.Type].Name, Time(lot.Release), Time(lot.Due), finish);

    private DateTime Time(double seconds) => fab.DateOf(Rounded(seconds));
}
