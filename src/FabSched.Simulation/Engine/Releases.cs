using FabSched.Simulation.Dispatching;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.Outcomes;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Engine;

/// <summary>Brings lots into the fab: those that it starts with, and those of its orders.</summary>
internal sealed class Releases(Floor floor, Allocator allocator, Ledger ledger)
{
    private readonly Order[] orders = floor.Tables.Orders;
    private readonly Routing routing = new(floor.Tables);

    /// <summary>By order: its releases so far.</summary>
    public int[] Occurrences { get; } = new int[floor.Tables.Orders.Length];

    public int NextLotId { get; set; }

    public void AddInitialLots()
    {
        foreach (InitialLot initial in floor.Tables.Fab.Definition.InitialLots)
        {
            Lot lot = NewLot(initial.LotType, initial.Wafers, initial.ReleaseSeconds, initial.DueSeconds);
            lot.Step += initial.Step;
            allocator.Enqueue(floor.Add(lot));
        }
    }

    public void Begin() => Open(0);

    public void Release(int index)
    {
        Order order = orders[index];
        int occurrence = Occurrences[index]++;
        if (occurrence == 0)
        {
            Open(index + 1);
        }

        for (int count = 0; count < order.LotsPerRelease && occurrence < order.Releases; count++)
        {
            Lot lot = NewLot(order.LotType, order.Wafers, floor.Now, floor.Now + order.AllowanceSeconds);
            Admit(lot with { Order = index + 1, Number = occurrence * order.LotsPerRelease + count });
        }

        if (occurrence + 1 < order.Releases)
        {
            double next = floor.Now + floor.Draws.ReleaseInterval(order.Interval, index, occurrence);
            floor.Events.Add(Event.At(next, EventKind.Release, index));
        }
    }

    // Schedules an order's first release. Each order schedules the next, so a long order list keeps only one such event pending.
    private void Open(int index)
    {
        if (index < orders.Length)
        {
            floor.Events.Add(Event.At(Math.Max(floor.Now, orders[index].StartSeconds), EventKind.Release, index));
        }
    }

    private void Admit(Lot lot)
    {
        // A lot that its order lists by name may have started early, and so be in the live state already.
        if (floor.Names is { } given && orders[lot.Order - 1].Releases == 1 && given.HasLot(floor.NameOf(lot)))
        {
            return;
        }

        floor.Observer?.OnRelease(lot);
        lot.Stream = floor.Draws.LotStream(lot);
        int first = routing.First(ref lot);
        if (first == Step.None)
        {
            floor.Observer?.OnFinish(lot);
            ledger.Finish(lot, floor.Now);
        }
        else
        {
            allocator.Enqueue(floor.Add(lot with { Step = first }));
        }
    }

    private Lot NewLot(int type, int wafers, double release, double due) => new()
    {
        Id = NextLotId++,
        Type = type,
        Priority = floor.Tables.LotTypes[type].Priority,
        Step = floor.Tables.Routes.FirstStep[floor.Tables.LotTypes[type].Product],
        Wafers = wafers,
        Release = release,
        Due = due,
        Arrival = floor.Now,
        QueueTimeStep = Step.None,
        Phase = LotPhase.Waiting,
    };
}
