using FabSched.History.Reruns;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;
using FabSched.Studies.Reports;

namespace FabSched.Studies.Traces;

/// <summary>Streams what an MES would record of a rollout, as the tables of a history. Times are in UTC, to the second.</summary>
internal sealed class HistoryTrace : Observer, IDisposable
{
    public const string Folder = "history";
    public const string MovesFile = $"{Folder}/moves.csv";
    public const string HoldsFile = $"{Folder}/holds.csv";
    public const string StatesFile = $"{Folder}/states.csv";

    private readonly Floor floor;
    private readonly FabDefinition fab;
    private readonly double begin;
    private readonly double end;
    private readonly Stream[] streams;
    private readonly CsvSheet moves;
    private readonly CsvSheet holds;
    private readonly CsvSheet states;

    /// <summary>By a lot's serial number: how long breakdowns have put off its track-in.</summary>
    private readonly Dictionary<int, double> delays = [];

    /// <summary>Begins a record that lasts for so many days from now.</summary>
    public HistoryTrace(Floor floor, double days, Func<string, Stream> create)
    {
        (this.floor, fab, begin, end) = (floor, floor.Tables.Fab.Definition, floor.Now, floor.Now + days * Duration.Day);
        streams = [.. Files.Select(create)];
        moves = new(
            streams[0], "lot", "product", "step", "toolGroup", "area", "tool", "recipe", "reticle", "start", "end",
            "wafers", "wafersOut", "priority", "due");
        holds = new(streams[1], "lot", "start", "end");
        states = new(streams[2], "tool", "state", "start", "end", "reason");
        foreach (Lot lot in floor.LotsInFab().Where(lot => lot.Phase == LotPhase.OnHold))
        {
            OnHold(lot);
        }
    }

    public static IReadOnlyList<string> Files { get; } = [MovesFile, HoldsFile, StatesFile];

    public override void OnJobEnd(in Lot lot)
    {
        RouteStep step = floor.Tables.Routes.Sources[lot.Step];
        (ToolGroup group, double trackIn) = (fab.ToolGroups[step.ToolGroup], TrackIn(lot));
        delays.Remove(lot.Id);
        if (lot.LeavesTool > begin && trackIn <= end)
        {
            moves.Add(
                floor.NameOf(lot), fab.Products[fab.LotTypes[lot.Type].Product].Name, step.Id, group.Name, group.Area,
                floor.ToolName(lot.Tool), step.Recipe, step.Reticle is { } reticle ? fab.Reticles[reticle].Name : null,
                Time(trackIn), Known(lot.LeavesTool), lot.Wafers, lot.LeavesTool <= end ? lot.Wafers - lot.LostWafers : null,
                lot.Priority, Time(lot.Due));
        }
    }

    public override void OnHold(in Lot lot) => holds.Add(floor.NameOf(lot), Time(lot.Started), Known(lot.Arrival));

    public override void OnOutage(in Outage outage, bool interrupts)
    {
        int tool = floor.Tables.Calendars[outage.Calendar].Tool;
        for (int slot = floor.NextOnTool(tool); interrupts && slot >= 0; slot = floor.NextOnTool(tool, slot))
        {
            ref Lot lot = ref floor.Lots[slot];
            if (TrackIn(lot) > floor.Now)
            {
                delays[lot.Id] = delays.GetValueOrDefault(lot.Id) + (outage.EndSeconds - outage.StartSeconds);
            }
        }
    }

    /// <summary>Writes the stays that are under way, and the state log.</summary>
    public void Close(IEnumerable<Outage> outages)
    {
        foreach (Lot lot in floor.LotsInFab().Where(lot => lot.Phase == LotPhase.InProcess))
        {
            OnJobEnd(lot);
        }

        foreach (Outage outage in outages.Where(outage => outage.StartSeconds <= end).OrderBy(outage => outage.StartSeconds))
        {
            ToolCalendar own = floor.Tables.Calendars[outage.Calendar];
            states.Add(
                floor.ToolName(own.Tool), own.Calendar.Kind == OutageKind.Breakdown ? "unscheduled" : "scheduled",
                Time(outage.StartSeconds), Known(outage.EndSeconds), own.Calendar.Name);
        }
    }

    public void Dispose()
    {
        moves.Dispose();
        holds.Dispose();
        states.Dispose();
        Array.ForEach(streams, stream => stream.Dispose());
    }

    private double TrackIn(in Lot lot) =>
        Math.Min(lot.LeavesTool, TrackIns.Of(floor.Tables, lot) + delays.GetValueOrDefault(lot.Id));

    private DateTime Time(double seconds) => fab.DateOf(Math.Round(seconds));

    private DateTime? Known(double seconds) => seconds <= end ? Time(seconds) : null;
}
