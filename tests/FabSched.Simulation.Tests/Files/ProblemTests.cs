namespace FabSched.Simulation.Tests.Files;

public class ProblemTests
{
    private const string Logic = "route_logic.txt";

    [Theory]
    [InlineData("tool.txt", 2, "STNQTY", "four", "'four' is not a number")]
    [InlineData("tool.txt", 2, "STNQTY", "2.5", "not a whole number")]
    [InlineData("tool.txt", 2, "STNQTY", "0", "must be at least 1")]
    [InlineData("tool.txt", 2, "STNQTY", "", "a value is needed")]
    [InlineData("tool.txt", 2, "LTUNITS", "", "LTIME needs a unit")]
    [InlineData("tool.txt", 4, "BATCHPER", "boat", "'boat' is not supported; use piece or lot")]
    [InlineData("tool.txt", 12, "SETUPGRP", "Implant_Gaz", "did you mean 'Implant_Gas'?")]
    [InlineData("part.txt", 2, "ROUTEFILE", "route_logik.txt", "is missing; did you mean 'route_logic.txt'?")]
    [InlineData("part.txt", 2, "ROUTEFILE", "../../secrets.txt", "is missing")]
    [InlineData("part.txt", 2, "ROUTE", "r_lgoic", "did you mean 'r_logic'?")]
    [InlineData(Logic, 2, "STNFAM", "Wet_Claen", "there is no tool group 'Wet_Claen' in tool.txt; did you mean 'Wet_Clean'?")]
    [InlineData(Logic, 2, "PTIME", "NaN", "not a number")]
    [InlineData(Logic, 2, "PTIME", "1e999", "not a number")]
    [InlineData(Logic, 2, "PTIME", "-1", "must be at least 0")]
    [InlineData(Logic, 2, "PTIME", "1e300", "above the limit of 100,000 days")]
    [InlineData(Logic, 2, "PTIME2", "99", "is above the mean")]
    [InlineData(Logic, 2, "PDIST", "beta", "use constant or uniform or exponential or normal")]
    [InlineData(Logic, 2, "PTUNITS", "mni", "did you mean 'min'?")]
    [InlineData(Logic, 2, "DESC", "a\u001b[2Jb", @"'a\u001b[2Jb' holds a line break or another control character")]
    [InlineData(Logic, 2, "STEP_CQT", "1", "must come later")]
    [InlineData(Logic, 2, "STEP_CQT", "999", "there is no step '999'")]
    [InlineData(Logic, 2, "CQT", "", "a value is needed")]
    [InlineData(Logic, 3, "BATCHMN", "125", "is above the largest")]
    [InlineData(Logic, 3, "BATCHMX", "", "needs its largest batch")]
    [InlineData(Logic, 3, "PTPER", "per_piece", "use per_batch")]
    [InlineData(Logic, 4, "FORSTEP", "5", "runs in Etch_Poly, not in Stepper_Fine")]
    [InlineData(Logic, 4, "FORSTEP", "3", "must come later")]
    [InlineData(Logic, 4, "SETUP", "", "STIME is set")]
    [InlineData(Logic, 5, "RWKSTEP", "9", "must go back")]
    [InlineData(Logic, 5, "REWORK", "101", "above the limit of 100")]
    [InlineData("order.txt", 2, "PART", "logik", "did you mean 'logic'?")]
    [InlineData("order.txt", 3, "LOT", "Lot_Logic", "another product or priority")]
    [InlineData("order.txt", 2, "PIECES", "101", "does not fit the batch of 100 in route_logic.txt, line 3")]
    [InlineData("order.txt", 2, "REPEAT", "0.01", "at least a second")]
    [InlineData("order.txt", 2, "REPEAT", "", "the time between them is needed")]
    [InlineData("order.txt", 2, "DUE", "2024-12-01", "before its START")]
    [InlineData("order.txt", 2, "DUE", "2025-02-30", "is not a date")]
    [InlineData("order.txt", 2, "DUE", "Jan 20", "is not a date")]
    [InlineData("WIP.txt", 2, "CURSTEP", "74", "there is no step '74' in route_logic.txt")]
    [InlineData("WIP.txt", 2, "CURSTEP", "", "a value is needed")]
    [InlineData("setup.txt", 5, "NEWSETUP", "Boron", "already defined on line 4")]
    [InlineData("setupgrp.txt", 2, "MAXRUN", "2", "below the minimum")]
    [InlineData("downcal.txt", 2, "MTTF", "0", "at least a second")]
    [InlineData("pmcal.txt", 2, "MTTR", "9999", "would never run")]
    [InlineData("attach.txt", 2, "RESNAME", "Wet_Ecth", "did you mean 'Wet_Etch'?")]
    [InlineData("attach.txt", 2, "CALNAME", "Wet_Etch_Breakdwn", "did you mean 'Wet_Etch_Breakdown'?")]
    [InlineData("attach.txt", 17, "FOAUNITS", "day", "counts wafers")]
    public void One_bad_cell_is_one_problem_at_its_place(string file, int line, string column, string value, string cause)
    {
        string problem = Assert.Single(FabText.Demo().Set(file, line, column, value).Problems());

        Assert.StartsWith($"{file}, line {line}, column {column}: ", problem);
        Assert.Contains(cause, problem);
    }

    [Theory]
    [InlineData("tool.txt", 2, "RULE", "rule_SPT", "'rule_SPT' is not modelled")]
    [InlineData("tool.txt", 2, "FWLRANK", "rank_EDD", "'rank_EDD' is not modelled")]
    [InlineData("tool.txt", 2, "STNCAP", "4", "not modelled")]
    [InlineData("tool.txt", 4, "BATCHCRITF", "crit_samecolour", "not modelled")]
    [InlineData(Logic, 3, "PartInterval", "1", "lacks STNCAP 2", "PartIntUnits", "min")]
    [InlineData(Logic, 3, "BATCHMN", "80", "may not add up", "BATCHMX", "90")]
    [InlineData(Logic, 5, "RWKTYPE", "piece", "the whole lot is reworked")]
    [InlineData(Logic, 5, "REWORK", "100", "no lot that this step processes gets past it")]
    [InlineData(Logic, 6, "FORSTEP", "9", "SVESTN is not 'yes'")]
    [InlineData("order.txt", 2, "HOTLOT", "super", "it is read as 'no'")]
    [InlineData("order.txt", 2, "REPEAT2", "5", "a constant or exponential time has no spread")]
    [InlineData("WIP.txt", 2, "START", "2025-01-02", "not from a later START")]
    [InlineData("setup.txt", 4, "NEWSETUP", "Borron", "no step needs the setup 'Borron'; did you mean 'Boron'?")]
    [InlineData("downcal.txt", 2, "DOWNCALTYPE", "mttf_by_proc", "not modelled")]
    [InlineData("fromto.txt", 2, "TOLOC", "Fba", "did you mean 'Fab'?")]
    public void A_setting_that_is_not_modelled_is_a_warning_at_its_place(
        string file, int line, string column, string value, string cause, string otherColumn = "IGNORE", string otherValue = "")
    {
        string warning = Assert.Single(FabText.Demo().Set(file, line, column, value).Set(file, line, otherColumn, otherValue).Warnings());

        Assert.StartsWith($"{file}, line {line}, column {column}: ", warning);
        Assert.Contains(cause, warning);
    }

    [Fact]
    public void Every_problem_is_listed_at_once_with_its_true_line()
    {
        FabText text = FabText.Demo().Set("tool.txt", 3, "LTIME", "x").Set(Logic, 9, "STNFAM", "y").Set(Logic, 2, "CQT", "z")
            .Set("WIP.txt", 4, "PART", "?")
            .Edit(Logic, route => "Logic, revision B\r\n" + route.Replace("\n", "\r\n\r\n"))
            .Set("tool.txt", 2, "IGNORE", "\"two\nlines\"");

        Assert.Equal(
            [("tool.txt", 4, "LTIME"), (Logic, 4, "CQT"), (Logic, 18, "STNFAM"), ("WIP.txt", 4, "PART")],
            Assert.Throws<FabFileException>(() => text.Load())
                .Problems.Select(problem => (problem.File, problem.Line!.Value, problem.Column!)));
    }

    [Theory]
    [InlineData("tool.txt")]
    [InlineData("part.txt")]
    [InlineData("order.txt")]
    [InlineData("attach.txt")]
    [InlineData("downcal.txt")]
    [InlineData("setupgrp.txt")]
    [InlineData(Logic)]
    public void A_missing_file_is_one_problem_and_not_one_for_each_reference(string file)
    {
        FabText text = FabText.Demo();
        text.Remove(file);

        Assert.Matches($"{file}.*missing", Assert.Single(text.Problems()));
    }

    [Fact]
    public void Absent_unused_and_misspelt_things_are_reported()
    {
        FabText text = FabText.Demo().Rename(name => name == "WIP.txt" ? "WPI.txt" : name)
            .Edit(Logic, route => route.Replace("StepPercent", "StepPrecent"))
            .Edit("pmcal.txt", calendars => calendars + "Spare\tmtbpm_by_cal\t7\tday\tconstant\t1\t\thr\t\tstray\n");

        Assert.Equal(
            [
                $"{Logic}, line 1, column 25: 'StepPrecent' is not modelled, and is ignored; did you mean 'StepPercent'?",
                "pmcal.txt, line 15, column 10: this column has no header, so 'stray' is ignored",
                "pmcal.txt, line 15, column PMCALNAME: the calendar 'Spare' is attached to no tool, so it has no effect",
                "fab: these files are absent, and taken to be empty: WIP.txt",
                "fab: these files are not used: WPI.txt",
            ],
            text.Warnings());
    }

    [Fact]
    public void Overlapping_queue_time_windows_are_reported_once_for_all_rows()
    {
        FabText text = new WorkedFab().Tools("A").Lot("a", "P")
            .Route("P", "A 1 STEP_CQT=4 CQT=5", "A 1 STEP_CQT=4 CQT=5", "A 1 STEP_CQT=4 CQT=5", "A 1 STEP_CQT=5 CQT=5", "A 1").Text();

        Assert.Matches(@"^P.txt, line 3, column STEP_CQT: a lot holds one .* \(2 rows in all\)$", text.Warnings()[0]);
    }

    [Fact]
    public void An_order_file_may_have_no_rows_but_may_not_be_blank()
    {
        FabText headerOnly = FabText.Demo().Edit("order.txt", text => text.Split('\n')[0]);

        Assert.Equal(["order.txt: it lists no orders, so the fab only works off its WIP"], headerOnly.Warnings());
        Assert.Equal(["order.txt: it lists no orders"], headerOnly.Edit("order.txt", _ => "").Problems());
    }

    [Theory]
    [InlineData("1.0", "the step '1' is already defined on line 2")]
    [InlineData("0", "step 0 comes after step 1; sort the rows or renumber them")]
    public void Steps_are_unique_and_in_order(string second, string cause) => Assert.Equal(
        [$"P.txt, line 3, column STEP: {cause}"],
        new WorkedFab().Tools("A").Route("P", "A 5", $"A 5 STEP={second}").Lot("a", "P").Text().Problems());

    [Fact]
    public void A_rework_loop_must_take_time() => Assert.StartsWith(
        "P.txt, line 4, column REWORK: a rework loop must take at least a second",
        Assert.Single(
            new WorkedFab().Tools("A").Route("P", "A 5", "A 5 StepPercent=0", "A 0 REWORK=100 RWKSTEP=2").Lot("a", "P").Text().Problems()));

    [Theory]
    [InlineData("", "tool.txt: it lists no tool groups")]
    [InlineData("PK\u0003\u0004binary", "tool.txt: this is not an Excel workbook")]
    [InlineData("Etch\t3\n", "tool.txt, line 1: no header row names STNFAM, STNQTY")]
    [InlineData("STNFAM\tSTNQTI\tSTNGRP\n", "tool.txt, line 1, column STNQTY: the header lacks this column; is it misspelt as 'STNQTI'?")]
    [InlineData("STNFAM\tSTNQTY\tstnqty\n", "tool.txt, line 1, column STNQTY: the header has this column twice")]
    [InlineData("A\t1\tEtch\nSTNFAM\tSTNQTY\tSTNGRP\nB\t1\n", "tool.txt, line 1: this looks like a row of data")]
    [InlineData("STNFAM\tSTNQTY\tIGNORE\nA\t1\t\"\nB\t1\t\"\n", "tool.txt, line 2: a quotation mark opens a cell")]
    [InlineData("STNFAM\tSTNQTY\nA\t1\n\t2\n", "tool.txt, line 3, column STNFAM: a tool group is needed here")]
    [InlineData("STNFAM\tSTNQTY\nA\t1\na\t2\n", "tool.txt, line 3, column STNFAM: the tool group 'a' is already defined on line 2")]
    [InlineData("STNFAM,STNQTY,LTUNITS,LTIME\nA,1,min,1,5\n", "tool.txt, line 2, column 5: the row has more cells than the header")]
    public void A_table_that_cannot_be_trusted_is_refused(string content, string problem) =>
        Assert.StartsWith(
            problem,
            new WorkedFab().Tools("A").Route("P", "A 1").Lot("a", "P").Text().Edit("tool.txt", _ => content).Problems()[0]);
}
