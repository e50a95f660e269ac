using FabSched.Simulation.Fabs;
using FabSched.Simulation.Invention;

namespace FabSched.Simulation.Tests.Invention;

public class InventedFabTests
{
    private static readonly Lazy<Fab[]> Fabs = new(() => [.. Enumerable.Range(0, 16).Select(seed => InventedFab.Of(seed).Fab)]);

    [Fact]
    public void A_seed_always_gives_the_same_fab_and_its_files_are_that_fab()
    {
        InventedFab invented = InventedFab.Of(3, TestContext.Current.CancellationToken);

        Assert.Equal(Fabs.Value[3].Fingerprint, invented.Fab.Fingerprint);
        Assert.Equal(invented.Fab.Fingerprint, FabText.Load(invented.Files.ToDictionary()).Fingerprint);
    }

    [Fact]
    public void Each_fab_is_sound_and_keeps_up_on_a_seed_that_it_was_not_tried_on() => Assert.All(Fabs.Value, fab =>
    {
        Assert.DoesNotContain(fab.Warnings, warning => !warning.ToString().Contains("are absent"));
        Assert.Empty(new Bottlenecks(fab.Definition).Overloads());
        (Simulator simulator, CancellationToken stop) = (new(fab, SimulationModel.Testbed), TestContext.Current.CancellationToken);
        simulator.Restore(Snapshot.WarmUp(fab, SimulationModel.Testbed, days: 90, seed: 5, stop), Rules.Own, seed: 6);
        int wip = simulator.Wip;
        simulator.Run(days: 120, stop);
        RolloutResult result = simulator.Result();
        Assert.InRange(result.FinalWip - wip, -wip, 0.06 * result.CompletedLots);
        Assert.InRange(result.Flow!.XFactor!.Value, 1.05, 6);
    });

    [Fact]
    public void The_fabs_differ_in_size_and_in_what_they_have()
    {
        FabDefinition[] fabs = [.. Fabs.Value.Select(fab => fab.Definition)];
        Func<FabDefinition, bool> AnyStep(Func<RouteStep, bool> has) => fab => fab.Products.Any(product => product.Steps.Any(has));
        Func<FabDefinition, bool>[] traits =
        [
            fab => fab.Qualifications.Count > 0, fab => fab.Reticles.Count > 0, fab => fab.Products.Count > 2,
            fab => fab.ToolGroups.Any(group => group.Cascading), AnyStep(step => step.Setup is not null),
            AnyStep(step => step.DedicatesStep is not null), AnyStep(step => step.HoldChance > 0),
        ];

        Assert.True(fabs.Max(fab => fab.ToolCount) > 5 * fabs.Min(fab => fab.ToolCount));
        Assert.All(traits, has => Assert.InRange(fabs.Count(has), 2, fabs.Length - 2));
    }
}
