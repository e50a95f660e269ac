using FabSched.Simulation.Fabs;
using FabSched.Simulation.Numerics;

namespace FabSched.Simulation.Tests.Fabs;

/// <summary>A lot starts every 100 minutes, so a minute of a step is a percent of a tool.</summary>
public class BottleneckTests
{
    private const string Steady = "REPEAT=100 RPT#=1000000";

    [Fact]
    public void A_group_with_room_on_average_is_overloaded_for_recipes_that_share_few_tools()
    {
        Bottlenecks found = Of(Qualified("a:1,2 b:2 c:2,3,4", "A 130 RECIPE=a", "A 90 RECIPE=b", "A 60 RECIPE=c", "A 20"));

        TightestSet set = Assert.Single(found.TightestSets);
        Assert.Equal(("a b", "0 1"), (string.Join(' ', set.Recipes), string.Join(' ', set.Places)));
        Assert.Equal(110, set.LoadPercent, 1e-6);
        LoneRecipe lone = Assert.Single(found.LoneRecipes);
        Assert.Equal(("b", 1, 90), (lone.Recipe, lone.Place, Math.Round(lone.LoadPercent, 6)));
        Assert.Equal(
            "a, b can run only on A#1, A#2. The planned load there is 110.0%, so that queue will keep growing. All of A has 75.0%",
            Assert.Single(found.Overloads()));
    }

    /// <summary>A#1 runs a twice as fast, so it takes all of a in 50. Then 50 + x = 90 − x gives each tool 70.</summary>
    [Fact]
    public void Each_tool_keeps_to_the_recipe_at_which_it_is_fast()
    {
        WorkedFab fab = Qualified("a:2 b:1,2", "A 100 RECIPE=a", "A 90 RECIPE=b").Row("qual.txt", "RECIPE=a STN=A#1 SPEED=2");

        Assert.Equal(70, Of(fab).TightestSets[0].LoadPercent, 1e-6);
    }

    [Fact]
    public void A_dedicated_step_runs_where_its_earlier_step_can() => Assert.Equal(
        120, Of(Qualified("a:1", "A 30 RECIPE=a SVESTN=yes FORSTEP=2", "A 90")).TightestSets[0].LoadPercent, 1e-6);

    /// <summary>A: 60 at a mean speed of 1.5, and 10 of loading. B: 80% of the lots, in half of the week. C: 90% of their wafers.</summary>
    [Fact]
    public void Loads_count_speeds_closed_hours_scrap_and_wafer_loss()
    {
        WorkedFab fab = new WorkedFab().Tools("A", 2, "LTIME=10").Tools("B").Tools("C").Lot("a", "P", cells: Steady)
            .Route("P", "A 60 SCRAP=20 WAFERLOSS=10", "B 50", "C 2 PTPER=per_piece")
            .Row("station.txt", "STN=A#2 STNFAM=A SPEED=2").Row("closed.txt", "RESTYPE=stnfam RESNAME=B DAYS=daily FROM=18:00 TO=06:00");

        Assert.Equal([25.0, 80, 36], Of(fab).Plan.ToolGroups.Select(group => Math.Round(group.LoadPercent, 6)));
    }

    [Theory]
    [InlineData(1, 120, 1)]
    [InlineData(2, 60, 0)]
    public void A_reticle_s_load_is_that_of_all_its_steps_over_its_copies(int copies, double load, int warnings)
    {
        Bottlenecks found = Of(Qualified("", "A 70 RETICLE=Mask", "A 50 RETICLE=Mask").Row("reticle.txt", $"RETICLE=Mask QTY={copies}"));

        Assert.Equal(load, Assert.Single(found.Reticles).LoadPercent, 1e-6);
        Assert.Equal(warnings, found.Overloads().Count(warning => warning.Contains("the reticle Mask has a planned load of 120.0%")));
    }

    /// <summary>With one speed for each machine, the peak is the worst ratio of a set's captive work to its speed.</summary>
    [Fact]
    public void The_balance_is_that_of_trying_every_set_of_machines() => Assert.All(Enumerable.Range(0, 500), seed =>
    {
        Random random = new(seed);
        double[] speeds = [.. Enumerable.Range(0, random.Next(1, 8)).Select(_ => seed % 2 == 0 ? 1 : 0.5 + random.NextDouble())];
        (int Machines, int Work)[] tasks =
            [.. Enumerable.Range(0, random.Next(1, 12)).Select(_ => (random.Next(1, 1 << speeds.Length), random.Next(1, 4)))];

        LoadBalance balance = new([.. tasks.Select(task =>
            speeds.Select((speed, machine) => Has(task.Machines, machine) ? task.Work / speed : double.PositiveInfinity).ToArray())]);

        Assert.Equal(Enumerable.Range(1, (1 << speeds.Length) - 1).Max(Ratio), balance.Peak, 1e-9);
        Assert.Equal(balance.Peak, Ratio(Enumerable.Range(0, speeds.Length).Where(balance.IsTight).Sum(machine => 1 << machine)), 1e-9);

        double Ratio(int set) => tasks.Where(task => (task.Machines & ~set) == 0).Sum(task => task.Work)
            / speeds.Where((_, machine) => Has(set, machine)).Sum();

        static bool Has(int set, int machine) => (set >> machine & 1) != 0;
    });

    private static Bottlenecks Of(WorkedFab fab) => new(fab.Text().Load().Definition);

    /// <summary>Four tools, and each recipe with the numbers of its own: <c>a:1,2 b:2</c>.</summary>
    private static WorkedFab Qualified(string recipes, params string[] steps)
    {
        WorkedFab fab = new WorkedFab().Tools("A", 4).Route("P", steps).Lot("lot", "P", cells: Steady);
        foreach (string[] words in recipes.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(recipe => recipe.Split(':', ',')))
        {
            Array.ForEach(words[1..], number => fab.Row("qual.txt", $"RECIPE={words[0]} STN=A#{number}"));
        }

        return fab;
    }
}
