using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Tests.Files;

public class RuleColumnTests
{
    [Fact]
    public void A_group_keeps_its_ranks_in_their_order_with_its_rule_and_its_waking()
    {
        IReadOnlyList<ToolGroup> groups = new WorkedFab()
            .Tools("A", 1, "FWLRANK=rank_RSETUP;RANK_hp;rank_CR RULE=rule_LSSU WAKERESRANK=wake_LeastSetupTime").Tools("B")
            .Route("P", "A 1").Lot("a", "P").Text().Load().Definition.ToolGroups;

        Assert.Equal([Rank.LeastSetup, Rank.HighestPriority, Rank.CriticalRatio], groups[0].Ranks);
        Assert.Empty(groups[1].Ranks);
        Assert.Equal(
            [(StationRule.SetupAvoidance, true), (StationRule.Unstated, false)],
            groups.Select(group => (group.Rule, group.WakesByLeastSetup)));
    }

    [Theory]
    [InlineData("N", true)]
    [InlineData("Y", false)]
    public void The_options_say_whether_a_setup_adds_to_a_cascades_interval(string value, bool excluded)
    {
        FabText text = FabText.Demo();
        text["options.def"] = $"SEQ_ADDS_SETUP_DELAYS\t{value}\n";

        Assert.Equal(excluded, text.Load().Definition.IntervalExcludesSetup);
        Assert.Empty(text.Warnings());
    }

    [Fact]
    public void A_hot_order_marks_its_own_type() => Assert.Equal(
        [Fab.Demo.Definition.LotTypes[1].Name],
        FabText.Demo().Set("order.txt", 3, "HOTLOT", "yes").Load().Definition.LotTypes.Where(type => type.ReservesTools)
            .Select(type => type.Name));

    [Fact]
    public void A_calendar_may_have_a_window_of_up_to_half_a_period()
    {
        FabDefinition read = FabText.Demo().Set("pmcal.txt", 2, "WINDOW", "0.25").Load().Definition;

        Assert.Equal([null, 0.25], read.Calendars.Select(calendar => calendar.Window).Distinct().Order());
        Assert.Equal(
            ["pmcal.txt, line 2, column WINDOW: '0.6' is above the limit of 0.5"],
            FabText.Demo().Set("pmcal.txt", 2, "WINDOW", "0.6").Problems());
    }

    [Fact]
    public void Batches_may_count_lots_and_due_dates_may_come_from_the_product()
    {
        FabDefinition read = new FabText
        {
            ["tool.txt"] = "STNFAM\tSTNQTY\tBATCHPER\nOven\t1\tlot\n",
            ["part.txt"] = "PART\tROUTEFILE\tDFLTLD\tDFLTLDU\np\troute.txt\t600\tmin\n",
            ["route.txt"] = "STEP\tSTNFAM\tPTIME\tPTUNITS\tBATCHMN\tBATCHMX\tSTEP_CQT\tCQT\n"
                + "1\tOven\t1\thr\t2\t4\t2\t3\n2\tOven\t1\thr\n",
            ["order.txt"] = "LOT\tPART\tPIECES\tSTART\tREPEAT\tRUNITS\nLot\tp\t200\t2025-01-13\t50\tmin\n",
        }.Load().Definition;

        RouteStep step = read.Products[0].Steps[0];
        Assert.Equal((2, 4), (step.BatchMinimumWafers / step.BatchRoom(200), step.BatchMaximumWafers / step.BatchRoom(3)));
        Assert.Equal((10 * Duration.Hour, 3 * Duration.Hour), (read.Orders[0].AllowanceSeconds, step.QueueTimeSeconds));
    }
}
