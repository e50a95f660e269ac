using FabSched.Simulation.Comparisons;

namespace FabSched.Simulation.Tests.WhatIfs;

/// <summary>The plant's figures are from a simulator that shares no code with ours: six runs of 1,200 days, after 60.</summary>
public class PlantTests
{
    [Fact]
    public void The_plant_and_its_two_what_ifs_give_the_other_simulators_cycle_times()
    {
        string[] products = ["Lot_Sensor", "Lot_Radio", "Lot_Gate", "Lot_Mixed"];
        double[][] expected = [[4.96, 5.46, 5.70, 4.30, 3.08], [4.73, 5.13, 5.47, 4.14, 2.92], [4.85, 5.29, 5.57, 4.27, 3.07]];
        EvaluationSettings settings = new() { Warmup = 30, Settle = 30, Days = 1_200, Seeds = 3, WhatIf = ["qualify:*=*", "reticles:*=2"] };

        Evaluation evaluation = Comparison.Run(
            Fab.Load(ThirdPartyData.Plant("fab")), [Rules.Own], settings, cancellation: TestContext.Current.CancellationToken);

        DispatcherResult[] results = [evaluation.Results[0], .. evaluation.WhatIfs.Select(whatIf => whatIf.Results[0])];
        Assert.All(results, (result, row) => Assert.All(
            products.Select(name => result.LotTypes.Single(type => type.Name == name).CycleTimeDays).Prepend(result.CycleTimeDays),
            (days, column) => Assert.Equal(1, days.Mean!.Value / expected[row][column], 0.02)));
        Assert.Equal(1.40, results[0].ScrappedPercent!.Mean!.Value, 0.15);
        Assert.Equal([true, false, true], results.Select(result => result.Shortages.Any(shortage => shortage.Recipe is not null)));

        // By Little's law, the parts of a lot's time add up to its cycle time.
        Assert.Equal(1, Measure.OfTime.Sum(part => part.Of(results[0]).Mean!.Value) / results[0].CycleTimeDays.Mean!.Value, 0.005);
        Assert.InRange(results[0].HoldDays!.Mean!.Value, 0.01, 1);
    }
}
