using FabSched.Simulation.Live;
using FabSched.Simulation.Shifts;
using static FabSched.Simulation.Tests.Shifts.WorkedShift;
using Worked = FabSched.Simulation.Tests.Forecasts.WorkedForecast;

namespace FabSched.Simulation.Tests.Shifts;

public class ShiftTests
{
    /// <summary>Step 2 must start within 90 minutes of the end of step 1.</summary>
    private static WorkedFab Window(string second = "") =>
        new WorkedFab().Tools("A").Tools("B").Route("p", "A 30 STEP_CQT=2 CQT=90", $"B 60 {second}").Lot("first", "p");

    private static string[] Idle => [Tool("A1"), Tool("B1")];

    [Fact]
    public void Moves_are_the_lots_that_leave_an_areas_tools_within_the_hours()
    {
        WorkedFab fab = new WorkedFab().Tools("A", 1, "STNGRP=Etch").Tools("B", 1, "STNGRP=Litho")
            .Route("p", "A 50", "B 80").Lot("first", "p");
        string moving = Worked.Lot("gone", 2, $"'state': 'moving', 'due': {Worked.At(900)},");

        ShiftPlan plan =
            Plan(fab, [moving, .. Enumerable.Range(0, 9).Select(lot => Lot($"L{lot}", 1))], Idle, new() { Hours = 4, Seeds = 3 });

        Assert.Equal([("Etch", 4), ("Litho", 2)], plan.Moves.Select(area => (area.Area, area.Moves.P50)).Order());
        Assert.Equal(new(6, 6, 6), plan.TotalMoves);
    }

    [Fact]
    public void A_range_of_counts_that_tie_holds_about_four_fifths_of_them()
    {
        int[] counts = [.. new[] { 2, 11, 74, 11, 2 }.SelectMany((futures, count) => Enumerable.Repeat(count, futures))];

        Assert.Equal(new(2, 2, 2), ShiftFrame.WholeRange(counts));
        Assert.Equal(new(10, 50, 90), ShiftFrame.WholeRange(Enumerable.Range(1, 99)));
    }

    [Fact]
    public void A_busy_group_without_lots_runs_dry_and_one_that_is_down_piles_up()
    {
        WorkedFab fab = new WorkedFab().Tools("A").Tools("B").Route("p", "A 50", "B 55")
            .Lot("every", "p", cells: "REPEAT=60 RPT#=100000");

        ShiftPlan plan = Plan(fab, [Lot("L1", 1)], [Tool("A1", "down", $"'backAt': {Worked.At(600)},"), Tool("B1")]);

        Assert.Equal([("B", "runsDry"), ("A", "pilesUp")], plan.ToolGroups.Select(group => (group.Name, group.Outlook)));
        Assert.Equal(["pileUp", "dry"], plan.Actions.Select(action => action.Kind));
    }

    [Fact]
    public void A_risk_has_its_deadline_and_cause_whether_its_window_is_open_yet_or_not()
    {
        string[] lots =
            [Lot("lost", 2, -200, Deadline(-10)), Lot("open", 2, -5, Deadline(85)), Lot("later", 1), Lot("safe", 2, -1, Deadline(700))];

        ShiftPlan plan =
            Plan(Window(), lots, [Tool("A1"), Tool("B1", "down", $"'backAt': {Worked.At(240)},")], new() { Seeds = 3, Remedies = 0 });

        Assert.Equal(
            [("open", 85, true, false), ("later", 120, false, false), ("lost", -10, true, true)],
            plan.QueueTimeRisks.Select(risk => (risk.Lot, Worked.Minutes(risk.Deadline)!.Value, risk.IsOpen, risk.HasOverrun)));
        Assert.All(plan.QueueTimeRisks, risk => Assert.Equal(1, risk.Probability));
        Assert.All(plan.QueueTimeRisks, risk => Assert.EndsWith("It waits at B while B1 is down.", risk.Cause, StringComparison.Ordinal));
    }

    [Fact]
    public void The_chance_of_an_overrun_is_that_of_the_job_ahead_outlasting_the_window()
    {
        string[] lots = [Lot("ahead", 2, -9, Deadline(50)), Lot("behind", 2, 0, Deadline(60))];

        ShiftPlan plan = Plan(Window("PDIST=exponential"), lots, Idle, new() { Seeds = 600, Remedies = 0 });

        Assert.Equal(Math.Exp(-1), Assert.Single(plan.QueueTimeRisks).Probability, 0.06);
    }

    [Fact]
    public void A_lot_behind_others_is_expedited_and_they_pay_with_its_process_time()
    {
        string[] lots = [Lot("L1", 2, -9, Deadline(700)), Lot("L2", 2, -8, Deadline(700)), Lot("urgent", 2, 0, Deadline(90))];

        Remedy remedy = AssertRemedy(Window(), lots, Idle, "priority:urgent=20");

        Assert.Equal(
            (1, 0, 2, 0), (remedy.ProbabilityWithout, remedy.ProbabilityWith, remedy.OtherWaitingHours.Mean, remedy.OtherOverruns.Mean));
    }

    [Fact]
    public void A_lot_is_kept_back_until_the_tool_that_closes_its_window_is_up() =>
        AssertRemedy(Window(), [Lot("L1", 1)], [Tool("A1"), Tool("B1", "down", $"'backAt': {Worked.At(240)},")], "hold:L1=0.125");

    [Fact]
    public void A_maintenance_in_the_way_is_put_off() => AssertRemedy(
        Window().Maintenance("B", first: 0, length: 300),
        [Worked.Lot("L1", 1, $"'state': 'processing', 'tool': 'A1', 'startedAt': {Worked.At(0)}, 'due': {Worked.At(900)},")],
        [Tool("A1", "busy"), Tool("B1", more: $"'maintenance': [{{ 'calendar': 'calendar', 'due': {Worked.At(10)} }}],")],
        "pm:B1=+0.0833");

    [Fact]
    public void The_lot_that_would_fill_a_batch_is_expedited()
    {
        WorkedFab fab = Window("PTPER=per_batch BATCHMN=50 BATCHMX=50").Route("q", "A 200").Lot("other", "q");
        string blocker = Lot("blocker", 1, -9).Replace("'p'", "'q'", StringComparison.Ordinal);

        AssertRemedy(fab, [Lot("alone", 2, 0, Deadline(90)), blocker, Lot("partner", 1)], Idle, "priority:partner=20");
    }

    [Fact]
    public void A_batch_that_no_lot_can_fill_in_time_is_started_short_and_only_that_once()
    {
        WorkedFab fab = Window("PTPER=per_batch BATCHMN=50 BATCHMX=50");
        WorkedFab twice = new WorkedFab().Tools("A").Tools("B").Lot("first", "p")
            .Route("p", "A 30 PTPER=per_batch BATCHMN=50 BATCHMX=50", "B 30 PTPER=per_batch BATCHMN=50 BATCHMX=50");

        AssertRemedy(fab, [Lot("alone", 2, 0, Deadline(90))], Idle, "batch:alone=short");
        Assert.Equal(1, Plan(twice, [Lot("L1", 1)], Idle, new() { Seeds = 2, WhatIf = ["batch:L1=short"] }).WhatIfs[0].TotalMoves.Mean);
    }

    [Fact]
    public void No_remedy_is_offered_that_hands_the_overrun_on_or_only_puts_it_past_the_shift()
    {
        ShiftPlan swap = Plan(Window(), [Lot("L1", 2, -9, Deadline(30)), Lot("L2", 2, 0, Deadline(30))], Idle);
        ShiftPlan delay = Plan(Window(), [Lot("L1", 1)], [Tool("A1"), Tool("B1", "down", $"'backAt': {Worked.At(3_000)},")]);

        Assert.All([swap, delay], plan => Assert.True(plan is { Remedies: null, QueueTimeRisks: [{ RemediesTried: true, Remedy: null }] }));
    }

    [Fact]
    public void On_foundry_the_offered_remedies_lower_the_overruns_on_other_seeds()
    {
        ShiftSettings settings = new() { Seeds = 20, Remedies = 3 };
        List<double> changes = [];
        for (int day = 10; day < 14; day++)
        {
            StateDocument state = StateOf(Fab.Foundry, day);
            if (Plan(Fab.Foundry, state, Rules.Own, settings).Remedies is { } offered)
            {
                ShiftSettings applied = settings with { FirstSeed = 1_000, Remedies = 0, WhatIf = [offered.WhatIf] };
                changes.Add(Plan(Fab.Foundry, state, Rules.Own, applied).WhatIfs[0].Overruns.Mean);
            }
        }

        Assert.NotEmpty(changes);
        Assert.InRange(changes.Average(), -10, -0.3);
    }

    [Fact]
    public void A_plan_does_not_depend_on_the_threads()
    {
        (StateDocument state, ShiftSettings settings) = (StateOf(Fab.Foundry, 10), new() { Seeds = 12, Remedies = 2 });

        Assert.Equal(Plan(Fab.Foundry, state, Rules.Own, settings).ToJson(), Plan(Fab.Foundry, state, Rules.Own, settings, 3).ToJson());
    }

    [Fact]
    public void A_lot_in_a_window_without_a_deadline_and_a_what_if_that_does_nothing_are_named()
    {
        ShiftPlan plan = Plan(Window(), [Lot("blind", 2), Lot("before", 1)], Idle, new() { Seeds = 20, WhatIf = ["hold:before=0"] });

        Assert.Contains(plan.Warnings, warning => warning.EndsWith("that window is not watched: blind.", StringComparison.Ordinal));
        Assert.Contains("With hold:before=0: hold:before=0 changes nothing: the hold lasts 0 days.", plan.Warnings);
    }

    [Theory]
    [InlineData(0, 1, 0, "hours")]
    [InlineData(double.NaN, 1, 0, "hours")]
    [InlineData(169, 1, 0, "hours")]
    [InlineData(12, 0, 0, "seeds")]
    [InlineData(12, 1, 51, "remedies")]
    public void A_setting_out_of_range_is_refused_by_name(double hours, int seeds, int remedies, string field)
    {
        ShiftSettings settings = new() { Hours = hours, Seeds = seeds, Remedies = remedies };

        Assert.Equal(field, Assert.Throws<InputException>(() => Plan(Fab.Demo, null, Rules.Own, settings)).Field);
    }

    private static string Deadline(double minutes) => $"'queueTimeDeadline': {Worked.At(minutes)},";

    /// <summary>The one lot at risk gets this remedy, and is at risk no more once a what-if applies it.</summary>
    private static Remedy AssertRemedy(WorkedFab fab, string[] lots, string[] tools, string whatIf)
    {
        ShiftPlan plan = Plan(fab, lots, tools);
        Remedy? remedy = Assert.Single(plan.QueueTimeRisks).Remedy;
        Assert.Equal(whatIf, remedy?.WhatIf);
        Assert.Equal(remedy!.Action, plan.Actions[0].Text);

        ShiftWhatIf applied = Plan(fab, lots, tools, new() { Seeds = 2, Remedies = 0, WhatIf = [whatIf] }).WhatIfs[0];
        Assert.Equal((-1, -1), (plan.Remedies!.Overruns.Mean, applied.Overruns.Mean));
        Assert.Empty(applied.QueueTimeRisks);
        return remedy;
    }
}
