using System.Text.Json;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Judging;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;
using FabSched.Simulation.Tests.Judging;

namespace FabSched.Simulation.Tests.Engine;

/// <summary>What must hold in any fab. A failure names the seed that replays it.</summary>
public class RandomFabTests
{
    private const int Fabs = 300;

    /// <summary>The trace gives setup times in single precision.</summary>
    private const double RoundingSeconds = 1e-3;

    private static readonly Lazy<RandomFab[]> Samples = new(() => [.. Enumerable.Range(0, Fabs).Select(seed => new RandomFab(seed))]);
    private static readonly Dispatcher[] Dispatchers =
    [
        .. Rules.All, Rules.Own, Rules.Custom("indifferent", _ => 0), Rules.Odd.WithMaintenanceTiming(),
        .. ((Judge[])[Judges.Always, Judges.Never, new LinearJudge([-0.5f, 1, -1, -1, 1, 0, 1, 0, 0, -2, -0.2f, 1, 0, -0.5f])])
            .Select(judge => Rules.Cr.With("judged", judge, judge)),
        Rules.Custom("short", lot => lot.StepSeconds).With("patient", Judges.Always, BuiltInJudges.Maintain),
        Rules.Own.With("sparing", new LinearJudge([1, 0, -2]), null),
        Rules.Find("odd+qt+gate+tool+wait")!,
        Rules.Custom("long", lot => -lot.StepSeconds).WithWindowsFirst().With("contrary", new(_ => Judges.Always)),
    ];

    public static TheoryData<string> Models => ["testbed", "paper"];

    [Theory]
    [MemberData(nameof(Models))]
    public void No_lot_is_lost(string model) => ForEachFab(model, (sample, start, dispatcher, seed) =>
    {
        TracedRun run = new(start, dispatcher, seed, days: 6);
        Assert.Equal(sample.Lots, run.Result.CompletedLots + Scrapped() + run.Result.FinalWip);

        run.Simulator.Run(400);
        Assert.Equal(sample.Lots, run.Result.CompletedLots + Scrapped() + run.Result.FinalWip);
        Assert.True(run.Result.FinalWip == 0 || (sample.BatchesWaitForPartners && model == "testbed"), "Lots are stuck.");
        Assert.All(run.Operations.GroupBy(operation => operation.Lot), lot => AssertFollowsItsRoute(sample.Fab.Definition, [.. lot]));

        long Scrapped() => run.Simulator.Engine.Ledger.Scrapped.Sum(type => (long)type.Lots);
    });

    [Theory]
    [MemberData(nameof(Models))]
    public void No_tool_is_double_booked(string model) => ForEachFab(model, (sample, start, dispatcher, seed) =>
    {
        FabDefinition fab = sample.Fab.Definition;
        TracedRun run = new(start, dispatcher, seed, days: 10);

        // A normal time may be zero. Such a job books nothing, and shares its start with the next.
        foreach (var tool in run.Operations.Where(job => job.EndSeconds > job.StartSeconds).GroupBy(operation => operation.Tool))
        {
            double freeAt = 0;
            foreach (var job in tool.GroupBy(operation => operation.StartSeconds).OrderBy(job => job.Key))
            {
                Operation first = job.First();
                RouteStep step = Route(fab, first)[first.Step];
                int wafers = job.Sum(operation => Route(fab, operation).Any(own => own.WaferLossChance > 0) ? 1 : Wafers(fab, operation));
                double speed = job.Max(lot => run.Simulator.Tables.Recipes.Speed(
                    run.Simulator.Tables.Routes.FirstStep[fab.LotTypes[lot.LotType].Product] + lot.Step, tool.Key));
                Assert.True(job.Key >= freeAt - RoundingSeconds, $"{first} starts before {freeAt}.");
                Assert.True(
                    job.Count() == 1 || wafers <= job.Max(lot => Route(fab, lot)[lot.Step].BatchMaximumWafers),
                    $"{first} is overfull.");
                Assert.All(job, lot => Assert.Equal(first.EndSeconds, lot.EndSeconds));
                freeAt = fab.ToolGroups[step.ToolGroup].Cascading
                    ? job.Key + first.SetupSeconds + (step.LotIntervalSeconds + wafers * step.WaferIntervalSeconds) / speed
                    : first.EndSeconds;
            }
        }
    });

    [Theory]
    [MemberData(nameof(Models))]
    public void A_restored_snapshot_goes_on_exactly_as_the_original(string model) => ForEachFab(model, (sample, start, dispatcher, seed) =>
    {
        TracedRun original = new(start, dispatcher, seed, days: seed % 20 / 8.0);
        Snapshot taken = original.Simulator.TakeSnapshot();
        using MemoryStream stored = new();
        taken.Save(stored);
        stored.Position = 0;
        original.Operations.Clear();
        original.Simulator.Run(5);
        Operation[] expected = [.. original.Operations];

        TracedRun restored = new(taken, dispatcher, seed, days: 5);
        TracedRun loaded = new(Snapshot.Load(stored, sample.Fab), dispatcher, seed, days: 5);
        original.Operations.Clear();
        original.Simulator.Restore(taken, dispatcher, seed);
        original.Simulator.Run(5);

        Assert.All([restored.Operations, loaded.Operations, original.Operations], operations => Assert.Equal(expected, operations));
        Assert.All(
            [loaded, original],
            run => Assert.Equal(JsonSerializer.Serialize(restored.Result), JsonSerializer.Serialize(run.Result)));
    });

    [Theory]
    [MemberData(nameof(Models))]
    public void Shortcuts_change_no_decision(string model) => ForEachFab(model, (_, start, dispatcher, seed) =>
        Assert.Equal(
            new TracedRun(start, dispatcher, seed, 10, shortcuts: false).Operations,
            new TracedRun(start, dispatcher, seed, 10).Operations));

    [Fact]
    public void Each_maintenance_is_done_once_and_inside_its_window() => ForEachFab("testbed", (_, start, dispatcher, seed) =>
    {
        TracedRun run = new(start, dispatcher, seed, days: 10);
        foreach (var outages in run.Outages.GroupBy(outage => outage.Calendar))
        {
            ToolCalendar own = run.Simulator.Tables.Calendars[outages.Key];
            Assert.Equal(Enumerable.Range(1, outages.Count()), outages.Select(outage => outage.Number));
            foreach (Outage outage in outages.Where(_ => own.Calendar.Kind != OutageKind.Breakdown))
            {
                Operation[] jobs = [.. run.Operations.Where(job => job.Tool == own.Tool)];
                Assert.DoesNotContain(jobs, job => job.StartSeconds > outage.CalledSeconds && job.StartSeconds < outage.EndSeconds - 1);
                Assert.InRange(outage.Late, -own.Leeway - 1e-6, own.Leeway + (own.CountsWafers ? 100 : 1e-6));
                double due = own.Share * own.Calendar.First.MeanSeconds + (outage.Number - 1) * own.Calendar.Period.MeanSeconds;
                Assert.True(own.CountsWafers || Math.Abs(outage.CalledSeconds - outage.Late - due) < 1e-3, $"{outage} was due at {due}.");
            }
        }
    });

    [Fact]
    public void The_running_counts_are_those_of_a_restored_snapshot() => ForEachFab("testbed", (_, start, dispatcher, seed) =>
    {
        Simulator ran = new TracedRun(start, dispatcher, seed, days: 0).Simulator;
        InboundWork inbound = ran.Engine.Floor.CountInbound();
        ran.Run(1.01);
        Floor kept = ran.Engine.Floor, counted = new TracedRun(ran.TakeSnapshot(), dispatcher, seed, days: 0).Simulator.Engine.Floor;
        Assert.Equal(counted.CountInbound().Seconds, inbound.Seconds);
        Assert.Equal(counted.Groups.Select(group => group.ToolsInOutage), kept.Groups.Select(group => group.ToolsInOutage));
    });

    /// <summary>The lot is in one place at a time, and skips or repeats a step only where its route allows that.</summary>
    private static void AssertFollowsItsRoute(FabDefinition fab, Operation[] operations)
    {
        IReadOnlyList<RouteStep> route = Route(fab, operations[0]);
        Assert.All(operations, operation => Assert.Equal(route[operation.Step].ToolGroup, operation.ToolGroup));
        foreach (var (before, after) in operations.Zip(operations.Skip(1)))
        {
            bool mayGoBack = route.Skip(before.Step).Any(step => step.ReworkStep <= after.Step);
            Assert.False(before.IsLast);
            Assert.InRange(before.EndSeconds, before.StartSeconds, before.ArrivalSeconds + RoundingSeconds);
            Assert.True(after.StartSeconds >= before.ArrivalSeconds, $"{after} starts before the lot is there.");
            Assert.True(after.Step > before.Step || mayGoBack, $"{after} goes back without rework.");
            Assert.All(route.Take((before.Step + 1)..after.Step), skipped => Assert.True(skipped.Chance < 1, $"{after} skips a step."));
        }
    }

    private static IReadOnlyList<RouteStep> Route(FabDefinition fab, Operation operation) =>
        fab.Products[fab.LotTypes[operation.LotType].Product].Steps;

    private static int Wafers(FabDefinition fab, Operation operation) => operation.Lot < fab.InitialLots.Count
        ? fab.InitialLots[operation.Lot].Wafers
        : fab.Orders.Single(order => order.LotType == operation.LotType).Wafers;

    private static void ForEachFab(string model, Action<RandomFab, Snapshot, Dispatcher, int> check)
    {
        foreach (var (seed, sample) in Samples.Value.Index())
        {
            try
            {
                SimulationModel options = SimulationModel.Named(model) with
                {
                    QueueTimeFirst = seed % 4 == 0,
                    MaintenanceWindow = model == "paper" ? 0 : seed % 7 / 12.0,
                };
                check(sample, Snapshot.WarmUp(sample.Fab, options, 0, seed), Dispatchers[seed % Dispatchers.Length], seed);
            }
            catch (Exception failure)
            {
                Assert.Fail($"Random fab {seed}: {failure}");
            }
        }
    }
}
