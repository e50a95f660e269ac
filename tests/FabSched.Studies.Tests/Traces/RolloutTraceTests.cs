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
    private readonly Dictionary<string, MemoryStream> files = [];
    private readonly Row[] rows;
    private readonly Event[] events;

    public RolloutTraceTests()
    {
        simulator = new(snapshot.Fab, snapshot.Model);
        simulator.Restore(snapshot, Rules.Odd, 3);
        RolloutTrace.Write(simulator, Days, name => files[name] = new(), withHistory: false, _ => { }, CancellationToken.None);

        rows = Read<Row>(RolloutTrace.CsvFile);
        events = JsonSerializer.Deserialize<Timeline>(files[RolloutTrace.TimelineFile].ToArray(), JsonSerializerOptions.Web)!.TraceEvents;
    }

    [Fact]
    public void Every_lot_is_listed_once_under_its_name_and_finishes_as_the_result_says()
    {
        LotRow[] lots = Read<LotRow>(RolloutTrace.LotsFile);
        RolloutResult result = simulator.Result();
        double[] cycleDays = [.. lots.Select(lot => (lot.Finish - lot.Release)?.TotalDays).OfType<double>()];

        Assert.Equal((result.CompletedLots, result.FinalWip), (cycleDays.Length, lots.Length - cycleDays.Length));
        Assert.Equal(result.CycleTimeDays!.Value, cycleDays.Average(), 1e-6);
        Assert.Distinct(lots.Select(lot => lot.Lot));
        Assert.Empty(rows.Select(row => row.Lot).Except(lots.Select(lot => lot.Lot)));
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
        Assert.Contains(rows, row => row.Lot.StartsWith("'=1+1_", StringComparison.Ordinal));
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

    private T[] Read<T>(string file)
    {
        CsvConfiguration anyCase = new(CultureInfo.InvariantCulture) { PrepareHeaderForMatch = column => column.Header.ToUpperInvariant() };
        using CsvReader reader = new(new StreamReader(new MemoryStream(files[file].ToArray())), anyCase);
        return [.. reader.GetRecords<T>()];
    }

    private sealed record LotRow(string Lot, DateTimeOffset Release, DateTimeOffset? Finish);

    private sealed record Row(
        string Lot, string Step, string Tool, string Setup, double StartSeconds, double EndSeconds, double SetupSeconds);

    private sealed record Timeline(Event[] TraceEvents);

    private sealed record Event(string Ph, string Name, int Tid, long Ts, long Dur, Dictionary<string, object> Args);
}
