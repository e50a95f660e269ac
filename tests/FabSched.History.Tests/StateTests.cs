using FabSched.History.Records;
using FabSched.History.Tracking;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Live;

namespace FabSched.History.Tests;

public class StateTests
{
    /// <summary>When lot 30 starts. It is on step 1 for 30 minutes, and on step 2 from minute 40 to minute 70.</summary>
    private const int Start = 30 * 240;

    private static readonly FabHistory History = Shop.Line(40, lot => lot == 3 ? "1" : "1 2 3").Hold("L30", Start + 72, 5).Read();
    private static readonly FabDefinition Fab = FittedFab.Of(History, new("shop")).Fab.Definition;

    [Theory]
    [InlineData(10, "1", "Processing", "Tool1_1")]
    [InlineData(35, "2", "Waiting", null)]
    [InlineData(74, "3", "Hold", null)]
    [InlineData(78, "3", "Waiting", null)]
    public void A_past_state_has_each_lot_where_it_was(int minute, string step, string activity, string? tool)
    {
        StateDocument state = StateAtEnd.Of(History.Until(Shop.Time(Start + minute)), Fab);

        LiveLot lot = Assert.Single(state.Lots);
        Assert.Equal(("L30", step, Enum.Parse<LotActivity>(activity), tool), (lot.Id, lot.Step.Label, lot.Activity, lot.Tool));
        Assert.Equal(tool, state.Tools!.SingleOrDefault(one => one.State == ToolStatus.Busy)?.Id);
    }

    [Fact]
    public void A_lot_that_stopped_long_ago_has_vanished_and_the_rest_have_finished() => Assert.Equal(
        Enumerable.Range(0, 40).Select(lot => lot == 3 ? Fate.Vanished : Fate.Finished),
        LotStories.Of(History, Fab).Select(story => story.Fate));
}
