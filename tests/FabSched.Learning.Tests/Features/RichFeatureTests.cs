using FabSched.Learning.Features;
using FabSched.Simulation.Engine;
using FabSched.Simulation.State;
using static System.Math;
using static FabSched.Tests.TinyFloor;

namespace FabSched.Learning.Tests.Features;

/// <summary>Each rich feature on the <see cref="TinyFloor"/>, worked out from its definition in docs/method.md.</summary>
public class RichFeatureTests
{
    /// <summary>The congestion of Litho#2: one lot waits, and being down counts as eight.</summary>
    private const double Congested = (9 - 4.0) / (9 + 4);

    /// <summary>Criticality × tool time ÷ tools, for steps 2 to 5.</summary>
    private static readonly double[] Work = [0.5 * Pow(0.25, 8) * 2 / 2, Pow(0.9, 8) * 1.4, Pow(0.4, 8) * 0.8, 2 / 2.0];

    public static TheoryData<string, int, double> Expected => new()
    {
        { "dedicatedHere", 5, 1 },
        { "dedicatedHere", 1, 0 },
        { "rawProcess", 1, 11.8 * Hour },
        { "relativeStepTime", 1, (3_600 - 4_800.0) / (3_600 + 4_800 + 1) },
        { "bottleneckWorkLeft", 1, (Work.Sum() + 0.5) * Hour },
        { "bottleneckWorkAhead", 1, (Work[0] + 0.9 * Work[1] + 0.81 * Work[2] + 0.729 * Work[3] + Pow(0.9, 13) * 0.5) * Hour },
        { "batchNearness", 1, 4 / (4 + 0.5 * 2 + 1.4) },
        { "batchNearness", 5, 0 },

        // Every lot is due in hour 113.6, and is allowed twice its raw process time.
        { "operationSlack", 1, (13.6 - 2 * 11.4) * Hour },
        { "operationSlack", 5, (13.6 - 2 * 3) * Hour },
        { "operationLateness", 1, 9.2 * Hour },
        { "operationLateness", 5, 0 },
        { "slackRatio", 1, -9.2 / (11.4 + 48) },
        { "queueTimeUrgency", 4, 2 / (2 + 3.0) },
        { "queueTimeUrgency", 3, 0 },
        { "queueTimeSlack", 4, 3 * Hour },
        { "queueTimeSlack", 3, 24 * Hour },
        { "queueTimeRisk", 4, 2 / (2 + 3.0) },
        { "queueTimeRisk", 3, 0 },

        // These tools are alike. Serving's RealToolTests works both out where they are not.
        { "qualifiedShare", 1, 1 },
        { "reticleQueue", 1, 0 },

        // One lot is dedicated to Litho#1 and five to Litho#2.
        { "newDedicationLoad", 1, (1 - 3) / (1 + 3 + 0.5) },
        { "newDedicationLoad", 5, 0 },
        { "dedicatedQueueAhead", 4, Congested },
        { "dedicatedQueueAhead", 6, 0 },
        { "dedicatedQueueLater", 6, Congested },
        { "dedicatedQueueLater", 4, 0 },
        { "sameSetupLots", 1, Sqrt(4) },
        { "sameSetupLots", 3, 0 },
        { "sameStepLots", 1, Sqrt(3) },
        { "nextQueue", 1, 0.5 * 1 / 2 },
        { "downstreamQueue", 1, 0.5 * 1 / 2 + 0.8 * 1.4 / 2.4 + 0.64 * 0.8 / 1.8 + 0.512 * 2.5 / 3.5 },
        { "downstreamHours", 1, Sqrt(0.5 * 1 + 1.4 + 0.8 + 2.5) },
        { "starvation", 1, (8 / (8 + 6.4) + 8 / (8 + 8.4)) * (2 - 2.5) / (2 + 2.5) },
        { "toolsDownAhead", 1, 0.729 * 0.5 },
        { "toolsDownAhead", 6, 0 },
        { "lotsBehind", 1, Sqrt(2) },
        { "lotsBehind", 4, Sqrt(5) },
        { "lotsAhead", 1, Sqrt(6) },
        { "batchFill", 4, 25 / 125.0 },
        { "partnersAhead", 1, 3 },
        { "partnersNear", 1, 3 * 4 / 6.4 },
        { "completesBatch", 1, 4 / 6.4 },
        { "completesBatch", 2, 0 },

        // The lot at step 2 makes three with those ahead. The fourth is at step 1, an hour behind.
        { "partnerGap", 2, 1 / (1 + 6.0) },
        { "partnerGap", 1, 0 },
        { "partnerGapNear", 2, 1 / (1 + 6.0) * 4 / (4 + 1.4) },
        { "completedPartners", 1, 3 },
        { "completedPartners", 2, 0 },

        // Litho has no capacity to spare, which counts as 1%, so its queue takes 250 hours to clear. Etch's takes 14.
        { "backlogWorkLeft", 1, 250 / 144.0 - 1 },
        { "backlogWorkLeft", 5, 0.75 * (250 / 144.0 - 1) },
        { "backlogWorkLeft", 3, 0 },
        { "criticalRatio", 1, 13.6 / 11.4 },
        { "loadedSlack", 3, (13.6 - 2 * 8.4) * Hour * Pow(0.9, 8) },
        { "loadedStepTime", 3, (5_040 - 3_240.0) / (5_040 + 3_240 + 1) * Pow(0.9, 8) },
        { "ownToolQueueAhead", 4, Congested },
        { "ownToolQueueLater", 6, Congested },

        // Each lot is taken to need a setup of half an hour.
        { "setupShare", 1, 1_800.0 / (1_800 + 3_600 + 1) },
        { "loadedSetupShare", 3, 1_800.0 / (1_800 + 5_040 + 1) * Pow(0.9, 8) },
        { "runAfterChange", 1, 4 / (4 + 4.0) },

        // The working tools of Etch, Furnace and Litho each do 2.5 hours of work. Inbound are 8.4, 5.6 and 12, for the usual 8.1, 3.6, 18.
        { "waitNear", 2, Ahead(2, 1.4 / 3.9, 0.8 / 3.3, 5 / 7.5) },
        { "waitFar", 2, Ahead(12, 1.4 / 3.9, 0.8 / 3.3, 5 / 7.5) },
        { "toolsOutNear", 2, Ahead(2, 0, 0, 0.5) },
        { "toolsOutFar", 2, Ahead(12, 0, 0, 0.5) },
        { "inboundNear", 2, Ahead(2, 0.81 * 0.3 / 16.5, 0.16 * 2 / 9.2, -6 / 30.0) },
        { "inboundFar", 2, Ahead(12, 0.81 * 0.3 / 16.5, 0.16 * 2 / 9.2, -6 / 30.0) },
        { "runningDryNear", 2, Ahead(2, Dry(0.9, 1.4 + 8.4 / 6), Dry(0.4, 0.8 + 5.6 / 6), Dry(1, 5 + 2)) },
        { "runningDryFar", 2, Ahead(12, Dry(0.9, 1.4 + 8.4 / 6), Dry(0.4, 0.8 + 5.6 / 6), Dry(1, 5 + 2)) },
    };

    [Theory]
    [MemberData(nameof(Expected))]
    public void A_feature_has_the_value_of_its_definition(string feature, int step, double expected)
    {
        LotState[] lots = Lots();
        EventLoop engine = Load(lots);

        // The last lot at a step takes the step's features from the first, so measure them together.
        IEnumerable<int> slots = Enumerable.Range(0, lots.Length).Where(slot => lots[slot].Step == step);
        Candidate[] atStep =
            [.. slots.Select(slot => new Candidate { Lot = slot, Step = step, Tool = Litho1, LeastSetupSeconds = 1_800 })];
        float[] rows = new FeatureReader(engine.Floor, engine.Queues).MeasureRows(atStep, FeatureSet.All);

        Assert.All(
            rows.Chunk(FeatureSet.All.Names.Count),
            row => Assert.Equal(expected, row[(int)FeatureSet.Find(feature)], 1e-4 * Abs(expected) + 1e-6));
    }

    [Fact]
    public void Every_rich_feature_is_worked_out_and_the_released_sets_keep_their_members()
    {
        Assert.Equal(FeatureSet.All.Names.Skip(12).Order(), Expected.Select(row => row.Data.Item1).Distinct().Order());
        Assert.Equal(Policy.Load(Released.Path("formula.json")).Features, FeatureSet.Rich.Names);
        Assert.Equal(Policy.Load(Released.Path("network.json")).Features, FeatureSet.Paper.Names);
    }

    /// <summary>After step 2, Etch comes at once, Furnace after 1.4 hours, and Litho after 5.4 and 7.4.</summary>
    private static double Ahead(double fadeHours, double etch, double furnace, double litho) =>
        new[] { (0, etch), (1.4, furnace), (5.4, litho), (7.4, litho) }.Sum(stop => stop.Item2 / (1 + Pow(stop.Item1 / fadeHours, 2)));

    private static double Dry(double load, double coverHours) => Pow(load, 6) / (1 + Pow(coverHours / 2.5, 2));
}
