using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Tests.Fabs;

public class DemoFabTests
{
    [Fact]
    public void It_has_every_feature_of_the_model_and_no_warning()
    {
        FabDefinition fab = Fab.Demo.Definition;
        Predicate<RouteStep>[] features =
        [
            step => step.BatchMinimumWafers > 25, step => step.WaferIntervalSeconds > 0, step => step.LotIntervalSeconds > 0,
            step => step.SetupTime is not null, step => step.DedicatesStep is not null, step => step.Chance < 1,
            step => step.ReworkChance > 0, step => step.QueueTimeStep is not null,
        ];

        Assert.Empty(Fab.Demo.Warnings);
        Assert.All(features, feature => Assert.Contains(fab.Products.SelectMany(product => product.Steps), feature));
        Assert.Equal(Enum.GetValues<OutageKind>(), fab.Calendars.Select(calendar => calendar.Kind).Distinct());
        Assert.Contains(fab.ToolGroups.SelectMany(group => group.SetupRuns), run => run.MinimumLots > 1);
        Assert.Contains(fab.LotTypes, type => type.Priority > 10);
        Assert.NotEmpty(fab.Transports);
    }

    [Theory]
    [InlineData("fifo")]
    [InlineData("cr")]
    [InlineData("odd")]
    public void It_is_loaded_but_stable(string rule)
    {
        Simulator simulator = new(Fab.Demo, SimulationModel.Testbed);
        simulator.Restore(
            Snapshot.WarmUp(Fab.Demo, SimulationModel.Testbed, 0, 0, TestContext.Current.CancellationToken), Rules.Find(rule)!, 0);

        simulator.Run(1_800, TestContext.Current.CancellationToken);

        RolloutResult result = simulator.Result();
        Assert.InRange(result.FinalWip, 70, 170);
        Assert.InRange(result.CycleTimeDays!.Value, 6.5, 9);
        Assert.InRange(result.OnTimePercent!.Value, 70, 99.9);
        Assert.InRange(result.ToolGroups.Count(group => group.UtilizationPercent > 90), 2, 4);
    }
}
