using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Tables;
using FabSched.Simulation.WhatIfs;
using static FabSched.Simulation.Tests.WorkedFab;

namespace FabSched.Simulation.Tests.WhatIfs;

public class WhatIfTests
{
    private static readonly EvaluationSettings Short = new() { Warmup = 20, Days = 10, Seeds = 2 };

    [Theory]
    [InlineData(0, 0, "testbed")]
    [InlineData(20, 3, "testbed")]
    [InlineData(20, 0, "paper")]
    public void A_change_that_cannot_matter_makes_no_difference_at_all(double warmup, double settle, string model)
    {
        string[] nothing =
            ["tools:Delay_1=+1", "starts=1,time:CVD=1,repair:CVD=1", "tools:CVD=+2,tools:cvd=-2", "down:CVD#1=11..12", "pm:*=0"];
        EvaluationSettings settings = Short with { Warmup = warmup, Settle = settle, Model = model, WhatIf = nothing };

        Evaluation evaluation = Compare(Fab.Demo, settings, Rules.Odd, Rules.Fifo);

        Assert.Equal(nothing, evaluation.WhatIfs.Select(whatIf => whatIf.Name));
        Assert.All(evaluation.WhatIfs.SelectMany(whatIf => whatIf.Results), result =>
            Assert.Equal(new(0, 0, 0), result.FlowCost.Difference));
    }

    [Fact]
    public void What_a_change_does_not_touch_meets_the_same_luck()
    {
        // Two lines that share nothing. The changed one comes first, so the other's tools, calendars and orders are numbered anew.
        WorkedFab fab = new();
        foreach (string line in (string[])["A", "B"])
        {
            fab.Tools(line, 2).Route($"P{line}", $"{line} 60 PDIST=exponential")
                .Breakdown(line, 500, 100, 500, "MTTFDIST=exponential MTTRDIST=exponential")
                .Lot($"{line}1", $"P{line}", cells: "RDIST=exponential REPEAT=120")
                .Lot($"{line}2", $"P{line}", at: (line == "A" ? 4 : 3) * Day, cells: "RDIST=exponential REPEAT=120");
        }

        Evaluation evaluation =
            Compare(fab.Text().Load(), Short with { Warmup = 1, WhatIf = ["tools:A=+1,starts:PA=2", "tools:A=1"] }, Rules.Fifo);

        Assert.All(evaluation.WhatIfs.SelectMany(whatIf => whatIf.Results[0].LotTypes), type =>
            Assert.Equal(type.Name.StartsWith('B'), type.CycleTimeDays.Difference == new PairedDifference(0, 0, 0)));
    }

    [Fact]
    public void One_more_tool_in_an_M_M_c_queue_follows_Erlangs_formula()
    {
        // Lots come every 10 minutes and take 15. Erlang's C is 9/14 with two tools, and 9/38 with three.
        const double Saved = 9.0 / 14 * 15 / 0.5 - 9.0 / 38 * 15 / 1.5;
        Fab fab = new WorkedFab().Tools("A", 2).Route("P", "A 15 PDIST=exponential").Lot("a", "P", cells: "RDIST=exponential REPEAT=10")
            .Text().Load();

        Evaluation evaluation = Compare(fab, Short with { Days = 2_000, WhatIf = ["tools:A=+1"] }, Rules.Fifo);

        Assert.Equal(-Saved, evaluation.WhatIfs[0].Results[0].CycleTimeDays.Difference!.Mean * Day, 0.05 * Saved);
    }

    [Fact]
    public void Without_a_warm_up_a_what_if_is_the_same_change_made_in_the_files()
    {
        EvaluationSettings settings = Short with { Warmup = 0 };

        Evaluation whatIf = Compare(Line(60, 100, 120), settings with { WhatIf = ["time:A=0.5,repair:A=2,starts=1.5"] }, Rules.Fifo);

        Assert.Equal(
            Compare(Line(30, 200, 80), settings, Rules.Fifo).Results[0].CycleTimeDays.Values,
            whatIf.WhatIfs[0].Results[0].CycleTimeDays.Values);

        static Fab Line(int minutes, int repair, int every) => new WorkedFab().Tools("A")
            .Route("P", $"A {minutes} PDIST=exponential")
            .Breakdown("A", 500, repair, 500, "MTTRDIST=exponential")
            .Lot("a", "P", cells: $"RDIST=exponential REPEAT={every}").Text().Load();
    }

    [Fact]
    public void A_tool_is_down_for_days_that_count_from_the_end_of_settling()
    {
        Fab fab = new WorkedFab().Tools("A", 2).Route("P", "A 10").Lot("a", "P", cells: "REPEAT=600").Text().Load();

        Assert.All(["testbed", "paper"], model => Assert.Equal(
            100 - 100 * 2.0 / (2 * 4),
            Compare(fab, Short with { Model = model, Settle = 5, Days = 4, WhatIf = ["down:A#2=2..9"] }, Rules.Fifo)
                .WhatIfs[0].Results[0].ToolGroups[0].AvailabilityPercent.Mean!.Value,
            1e-9));
    }

    [Fact]
    public void A_removed_tool_finishes_its_job_and_its_dedications_lapse()
    {
        Fab fab = new WorkedFab().Tools("A", 2).Route("P", "A 100 SVESTN=yes FORSTEP=2", "A 10").Lot("a", "P").Lot("b", "P").Text().Load();

        TracedRun run = RunChanged(fab, atMinute: 50, "tools:A=-1");

        Assert.Equal([100, 100, 110, 120], run.Operations.Select(operation => operation.EndSeconds / 60).Order());
    }

    [Fact]
    public void A_new_tool_takes_a_waiting_lot_at_once_and_has_its_groups_calendars()
    {
        Fab fab = new WorkedFab().Tools("A").Route("P", "A 100").Lot("a", "P").Lot("b", "P").Breakdown("A", first: 60, length: 5)
            .Text().Load();

        Assert.Equal("a A#1 0-105, b A#2 50-155", RunChanged(fab, atMinute: 50, "tools:A=2").Schedule);
    }

    [Fact]
    public void An_expedited_lot_goes_first()
    {
        Fab fab = new WorkedFab().Tools("A").Route("P", "A 100").Lot("a", "P").Lot("b", "P").Lot("c", "P").Text().Load();

        Assert.Equal("a A#1 0-100, c A#1 100-200, b A#1 200-300", RunChanged(fab, atMinute: 50, "priority:c=30").Schedule);
    }

    [Fact]
    public void Any_group_of_the_demo_can_lose_a_tool_and_the_shortcuts_still_hold()
    {
        foreach (ToolGroup group in Fab.Demo.Definition.ToolGroups)
        {
            string changes = $"tools:{group.Name}=-1,maintenance-window=0.2";

            Assert.Equal(
                RunChanged(Fab.Demo, 5 * Day, changes, shortcuts: false).Result.FlowCost,
                RunChanged(Fab.Demo, 5 * Day, changes).Result.FlowCost);
        }
    }

    [Theory]
    [InlineData("tool:CVD=+1", "no such change; did you mean 'tools'?")]
    [InlineData("tools:Implantr=+1", "no tool group 'Implantr'; did you mean 'Implanter'?")]
    [InlineData("tools:CVD", "write it as tools:GROUP=+1")]
    [InlineData("tools:CVD=-3", "CVD has 3 tools, and must keep one")]
    [InlineData("tools:CVD=1.5", "must be a whole number")]
    [InlineData("down:CVD#3=1..2,tools:CVD=2", "the tool's number must be a whole number from 1 to 2")]
    [InlineData("down:CVD#1=2..2", "the second day must come after the first")]
    [InlineData("down:CVD=2..3", "write it as down:GROUP#3=2..5")]
    [InlineData("starts=NaN", "the factor must be a number from 0.01 to 10")]
    [InlineData("time:CVD=100,time:CVD=100", "come to 10000, which must be from 0.01 to 100")]
    [InlineData("repair:CVD=0.05,repair:CVD=0.1", "come to 0.005")]
    [InlineData("starts=4,starts:Logic=4", "come to 16, which must be from 0.01 to 10")]
    [InlineData("repair:Delay_1=2", "never breaks down")]
    [InlineData("maintenance-window=0.6", "from 0 to 0.5")]
    [InlineData("priority:Lot_1=30", "only a forecast")]
    [InlineData("", "no such change")]
    public void A_bad_change_is_refused_before_any_work(string change, string message)
    {
        InputException fault =
            Assert.Throws<InputException>(() => EvaluationSteps.SimulatedFab(Fab.Demo, new() { WhatIf = ["starts=1", change] }));

        Assert.Contains(message, fault.Message);
        Assert.Equal("whatIf[1]", fault.Field);
    }

    private static Evaluation Compare(Fab fab, EvaluationSettings settings, params Dispatcher[] dispatchers) =>
        Comparison.Run(fab, dispatchers, settings, threads: 1, cancellation: TestContext.Current.CancellationToken);

    private static TracedRun RunChanged(Fab fab, double atMinute, string changes, bool shortcuts = true)
    {
        Snapshot snapshot = Snapshot.WarmUp(fab, SimulationModel.Testbed, atMinute / Day, seed: 0, TestContext.Current.CancellationToken);
        WhatIf whatIf = WhatIf.ParseAll([changes], fab, snapshot.Model, new(["a", "b", "c"], new string?[snapshot.State.Tools.Length]))[0];
        ChangedFab changed = new(whatIf, FabTables.Of(fab, snapshot.Model), snapshot.State.Now, snapshot.State.Now);
        return new(changed.Carry(snapshot, seed: 0), Rules.Fifo.WithMaintenanceTiming(), seed: 0, days: 2, shortcuts);
    }
}
