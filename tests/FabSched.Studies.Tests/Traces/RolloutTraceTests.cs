using System.Globalization;
using System.Text.Json;
using CsvHelper;
using CsvHelper.Configuration;
using FabSched.Simulation;
using FabSched.Studies.Traces;

namespace FabSched.Studies.Tests.Traces;

public class RolloutTraceTests
{
    private const double Days = 5.5;

    private readonly Snapshot snapshot = Snapshot.WarmUp(AwkwardNames.Load(), SimulationModel.Testbed, 20, 0);
    private readonly Simulator simulator;
    private readonly Row[] rows;
    private readonly Event[] events;

    public RolloutTraceTests()
    {
        simulator = new(snapshot.Fab, snapshot.Model);
        simulator.Restore(snapshot, Rules.Odd, 3);
        using MemoryStream csv = new(), json = new();
        RolloutTrace.Write(simulator, Days, csv, json, _ => { }, CancellationToken.None);

        csv.Position = 0;
        CsvConfiguration anyCase = new(CultureInfo.InvariantCulture) { PrepareHeaderForMatch = column => column.Header.ToUpperInvariant() };
        using CsvReader reader = new(new StreamReader(csv), anyCase);
        rows = [.. reader.GetRecords<Row>()];
        events = JsonSerializer.Deserialize<Timeline>(json.ToArray(), JsonSerializerOptions.Web)!.TraceEvents;
    }

    [Fact]
    public void Tracing_does_not_change_the_rollout()
    {
        double traced = simulator.Result().FlowCost;
        simulator.Restore(snapshot, Rules.Odd, 3);
        simulator.Run(Days, TestContext.Current.CancellationToken);

        Assert.Equal(simulator.Result().FlowCost, traced);
    }

    [Fact]
    public void A_lot_is_on_one_tool_at_a_time_and_its_name_stays_text()
    {
        Assert.All(
            rows.GroupBy(row => row.Lot),
            lot => Assert.All(lot.Zip(lot.Skip(1)), pair => Assert.True(pair.First.EndSeconds <= pair.Second.StartSeconds)));
        Assert.Contains(rows, row => row.Lot.StartsWith("'=1+1#", StringComparison.Ordinal));
        Assert.Contains(rows, row => row.Setup != "" && row.SetupSeconds > 0);
    }

    [Fact]
    public void The_timeline_has_every_row_on_a_named_lane_where_nothing_overlaps()
    {
        Event[] slices = [.. events.Where(entry => entry.Ph == "X")];
        Dictionary<int, string> lanes = events.Where(entry => entry.Name == "thread_name")
            .ToDictionary(entry => entry.Tid, entry => $"{entry.Args["name"]}");

        Assert.Equal(rows.Select(row => row.Tool), slices.Select(slice => lanes[slice.Tid].Split(" (")[0]));
        Assert.Equal(rows.Select(row => row.EndSeconds), slices.Select(slice => (slice.Ts + slice.Dur) / 1e6));
        Assert.Contains(lanes.Values, name => name.EndsWith("(2)", StringComparison.Ordinal));
        Assert.All(
            slices.GroupBy(slice => slice.Tid).SelectMany(lane => lane.Zip(lane.Skip(1))),
            pair => Assert.True(pair.First.Ts + pair.First.Dur <= pair.Second.Ts));
    }

    private sealed record Row(
        string Lot, string Step, string Tool, string Setup, double StartSeconds, double EndSeconds, double SetupSeconds);

    private sealed record Timeline(Event[] TraceEvents);

    private sealed record Event(string Ph, string Name, int Tid, long Ts, long Dur, Dictionary<string, object> Args);
}
