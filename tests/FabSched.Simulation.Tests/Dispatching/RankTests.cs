namespace FabSched.Simulation.Tests.Dispatching;

public class RankTests
{
    /// <summary>When the tool frees, b has waited longest, c needs no setup and d is hot.</summary>
    [Theory]
    [InlineData("rank_HP|rank_RSETUP|rank_FIFO", "adcb")]
    [InlineData("rank_RSETUP|rank_HP|rank_FIFO", "acdb")]
    [InlineData("rank_HP|rank_FIFO", "adbc")]
    [InlineData("rank_RSETUP|rank_FIFO", "acdb")]
    [InlineData("rank_FIFO", "abcd")]
    [InlineData("rank_FIFO|rank_HP", "abcd")]
    public void A_groups_list_sets_its_tiers(string ranks, string order)
    {
        WorkedFab fab = new WorkedFab().Tools("A", 1, $"FWLRANK={ranks}")
            .Row("setup.txt", "NEWSETUP=x STIME=5 STUNITS=min").Row("setup.txt", "NEWSETUP=y STIME=9 STUNITS=min")
            .Row("setup.txt", "NEWSETUP=z STIME=7 STUNITS=min")
            .Route("X", "A 10 SETUP=x").Route("Y", "A 10 SETUP=y").Route("Z", "A 10 SETUP=z")
            .Lot("a", "X").Lot("b", "Y", at: 1).Lot("c", "X", at: 2).Lot("d", "Z", at: 3, cells: "PRIOR=20");
        TracedRun run = fab.Run();

        Assert.Equal(order, string.Concat(run.Operations.Select(run.LotType)));
    }

    [Fact]
    public void The_setup_rank_does_not_see_a_time_that_the_route_gives()
    {
        WorkedFab fab = new WorkedFab().Tools("A", 1, "FWLRANK=rank_HP|rank_RSETUP|rank_FIFO")
            .Route("X", "A 10 SETUP=x STIME=5").Route("Y", "A 10 SETUP=y STIME=5").Lot("a", "X").Lot("b", "Y", at: 1).Lot("c", "X", at: 2);

        Assert.Equal("a A#1 0-15, b A#1 15-30, c A#1 30-45", fab.Run().Schedule);
    }

    [Fact]
    public void Nor_does_it_see_the_time_of_a_pair_of_setups()
    {
        WorkedFab fab = new WorkedFab().Tools("A", 1, "FWLRANK=rank_HP|rank_RSETUP|rank_FIFO")
            .Row("setup.txt", "CURSETUP=x NEWSETUP=y STIME=5 STUNITS=min").Row("setup.txt", "CURSETUP=y NEWSETUP=x STIME=5 STUNITS=min")
            .Route("X", "A 10 SETUP=x").Route("Y", "A 10 SETUP=y").Lot("a", "X").Lot("b", "Y", at: 1).Lot("c", "X", at: 2);

        Assert.Equal("a A#1 0-10, b A#1 10-25, c A#1 25-40", fab.Run().Schedule);
    }

    [Theory]
    [InlineData("WAKERESRANK=wake_LeastSetupTime", "a A#1 0-15, b A#1 20-30")]
    [InlineData("", "a A#1 0-15, b A#2 20-35")]
    public void A_lot_wakes_the_tool_with_the_least_setup_where_its_group_says_so(string cells, string schedule)
    {
        WorkedFab fab = new WorkedFab().Tools("A", 2, cells).Tools("B", 1, "WAKERESRANK=wake_LeastSetupTime")
            .Route("X", "A 10 SETUP=x STIME=5").Lot("a", "X").Lot("b", "X", at: 20);

        Assert.Equal(schedule, fab.Run().Schedule);
    }
}
