using FabSched.Simulation.Capacities;
using FabSched.Simulation.Comparisons;

namespace FabSched.Simulation.Tests.Capacities;

public class UpgradeTests
{
    private static readonly CapacitySettings Short = new() { Warmup = 10, Settle = 5, Days = 20, Seeds = 3, Loads = [0.9] };

    [Theory]
    [InlineData(54, "saves")]
    [InlineData(75, "fewer lots in the fab")]
    public void The_qualification_that_cures_a_planted_bottleneck_is_named(int minutes, string gain)
    {
        // A lot comes every hour. Only E1 may run the planted recipe. E2 is nearly full and E4 is slow, so E3 is the cure.
        WorkedFab fab = new WorkedFab().Tools("E", 4).Tools("D", 2).Row("reticle.txt", "RETICLE=mask QTY=1");
        Array.ForEach(["E1", "E2", "E3", "E4 SPEED=0.05", "D1", "D2"], tool => fab.Row("station.txt", $"STNFAM={tool[0]} STN={tool}"));
        Array.ForEach(
            ["planted STN=E1", "heavy STN=E2", "light STN=E3", "decoy STN=D1"], row => fab.Row("qual.txt", $"RECIPE={row}"));
        string planted = $"E {minutes} RECIPE=planted PDIST=exponential";
        fab.Route("P", "D 20 RECIPE=decoy", planted, "E 52 RECIPE=heavy", "E 6 RECIPE=light", "D 9 RETICLE=mask")
            .Lot("a", "P", cells: "RDIST=exponential REPEAT=60");

        Capacity capacity = Study(fab.Text().Load());

        Assert.Equal("qualify:planted=E3", capacity.Upgrades[0].WhatIf);
        Assert.Contains("The best next step is to qualify E3 for planted. That ", capacity.Summary);
        Assert.Contains(gain, capacity.Summary);
        Assert.Equal(3, capacity.Upgrades.Count(upgrade => upgrade.IsOnFreshSeeds));
        Assert.Equal(minutes > 60, capacity.Warnings.Any(each => each.Contains("tools that may run planted", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_reticle_is_named_with_the_saving_that_the_same_what_if_gives_on_the_fresh_seeds()
    {
        Fab fab = new WorkedFab().Tools("L", 3).Row("reticle.txt", "RETICLE=busy QTY=1").Row("reticle.txt", "RETICLE=calm QTY=1")
            .Route("P", "L 48 RETICLE=busy", "L 12 RETICLE=calm PDIST=exponential").Lot("a", "P", cells: "RDIST=exponential REPEAT=60")
            .Text().Load();

        Upgrade best = Study(fab).Upgrades[0];

        EvaluationSettings fresh = Short.ToEvaluation() with { FirstSeed = 3, Seeds = 12, WhatIf = [best.WhatIf] };
        Evaluation again = Comparison.Run(fab, [Rules.Fifo], fresh, threads: 1, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal("reticles:busy=+1", best.WhatIf);
        Assert.Equal(-again.WhatIfs[0].Results[0].CycleTimeDays.Difference!.Mean, best.SavedDays!.Mean);
    }

    [Fact]
    public void A_step_that_dedicates_a_later_one_needs_both_recipes()
    {
        Fab fab = new WorkedFab().Tools("L", 2).Row("qual.txt", "RECIPE=first STN=L#1").Row("qual.txt", "RECIPE=second STN=L#1")
            .Route("P", "L 25 RECIPE=first SVESTN=yes FORSTEP=2", "L 25 RECIPE=second").Lot("a", "P", cells: "RDIST=exponential REPEAT=60")
            .Text().Load();

        Assert.Equal("qualify:first=L#2,qualify:second=L#2", Assert.Single(Study(fab).Upgrades).WhatIf);
    }

    private static Capacity Study(Fab fab) =>
        Capacity.Run(fab, [Rules.Fifo], Short, threads: 1, cancellation: TestContext.Current.CancellationToken);
}
