using FabSched.Simulation.Tests.Judging;

namespace FabSched.Simulation.Tests.Reference;

/// <summary>Faults that the referee found in random fabs, cut down to cases that can be followed by hand.</summary>
public class FoundFaultTests
{
    [Fact]
    public void Of_two_groups_that_want_a_reticle_at_one_instant_the_first_gets_it() => Assert.Equal(
        "a A#1 0-10, b B#1 10-30",
        new WorkedFab().Tools("A").Tools("B").Route("P", "A 10 RETICLE=m").Route("Q", "B 20 RETICLE=m")
            .Row("reticle.txt", "RETICLE=m QTY=1").Lot("b", "Q").Lot("a", "P").Run().Schedule);

    /// <summary>The two lots would fill a batch, but each has a tool of its own. So both batches are short, and wait.</summary>
    [Fact]
    public void A_lot_that_cannot_use_the_tool_does_not_fill_its_batch() => Assert.Equal(
        "a A#1 480-540, b A#2 480-540",
        new WorkedFab().Tools("A", 2, "BATCHCRITF=crit_samestepname")
            .Route("P", "A 60 BATCHMX=50 DESC=bake RECIPE=p").Route("Q", "A 60 BATCHMX=50 DESC=bake RECIPE=q")
            .Row("qual.txt", "RECIPE=p STN=A#1").Row("qual.txt", "RECIPE=q STN=A#2")
            .Lot("a", "P").Lot("b", "Q").Run(rule: Judges.Fifo(Judges.Always)).Schedule);
}
