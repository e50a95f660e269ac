using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Tests.Reference;

/// <summary>Holds a rollout to the invariants, and each instant's jobs to those that the plain allocator would start.</summary>
internal sealed class Referee(Floor floor, string rule, Habits habits) : Observer
{
    private readonly Invariants invariants = new(floor);
    private readonly PlainAllocator allocator = new(floor.Tables.Fab.Definition, floor.Tables.Model, rule, habits);
    private readonly List<PlainJob> started = [];
    private PlainFloor? before;
    private double lastInstant = -1;

    public int Jobs { get; private set; }

    public override void OnRelease(in Lot lot) => invariants.OnRelease(lot);

    public override void OnJobEnd(in Lot lot) => invariants.OnJobEnd(lot);

    public override void OnFinish(in Lot lot) => invariants.OnFinish(lot);

    public override void OnScrap(in Lot lot) => invariants.OnScrap(lot);

    public override void OnHold(in Lot lot) => invariants.OnHold(lot);

    public override void OnOutage(in Outage outage, bool interrupts) => invariants.OnOutage(outage, interrupts);

    public override void OnJobStart(ReadOnlySpan<int> lots, int tool)
    {
        invariants.OnJobStart(lots, tool);
        int[] slots = lots.ToArray();
        before ??= PlainFloor.Of(floor, slots);
        started.Add(new(tool, [.. slots.Select(slot => floor.Lots[slot].Id).Order()]));
    }

    public override void OnInstantEnd()
    {
        invariants.OnInstantEnd();
        PlainFloor facts = before ?? PlainFloor.Of(floor, []);

        // Where lots were left waiting, the engine looks again at the group's next event or on the half hour, and we see only the latter.
        bool isReview = floor.Now % (30 * Duration.Minute) == 0 && floor.Now > lastInstant;
        bool mayWait = (habits & (Habits.AlwaysWaits | Habits.AlwaysGates)) != 0;
        facts.Lots.RemoveAll(lot => mayWait && !isReview && !started.Any(job => GroupOf(job) == lot.Step.ToolGroup));
        List<PlainJob> expected = allocator.Decide(facts, started);
        if (expected.Count + started.Count > 0 && Describe(expected) != Describe(started))
        {
            Assert.Fail($"Minute {floor.Now / Duration.Minute:0.###}: expected [{Describe(expected)}], and got [{Describe(started)}].");
        }

        (before, lastInstant, Jobs) = (null, floor.Now, Jobs + started.Count);
        started.Clear();
    }

    private static string Describe(List<PlainJob> jobs) => string.Join(", ", jobs.OrderBy(job => job.Tool));

    private int GroupOf(PlainJob job) => floor.Tables.GroupOfTool[job.Tool];
}
