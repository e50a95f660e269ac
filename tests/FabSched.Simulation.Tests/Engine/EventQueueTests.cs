using FabSched.Simulation.State;

namespace FabSched.Simulation.Tests.Engine;

public sealed class EventQueueTests
{
    /// <summary>From ties and crowded pages to events beyond the ring, against the runtime's own heap.</summary>
    [Theory]
    [InlineData(1, 1e-7)]
    [InlineData(1, 1)]
    [InlineData(1, 3_000)]
    [InlineData(1_500, 0.5)]
    [InlineData(1_500, 20)]
    [InlineData(1_500, 3_000)]
    public void Events_come_out_by_time_and_then_by_code(int tools, double grainSeconds)
    {
        const int Pending = 300;
        Random random = new(1);
        EventQueue queue = new(tools);
        PriorityQueue<Event, (double, int)> expected = new();
        for (int subject = 0; subject < Pending; subject++)
        {
            Add(100, subject);
        }

        for (int taken = 0; taken < 20 * Pending; taken++)
        {
            Assert.True(queue.TurnPage(end: 1e9));
            Event next = queue.Take();
            Assert.Equal(expected.Dequeue(), next);
            Add(next.Time, next.Subject);
        }

        Assert.Equal(Pending, queue.ToArray().Length);

        void Add(double now, int subject)
        {
            EventKind kind = subject % 2 == 0 ? EventKind.LotArrives : EventKind.ToolFrees;
            Event added = Event.At(now + random.Next(40) * grainSeconds, kind, subject);
            queue.Add(added);
            expected.Enqueue(added, (added.Time, added.Code));
        }
    }
}
