using FabSched.Simulation.Judging;

namespace FabSched.Simulation.Tests.Judging;

/// <summary>The features that look ahead, worked out by hand from docs/method.md. Times are minutes.</summary>
public class WorkedFeatureTests
{
    /// <summary>Lot a reaches a furnace that runs for 120 at minute 90. Lot b is behind it, in a step or waiting for one.</summary>
    [Theory]
    [InlineData(35, 25, 0.75, 120.0 / (120 + 8 * 30))] // Halfway through the step of 60 before the furnace.
    [InlineData(70, 10, 0.90, 120.0 / (120 + 8 * 75))] // Halfway through the step of 30 before that.
    [InlineData(500, 25, 0.75, 0)] // Not yet released.
    public void A_short_batch_sees_its_room_and_how_near_its_partner_is(double partnerStart, int wafers, double room, double nearness)
    {
        Witness witness = new();
        new WorkedFab().Tools("A", 2).Tools("B", 2).Tools("Furnace").Route("P", "A 30", "B 60", "Furnace 120 BATCHMN=1 BATCHMX=100")
            .Lot("a", "P", cells: $"PIECES={wafers}").Lot("b", "P", at: partnerStart).Run(rule: Judges.Fifo(witness), minutes: 91);

        Dictionary<string, float> seen = Named(Decision.Wait, witness.Seen[0]);
        Assert.Equal(room, seen["batchRoom"], 1e-6);
        Assert.Equal(nearness, seen["partnerNearness"], 2e-3);
    }

    /// <summary>
    /// Lots that start each hour keep b = 0.5 of A's two tools busy, so its usual inbound work is 0.5 × 360 × 1.5 = 270. An eighth of
    /// that and one lot's 30 are added above and below. When A#1's window opens at minute 240, the lots just started are inbound.
    /// </summary>
    [Theory]
    [InlineData(0, 30)]
    [InlineData(2, 90)]
    public void A_maintenance_sees_the_inbound_work_and_the_tools_that_would_be_left(int extraLots, double inbound)
    {
        Witness witness = new();
        WorkedFab fab = new WorkedFab().Tools("Up", 3).Tools("A", 2).Route("P", "Up 50", "A 30")
            .Lot("a", "P", cells: "REPEAT=60 RPT#=100000").Maintenance("A", first: 600, length: 10, every: 600);
        fab = extraLots == 0 ? fab : fab.Lot("b", "P", at: 235, cells: $"LOTSPERRPT={extraLots}");

        fab.Run(SimulationModel.Testbed with { MaintenanceWindow = 0.1 }, Judges.Fifo(maintain: witness), minutes: 241);

        Dictionary<string, float> seen = Named(Decision.Maintain, Assert.Single(witness.Seen));
        Assert.Equal(Math.Log((inbound + 63.75) / (270 + 63.75)), seen["inboundRatio"], 0.01);
        Assert.Equal((0.5 - 1) / (0.5 + 1), seen["capacityShortfall"], 0.01);
    }

    private static Dictionary<string, float> Named(Decision decision, float[] values) =>
        decision.Features.Zip(values).ToDictionary(pair => pair.First.Name, pair => pair.Second);
}
