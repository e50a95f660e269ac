using FabSched.Learning.Features;
using FabSched.Serving.Reasons;
using FabSched.Simulation.Engine;
using FabSched.Simulation.State;
using static FabSched.Tests.TinyFloor;

namespace FabSched.Serving.Tests.Reasons;

/// <summary>
/// Each feature's wording, with figures from the table of the <see cref="TinyFloor"/>. The lots a to f wait at steps 1 to 6, and need
/// a setup of half an hour. The lot "hot" waits beside a, and needs none. The lot "short" has a route of one step.
/// </summary>
public class FeatureWordsTests
{
    private const string Completes = "helps to complete a batch of 4 at Furnace (3 steps or 2.4 h ahead, where it joins 3 lots)";
    private const string LeavesShort =
        "would leave a batch of 4 at Furnace 1 lot short (2 steps or 1.4 h ahead, and the last partner is 1 h behind)";
    private const string OwnTool = "(which is down and has 1 lot waiting), while a needs no dedicated tool within 24 steps";
    private const string ToLitho = "is heading for Litho";
    private const string Queue = "where 2.5 h of work waits for each tool";
    private const string Inbound = "which has 6 h of work coming for each tool, where 9 h is usual";

    private static readonly string[] Names = ["", "", "a", "hot", "", "b", "c", "d", "e", "f", "", "short"];

    public static TheoryData<string, string, string, string> Expected => new()
    {
        { "shareDone", "c", "a", "it has done more of its route (29% against 3%)" },
        { "timeToDue", "hot", "a", "it is due sooner (in 10 h against 13.6 h)" },
        { "earlierWaiting", "hot", "a", "it has waited longer at earlier steps (2 h against none)" },
        { "waiting", "hot", "a", "it has waited less at this step (3 h against 4.2 days)" },
        { "dedications", "c", "a", "it is dedicated to a tool at more steps (1 against 0)" },
        { "priority", "hot", "a", "it has a higher priority (20 against 10)" },
        { "remainingProcess", "c", "a", "it has less process time left (8.4 h against 11.4 h)" },
        { "leastSetup", "a", "hot", "it needs a longer setup (30 min against none)" },
        { "stepTime", "c", "a", "its step is longer (1.4 h against 1 h)" },
        { "readyTools", "hot", "a", "more idle tools can take it without a setup (2 against 0)" },
        { "batchMinimum", "d", "a", "its batch needs more lots (4 against 1)" },
        { "batchMaximum", "d", "a", "its batch has room for more lots (5 against 1)" },
        { "dedicatedHere", "e", "a", "it must use one tool, and the other lot need not" },
        { "rawProcess", "short", "a", "its whole route is shorter (30 min against 11.8 h)" },
        { "relativeStepTime", "e", "a", "its job takes more tool time (2 h against 1 h)" },
        { "loadedStepTime", "a", "e", "its job takes less tool time (1 h against 2 h)" },
        {
            "bottleneckWorkAhead", "d", "e",
            $"it soon brings more work to highly loaded groups (d {ToLitho}, which the orders load to 100%)"
        },
        {
            "bottleneckWorkLeft", "c", "b",
            "it has less work left at highly loaded groups (b is heading for Etch, which the orders load to 90%)"
        },
        { "batchNearness", "a", "e", "its next batch step is nearer (3 steps or 2.4 h ahead against none ahead)" },
        { "operationSlack", "a", "e", "its present step is due sooner (9.2 h ago against in 7.6 h)" },
        { "loadedSlack", "e", "a", "its present step is due later (in 7.6 h against 9.2 h ago)" },
        { "operationLateness", "a", "e", "it is further behind schedule at this step (9.2 h against none)" },
        {
            "slackRatio", "a", "e",
            "it has less slack for the work that it has left (9.2 h behind with 11.4 h to do against 7.6 h ahead with 3 h to do)"
        },
        { "queueTimeUrgency", "d", "c", "it has 3 h left in its queue-time window, while c overran its queue-time window 1 h ago" },
        { "queueTimeUrgency", "a", "d", "it is in no queue-time window, while d has 3 h left in its queue-time window" },
        {
            "newDedicationLoad", "a", "e",
            "it would be dedicated to Litho#1 (which has 1 such lot, where the group's mean is 3), while e takes on no new dedication"
        },
        { "dedicatedQueueAhead", "d", "a", $"it needs Litho#2 within 8 steps {OwnTool}" },
        { "ownToolQueueAhead", "d", "a", $"it needs Litho#2 within 8 steps {OwnTool}" },
        { "dedicatedQueueLater", "f", "a", $"it needs Litho#2 after more than 8 steps {OwnTool}" },
        { "ownToolQueueLater", "f", "a", $"it needs Litho#2 after more than 8 steps {OwnTool}" },
        { "sameSetupLots", "a", "c", "more lots wait for the setup that it needs (4 lots against 0 lots)" },
        { "sameStepLots", "a", "e", "more lots wait at its step (3 lots against 1 lot)" },
        { "lotsBehind", "d", "a", "more lots are at the 3 steps behind it (5 lots against 2 lots)" },
        { "lotsAhead", "e", "a", "fewer lots are at the 8 steps ahead of it (2 lots against 6 lots)" },
        { "nextQueue", "d", "e", $"it meets a longer queue at its next step (d {ToLitho}, {Queue})" },
        { "downstreamQueue", "e", "d", $"it meets shorter queues at its next steps (d {ToLitho}, {Queue})" },
        { "downstreamHours", "a", "d", "more work waits for each tool at its next 8 steps (5.2 h against 2.5 h)" },
        { "starvation", "d", "short", $"its next bottlenecks need work less urgently (d {ToLitho}, {Queue})" },
        { "toolsDownAhead", "a", "f", $"it meets more downtime at its next steps (a {ToLitho}, which has 1 of 2 tools down)" },
        { "queueTimeSlack", "d", "a", "it has 3 h left in its queue-time window, while a is in no queue-time window" },
        { "queueTimeRisk", "d", "c", "it has 3 h left in its queue-time window, while c overran its queue-time window 1 h ago" },
        { "qualifiedShare", "a", "e", "fewer of the group's tools are qualified for it (both about 100%)" },
        { "reticleQueue", "a", "e", "fewer lots wait for each copy of its reticle (both about 0)" },
        { "batchFill", "d", "a", "its batch would be fuller (20% against 0%)" },
        { "partnersAhead", "a", "b", "more partners for its next batch are ahead of it (3 against 2)" },
        { "partnersNear", "a", "e", $"it {Completes}, while e has no batch step ahead" },
        { "completesBatch", "a", "b", $"it {Completes}, while b {LeavesShort}" },
        { "completedPartners", "a", "b", $"it {Completes}, while b {LeavesShort}" },
        { "partnerGap", "b", "a", $"it {LeavesShort}, while a {Completes}" },
        { "partnerGapNear", "b", "a", $"it {LeavesShort}, while a {Completes}" },
        { "backlogWorkLeft", "a", "e", "it has more work left in this group, which has a backlog (4 h against 3 h)" },
        { "criticalRatio", "a", "e", "it has a lower critical ratio (1.19 against 4.53)" },
        { "setupShare", "a", "hot", "its setup takes a larger share of its tool time (30 min for a job of 1 h against no setup)" },
        { "loadedSetupShare", "e", "hot", "its setup takes a larger share of its tool time (30 min for a job of 2 h against no setup)" },
        { "runAfterChange", "a", "hot", "it needs a change of setup that 4 lots can use, while hot needs no change of setup" },
        { "waitNear", "d", "short", $"it meets longer queues in its next hours (d {ToLitho}, {Queue})" },
        { "toolsOutNear", "d", "short", $"it meets more downtime in its next hours (d {ToLitho}, which has 1 of 2 tools down)" },
        { "inboundNear", "d", "short", $"it competes with less incoming work in its next hours (d {ToLitho}, {Inbound})" },
        { "runningDryNear", "d", "short", $"it does more to keep loaded groups from running dry in its next hours (d {ToLitho}, {Queue})" },
        { "waitFar", "d", "short", $"it meets longer queues in its next day (d {ToLitho}, {Queue})" },
        { "toolsOutFar", "d", "short", $"it meets more downtime in its next day (d {ToLitho}, which has 1 of 2 tools down)" },
        { "inboundFar", "d", "short", $"it competes with less incoming work in its next day (d {ToLitho}, {Inbound})" },
        { "runningDryFar", "d", "short", $"it does more to keep loaded groups from running dry in its next day (d {ToLitho}, {Queue})" },
    };

    [Theory]
    [MemberData(nameof(Expected))]
    public void A_feature_is_told_by_its_raw_quantity(string feature, string own, string other, string expected)
    {
        Scene scene = See();

        Assert.Equal(expected, new FeatureWords(scene).Compare(FeatureSet.Find(feature), Named(own), Named(other)));

        SeenLot Named(string name) => scene.Lots[Array.IndexOf(Names, name)];
    }

    [Fact]
    public void Every_feature_has_its_case() =>
        Assert.Equal(FeatureSet.All.Names.Order(), Expected.Select(row => row.Data.Item1).Distinct().Order());

    [Fact]
    public void The_groups_ahead_add_up_to_the_feature_that_they_explain()
    {
        Scene scene = See();
        IEnumerable<Feature> sums = FeatureSet.All.Names.Select(FeatureSet.Find)
            .Where(feature => Wording.Of(feature).Shows is >= Figure.GroupQueue and <= Figure.GroupLoad);

        Assert.All(sums, feature => Assert.All(scene.Lots.Values, lot =>
            Assert.Equal(lot[feature], new GroupsAhead(scene).ByGroup(feature, lot).Values.Sum(), 1e-5 * (1 + Math.Abs(lot[feature])))));
    }

    private static Scene See()
    {
        LotState[] lots = [.. Lots().Select(lot => lot with { Priority = 10 }), Lots()[0] with { Product = 1 }];
        lots[3] = lots[3] with { DueSeconds = 110 * Hour, Priority = 20, WaitingSinceSeconds = 97 * Hour, EarlierWaitingSeconds = 7_200 };
        EventLoop engine = Load(lots);
        engine.Floor.Names = new(Names, new string?[engine.Floor.Tools.Length]);
        Candidate[] legal = [.. Enumerable.Range(0, lots.Length).Where(slot => Names[slot] != "").Select(Fit)];
        return new(engine.Floor, engine.Queues, new(engine.Floor, engine.Queues), legal);

        Candidate Fit(int slot) => new()
        {
            Lot = slot,
            Step = engine.Floor.Lots[slot].Step,
            Tool = Litho1,
            LeastSetupSeconds = slot == 3 ? 0 : 1_800,
            ReadyTools = slot == 3 ? 2 : 0,
        };
    }
}
