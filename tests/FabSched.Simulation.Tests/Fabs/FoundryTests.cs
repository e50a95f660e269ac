using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Tests.Fabs;

public class FoundryTests
{
    /// <summary>Stored runs name the foundry by this hash, and have no copy of its tables.</summary>
    [Fact]
    public void It_loads_without_a_warning_and_does_not_change() => Assert.Equal(
        (0, "0b83dc5685d9619c90e4eafe72f1083233897a26f9ccc5702aae8b90d4314e0b"), (Fab.Foundry.Warnings.Count, Fab.Foundry.Fingerprint));

    [Fact]
    public void It_uses_every_table_column_and_distribution_of_real_tools()
    {
        FabDefinition fab = Fab.Foundry.Definition;
        RouteStep[] steps = [.. fab.Products.SelectMany(product => product.Steps)];
        Distribution[] skewed = [Distribution.Normal, Distribution.Lognormal, Distribution.Gamma, Distribution.Weibull];

        Assert.Contains(fab.ToolGroups.SelectMany(group => group.Stations), tool => tool.Speed != 1);
        Assert.Contains(fab.Qualifications, qualification => qualification.Speed != 1);
        Assert.Contains(fab.Reticles, reticle => reticle.Copies > 1);
        Assert.Equal([false, true], fab.ClosedHours.Select(hours => hours.Place is null).Distinct().Order());
        Assert.Equal([false, true], fab.Calendars.Select(calendar => calendar.WaitsForJob).Distinct().Order());
        Assert.Contains(steps, step => step is { ScrapChance: > 0, WaferLossChance: > 0 });
        Assert.Empty(skewed.Append(Distribution.Triangular)
            .Except(steps.SelectMany(step => new[] { step.ProcessTime.Distribution, step.HoldTime.Distribution })));
    }

    [Fact]
    public void Its_tightest_recipe_hides_in_a_group_with_room()
    {
        Bottlenecks found = new(Fab.Foundry.Definition);

        Assert.Equal(["Cavity"], found.TightestSets[0].Recipes);
        Assert.InRange(found.TightestSets[0].LoadPercent, found.LoadPercent(found.TightestSets[0].ToolGroup) + 10, 95);
        Assert.Empty(found.Overloads());
    }

    [Fact]
    public void The_other_simulator_s_plant_loads_without_a_warning()
    {
        Fab plant = Fab.Load(ThirdPartyData.Plant("fab"));

        Assert.Empty(plant.Warnings);
        Assert.Equal((54, 72, 40), (plant.Definition.ToolCount, plant.Definition.Qualifications.Count, plant.Definition.Reticles.Count));
    }
}
