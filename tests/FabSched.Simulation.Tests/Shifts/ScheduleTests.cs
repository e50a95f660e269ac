using FabSched.Simulation.Fabs;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Live;
using FabSched.Simulation.Shifts;
using FabSched.Simulation.Tests.Engine;
using FabSched.Simulation.Tests.Judging;
using FabSched.Simulation.Tests.Reference;
using static FabSched.Simulation.Tests.Shifts.WorkedShift;
using Worked = FabSched.Simulation.Tests.Forecasts.WorkedForecast;

namespace FabSched.Simulation.Tests.Shifts;

public class ScheduleTests
{
    [Fact]
    public void A_schedule_has_running_jobs_setups_and_batches_at_their_mean_times_and_no_new_breakdown()
    {
        WorkedFab fab = new WorkedFab().Tools("A").Tools("B").Breakdown("B", first: 5, length: 50, upFor: 100)
            .Route("p", "A 60 PDIST=uniform PTIME2=20", "B 100 PDIST=exponential SETUP=x STIME=15 PTPER=per_batch BATCHMN=50 BATCHMX=50")
            .Route("q", "B 10 SETUP=y STIME=5")
            .Lot("first", "p");
        string running =
            Worked.Lot("L1", 1, $"'state': 'processing', 'tool': 'A1', 'startedAt': {Worked.At(-20)}, 'due': {Worked.At(900)},");

        ShiftPlan plan = Plan(fab, [running, Lot("L2", 1)], [Tool("A1", "busy"), Tool("B1", more: "'setup': 'y',")]);

        Assert.Equal(["A1 L1 -20 40", "A1 L2 40 100", "B1 L1+L2 100 215"], plan.Schedule.Select(Describe));
        Assert.Equal([true, false, false], plan.Schedule.Select(job => job.IsRunning));
        Assert.Equal(("x", 115), (plan.Schedule[2].Setup, Worked.Minutes(plan.Schedule[2].SetupEnd)));
        Assert.Empty(plan.Downtime);
    }

    [Fact]
    public void A_schedule_is_trusted_until_its_starts_stop_holding()
    {
        WorkedFab Fab(string time) =>
            new WorkedFab().Tools("A").Tools("B").Route("p", "A 60", "A 60", $"A 300 {time}", "B 10").Lot("first", "p");
        ShiftPlan Under(string time) => Plan(Fab(time), [Lot("L1", 1)], [Tool("A1"), Tool("B1")], new() { Seeds = 40 });

        (ShiftPlan steady, ShiftPlan random) = (Under(""), Under("PDIST=exponential"));

        Assert.Equal((720, 180), (Worked.Minutes(steady.Trust.Until), Worked.Minutes(random.Trust.Until)));
        Assert.Equal([1, 1, 1], random.Schedule.Take(3).Select(job => job.Probability));
        Assert.InRange(random.Schedule[3].Probability, 0, 0.25);
    }

    [Theory]
    [InlineData(false, 360, "When due")]
    [InlineData(true, 0, "Pull in by 6 hours")]
    public void A_maintenance_has_its_due_time_beside_its_start(bool isTimed, double start, string advice)
    {
        WorkedFab fab = Worked.Line().Maintenance("A", first: 0, length: 45, every: 10 * WorkedFab.Day, "WINDOW=0.1");
        string tool = Tool("A1", more: $"'maintenance': [{{ 'calendar': 'calendar', 'due': {Worked.At(360)} }}],");
        Dispatcher rule = isTimed ? Judges.Fifo(maintain: Judges.Always) : Rules.Fifo;

        ShiftPlan plan = Plan(fab, [Lot("L1", 2)], [tool], rule: rule);

        PlannedMaintenance own = Assert.Single(plan.Maintenance);
        Assert.Equal(("A1", 360, start, advice), (own.Tool, Worked.Minutes(own.Due), Worked.Minutes(own.Start), own.Advice));
        Assert.Equal(start + 45, Worked.Minutes(Assert.Single(plan.Downtime).End));
        Assert.Equal(isTimed, plan.Actions.Any(action => action.Kind == "maintenance"));
    }

    [Fact]
    public void A_maintenance_that_is_put_off_is_followed_past_the_shift()
    {
        WorkedFab fab = Worked.Line().Maintenance("A", first: 0, length: 45, every: 10 * WorkedFab.Day, "WINDOW=0.1");
        string tool = Tool("A1", more: $"'maintenance': [{{ 'calendar': 'calendar', 'due': {Worked.At(360)} }}],");

        ShiftPlan plan = Plan(fab, [Lot("L1", 2)], [tool], rule: Judges.Fifo(maintain: Judges.Never));

        PlannedMaintenance own = Assert.Single(plan.Maintenance);
        Assert.Equal((360 + WorkedFab.Day, "Put off by 24 hours"), (Worked.Minutes(own.Start), own.Advice));
    }

    [Fact]
    public void A_count_of_wafers_falls_due_with_the_job_that_completes_it_and_an_unknown_count_is_left_out()
    {
        WorkedFab fab = Worked.Line().WaferMaintenance("A", first: 50, length: 45, every: 75);
        string[] lots = [Lot("L1", 1), Lot("L2", 1), Lot("L3", 1)];

        ShiftPlan known = Plan(fab, lots, [Tool("A1", more: "'maintenance': [{ 'calendar': 'calendar', 'wafersLeft': 40 }],")]);
        ShiftPlan unknown = Plan(fab, lots, [Tool("A1")]);

        Assert.Equal([(60, 120)], known.Maintenance.Select(own => (Worked.Minutes(own.Due)!.Value, Worked.Minutes(own.Start)!.Value)));
        Assert.Empty(unknown.Maintenance);
        Assert.Contains(unknown.Assumptions, each => each.StartsWith("The schedule leaves out maintenance", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("testbed")]
    [InlineData("paper")]
    public void The_invariants_hold_in_the_schedule_of_a_random_state_of_a_random_fab(string name)
    {
        int jobs = 0;
        Assert.All(Enumerable.Range(0, 32), seed =>
        {
            SimulationModel model = SimulationModel.Named(name) with { MaintenanceWindow = name == "paper" ? 0 : seed % 7 / 12.0 };
            Fab fab = new RandomFab(seed).Fab;
            Snapshot start = Snapshot.WarmUp(fab, model, 0, seed, TestContext.Current.CancellationToken);
            Simulator rollout = new TracedRun(start, Rules.Cr, seed, days: 0.25 + seed % 5 / 8.0).Simulator;
            Dispatcher rule = Rules.All[seed % Rules.All.Count].WithMaintenanceTiming();
            jobs += AssertSound(fab, new RandomState(rollout, seed).Draw(), seed % 3 == 0 ? rule.WithWaiting() : rule, model);
        });
        Assert.True(jobs > 300, $"Only {jobs} jobs were checked.");
    }

    [Fact]
    public void They_hold_on_the_bundled_fabs()
    {
        Assert.InRange(AssertSound(Fab.Demo, StateOf(Fab.Demo, 9.3), Rules.Own, SimulationModel.Testbed), 100, 10_000);
        Assert.InRange(AssertSound(Fab.Foundry, StateOf(Fab.Foundry, 9.3), Rules.Odd, SimulationModel.Testbed), 100, 10_000);
    }

    private static string Describe(ScheduledJob job) =>
        $"{job.Tool} {string.Join('+', job.Lots)} {Worked.Minutes(job.Start)} {Worked.Minutes(job.End)}";

    /// <summary>Makes the schedule's run again under the checker, and then checks the written schedule. Returns its planned jobs.</summary>
    private static int AssertSound(Fab fab, StateDocument state, Dispatcher dispatcher, SimulationModel model)
    {
        ShiftPlan plan = Plan(fab, state, dispatcher, new() { Seeds = 2, Remedies = 1 });
        ForecastStart start = ForecastStart.Of(fab, model, state);
        Simulator simulator = new(start.Tables.Fab, model);
        ScheduleRun run = new(simulator, start, dispatcher);
        simulator.Engine.Floor.Observer = new Invariants(simulator.Engine.Floor);
        run.Begin();
        simulator.Engine.RunUntil(start.NowSeconds + 12 * Duration.Hour);

        ScheduledJob[] planned = [.. plan.Schedule.Where(job => !job.IsRunning)];
        bool hasDelays = fab.Definition.ToolGroups.Any(group => group.IsDelay);
        Assert.InRange(planned.Length, hasDelays ? 0 : simulator.Decisions, simulator.Decisions);
        Assert.All(planned, job => Assert.True(job.Start >= plan.Time && job.Start <= plan.End && job.End >= job.Start));
        foreach (var own in plan.Schedule.SelectMany(job => job.Lots, (job, lot) => (job, lot)).GroupBy(each => each.lot, each => each.job))
        {
            Assert.All(own.Zip(own.Skip(1)), pair => Assert.True(pair.First.End <= pair.Second.Start, $"{own.Key} is on two tools."));
        }

        // The paper's model books an outage of an idle tool, and lets the tool work on.
        Assert.DoesNotContain(planned, job => !model.IgnoresIdleOutages
            && plan.Downtime.Any(gap => gap.Tool == job.Tool && job.Start > gap.Start && job.Start < gap.End));
        return planned.Length;
    }
}
