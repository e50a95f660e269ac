using FabSched.Simulation.State;
using FabSched.Simulation.Tables;
using FabSched.Simulation.Tests.Engine;

namespace FabSched.Simulation.Tests.State;

/// <summary>What the floor keeps up to date, against counting afresh, every few minutes of random fabs.</summary>
public sealed class RunningCountTests
{
    [Theory]
    [InlineData("testbed")]
    [InlineData("paper")]
    public void The_census_is_a_count_of_the_tools(string model)
    {
        int claimed = 0;
        Watch(model, floor =>
        {
            foreach ((int index, Group group) in floor.Tables.Groups.Index())
            {
                for (int setup = 0; setup < group.Setups.Names.Length; setup++)
                {
                    var tools = floor.Tools.Where(tool => tool.Group == index && tool.Setup == setup).ToArray();
                    int claims = tools.Where(tool => tool.SetupUntil > floor.Now).Sum(tool => tool.RunLeft);
                    Assert.Equal(tools.Count(tool => !tool.InOutage), floor.CountSetups().Working(group, setup));
                    Assert.Equal(claims, floor.CountSetups().Claims(index, setup, floor.Now));
                    claimed += claims;
                }
            }
        });

        Assert.True(claimed > 0 || SimulationModel.Named(model).IgnoresMinimumRuns);
    }

    [Fact]
    public void A_tool_s_lots_and_a_group_s_are_those_that_say_so() => Watch("testbed", floor =>
    {
        (int Index, Lot Item)[] lots = [.. floor.Lots.Take(floor.SlotsUsed).Index()];
        for (int tool = 0; tool < floor.Tools.Length; tool++)
        {
            List<int> found = [];
            for (int slot = floor.NextOnTool(tool); slot >= 0; slot = floor.NextOnTool(tool, slot))
            {
                found.Add(slot);
            }

            Assert.Equal(lots.Where(lot => lot.Item.Phase == LotPhase.InProcess && lot.Item.Tool == tool).Select(lot => lot.Index), found);
        }

        Assert.All(floor.Groups.Index(), group => Assert.Equal(
            lots.Count(lot => lot.Item.Phase == LotPhase.Waiting && floor.Steps[lot.Item.Step].Group == group.Index),
            group.Item.WaitingLots));
    });

    [Fact]
    public void A_stretch_that_overhangs_its_route_holds_only_that_route_s_lots() => Watch("testbed", floor =>
    {
        foreach ((int index, Step step) in floor.Steps.Index())
        {
            int mark = RouteTally.MarkOf(index, step.Product);
            int expected = floor.LotsAtStep.Index()
                .Where(at => floor.Steps[at.Index].Product == step.Product && at.Index <= index + RouteTally.Overhang).Sum(at => at.Item);
            Assert.Equal(expected, floor.CountAlongRoutes().Between(mark - RouteTally.Reach, mark + 1 + RouteTally.Overhang));
        }
    });

    private static void Watch(string model, Action<Floor> check)
    {
        for (int seed = 0; seed < 40; seed++)
        {
            Snapshot start = Snapshot.WarmUp(new RandomFab(seed).Fab, SimulationModel.Named(model), 0.1, seed);
            Simulator simulator = new(start.Fab, start.Model);
            simulator.Restore(start, Rules.Fifo, seed);
            for (int look = 0; look < 150; look++)
            {
                check(simulator.Engine.Floor);
                simulator.Run(0.005);
            }
        }
    }
}
