using System.Text;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Live;
using FabSched.Simulation.Tables;
using FabSched.Simulation.WhatIfs;
using static FabSched.Simulation.Tests.WorkedFab;

namespace FabSched.Simulation.Tests.WhatIfs;

/// <summary>The what-ifs of real tools. E has the tools one and two, and only two is qualified for the recipe picky.</summary>
public class ToolChangeTests
{
    private static WorkedFab Pair(string step) => new WorkedFab().Tools("E", 2).Tools("Other")
        .Row("station.txt", "STN=one STNFAM=E").Row("station.txt", "STN=two STNFAM=E").Row("qual.txt", "RECIPE=picky STN=two")
        .Row("reticle.txt", "RETICLE=mask QTY=1").Route("Spare", "E 1 RECIPE=picky RETICLE=mask", "E 1 RECIPE=free", "Other 1")
        .Route("P", $"E 60 {step}").Lot("a", "P").Lot("b", "P");

    [Theory]
    [InlineData("RECIPE=picky", 10, "starts=1", "a two 0-60, b two 60-120")]
    [InlineData("RECIPE=picky", 10, "qualify:picky=one", "a two 0-60, b one 10-70")]
    [InlineData("RECIPE=picky", 10, "qualify:*=*", "a two 0-60, b one 10-70")]
    [InlineData("RECIPE=picky", 10, "disqualify:PICKY=two,qualify:picky=E#1", "a two 0-60, b one 10-70")]
    [InlineData("RECIPE=picky", 10, "tools:E=+1", "a two 0-60, b E#3 10-70")]
    [InlineData("RECIPE=picky", 10, "disqualify:picky=E#3,tools:E=+1", "a two 0-60, b two 60-120")]
    [InlineData("RECIPE=free", 0, "qualify:free=two", "a one 0-60, b two 0-60")]
    [InlineData("RECIPE=free", 0, "disqualify:free=one", "a two 0-60, b two 60-120")]
    [InlineData("RETICLE=mask", 10, "starts=1", "a one 0-60, b two 60-120")]
    [InlineData("RETICLE=mask", 10, "reticles:mask=+1", "a one 0-60, b two 10-70")]
    [InlineData("RETICLE=mask", 10, "reticles:m*=2", "a one 0-60, b two 10-70")]
    [InlineData("", 0, "time:*=0.5", "a one 0-30, b two 0-30")]
    [InlineData("", 0, "down:one=0..1", "a two 0-60, b two 60-120")]
    public void A_change_takes_effect_at_once(string step, double atMinute, string changes, string schedule) =>
        Assert.Equal(schedule, Run(Pair(step), atMinute, changes).Schedule);

    [Theory]
    [InlineData("holds=1", 110)]
    [InlineData("holds=0.5", 60)]
    [InlineData("holds=0", 10)]
    public void A_factor_changes_the_length_of_holds(string changes, int second)
    {
        WorkedFab fab = new WorkedFab().Tools("A").Route("P", "A 10 HOLD=100 HOLDTIME=100 HOLDUNITS=min", "A 5").Lot("a", "P");

        Assert.Equal($"a A#1 0-10, a A#1 {second}-{second + 5}", Run(fab, 0, changes).Schedule);
    }

    [Theory]
    [InlineData(0, "pm:A#2=+0.25", "360 1080 1360")]
    [InlineData(100, "pm:A#2=+0.25", "360 1080 1360")]
    [InlineData(100, "pm:A#2=-0.125,pm:A#2=-0.125", "360 360 1360 1360")]
    [InlineData(100, "pm:A#*=-5", "100 100 1100 1100")]
    public void Only_the_tools_next_maintenance_moves_and_its_calendar_goes_on_from_there(double atMinute, string changes, string starts)
    {
        // The two tools take turns, at 360 and 720, and then every 1,000 minutes.
        WorkedFab fab = new WorkedFab().Tools("A", 2).Route("P", "A 1").Lot("a", "P")
            .Maintenance("A", first: 720, length: 10, every: 1_000);

        TracedRun run = Run(fab, atMinute, changes);

        Assert.Equal(starts, string.Join(' ', run.Outages.Select(outage => outage.StartSeconds / 60).Order()));
    }

    [Theory]
    [InlineData("pm:A#1=0", 4)]
    [InlineData("pm:A#1=+0.125", 7)]
    [InlineData("pm:A#1=-0.09", 2)]
    public void A_maintenance_that_counts_wafers_moves_by_the_planned_wafers(string changes, int lotsBefore)
    {
        // A lot of 25 starts every hour, so an eighth of a day is 75 wafers.
        WorkedFab fab = new WorkedFab().Tools("A").Route("P", "A 10").Lot("a", "P", cells: "REPEAT=60")
            .WaferMaintenance("A", first: 100, length: 5, every: 10_000);

        Assert.Equal(60 * (lotsBefore - 1) + 10, Assert.Single(Run(fab, 30, changes).Outages).StartSeconds / 60, 1e-6);
    }

    [Theory]
    [InlineData("disqualify:picky=two", "no tool is left that may run step 1 of Spare, whose recipe is picky")]
    [InlineData("disqualify:free=*", "no tool is left that may run step 2 of Spare")]
    [InlineData("tools:E=-1", "no tool is left that may run step 1 of Spare")]
    [InlineData("qualify:piky=one", "no recipe 'piky'; did you mean 'picky'?")]
    [InlineData("qualify:picky=twoo", "no tool 'twoo'; did you mean 'two'?")]
    [InlineData("qualify:picky=Other#1", "picky runs in E, and Other#1 is not of that group")]
    [InlineData("qualify:picky=E", "use E#* for all its tools")]
    [InlineData("reticles:mask=-1", "mask must have from 1 to 1,000 copies, not 0")]
    [InlineData("reticles:x*=+1", "no reticle 'x*'")]
    [InlineData("pm:one=+1", "one has no maintenance")]
    [InlineData("holds=20,holds=20", "come to 400")]
    [InlineData("time:*=100,time:E=2", "come to 200")]
    public void A_bad_change_is_refused(string change, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => WhatIf.ParseAll([change], Pair("").Text().Load(), SimulationModel.Testbed)).Message);

    [Theory]
    [InlineData("", "qualify:picky=one", 60, null)]
    [InlineData("", "down:MES-1=2..3", 120, "the outage begins later")]
    [InlineData("'recipes': ['free'],", "qualify:picky=two", 120, null)]
    [InlineData("", "qualify:picky=two", 120, "the tool may run that recipe already")]
    [InlineData("", "disqualify:picky=one", 120, "the tool is not qualified for that recipe now")]
    [InlineData("", "reticles:mask=1", 120, "mask has as many copies as before")]
    [InlineData("", "holds=0.5", 120, "no route has a HOLD")]
    public void A_forecast_names_tools_as_its_state_does(string tools, string change, double lastMinute, string? warning)
    {
        const string Lots = "{ 'id': 'x', 'product': 'P', 'step': 1 }, { 'id': 'y', 'product': 'P', 'step': 1 }";
        string json = $"{{ 'time': '2024-01-02T00:00Z', 'lots': [{Lots}], 'tools': [{{ 'id': 'one', 'group': 'E' }}, " +
            $"{{ {tools} 'id': 'two', 'group': 'E' }}, {{ 'id': 'MES-1', 'group': 'Other' }}] }}";
        LiveState state = LiveState.Parse(Encoding.UTF8.GetBytes(json.Replace('\'', '"')));

        Forecast forecast = Forecaster.Run(
            Pair("RECIPE=picky").Text().Load(), state, Rules.Fifo, new() { Days = 1, Seeds = 2, WhatIf = [change] }, 1, null, Cancellation);

        Assert.Equal(lastMinute, (forecast.WhatIfs[0].Lots.Max(lot => lot.Finish.P50) - forecast.Time)!.Value.TotalMinutes, 0.1);
        string[] idle = [.. forecast.Warnings.Where(each => each.Contains("changes nothing", StringComparison.Ordinal))];
        Assert.Equal(warning is null ? 0 : 1, idle.Length);
        Assert.All(idle, each => Assert.Contains(warning!, each));
    }

    [Fact]
    public void Changes_that_cancel_out_meet_the_same_luck_on_the_foundry()
    {
        string[] nothing = ["holds=2,holds=0.5", "reticles:*=+1,reticles:*=-1", "pm:*=0", "time:*=1", "tools:*=+1,tools:*=-1"];

        Evaluation evaluation = Comparison.Run(
            Fab.Foundry, [Rules.Odd], new() { Warmup = 10, Days = 10, Seeds = 2, WhatIf = nothing }, 1, null, Cancellation);

        Assert.All(evaluation.WhatIfs, whatIf => Assert.Equal(new(0, 0, 0), whatIf.Results[0].FlowCost.Difference));
    }

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    private static TracedRun Run(WorkedFab text, double atMinute, string changes)
    {
        Fab fab = text.Text().Load();
        Snapshot snapshot = Snapshot.WarmUp(fab, SimulationModel.Testbed, atMinute / Day, seed: 0, Cancellation);
        WhatIf whatIf = WhatIf.ParseAll([changes], fab, snapshot.Model)[0];
        ChangedFab changed = new(whatIf, FabTables.Of(fab, snapshot.Model), snapshot.State.Now, snapshot.State.Now);
        return new(changed.Carry(snapshot, seed: 0), Rules.Fifo, seed: 0, days: 1);
    }
}
