using System.Runtime.CompilerServices;
using FabSched.Simulation.Dispatching;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.Outcomes;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Engine;

/// <summary>The engine: it handles all events of one instant, lets the allocator start what can start, and moves on to the next.</summary>
internal sealed class EventLoop
{
    public readonly Floor Floor;
    public readonly Queues Queues;
    public readonly Ledger Ledger;
    public readonly Outages Outages;
    public readonly Jobs Jobs;
    public readonly Allocator Allocator;
    public readonly Releases Releases;
    public readonly Reservations Reservations;
    public readonly MaintenanceChoice Maintenance;

    private readonly Arrivals arrivals;
    private Buffer<(int Id, int Lot)> arriving = new();

    public EventLoop(FabTables tables)
    {
        Floor = new(tables);
        Queues = new(Floor);
        Ledger = new(tables);
        Outages = new(Floor);
        Reservations = new(Floor, Queues);
        Maintenance = new(Floor, Queues, Outages);
        Jobs = new(Floor, Outages, Reservations, Ledger);
        arrivals = new(Floor, Reservations, Ledger);
        Allocator = new(Floor, Queues, Jobs);
        Releases = new(Floor, Allocator, Ledger);
    }

    private bool NeedsReviews => Maintenance.Judge is not null || Allocator.Waits.AreJudged;

    /// <summary>Empties the fab, ready to be filled with a state in which <paramref name="dispatcher"/> takes over.</summary>
    public void Clear(double now, int expectedLots, Dispatcher dispatcher, long seed, ToolRecipes[] today)
    {
        Maintenance.Judge = Floor.Tables.HasWindows ? dispatcher.Maintain : null;
        Floor.Clear(now, expectedLots, today);
        Outages.Calendars.Clear(areTimed: Maintenance.Judge is not null);
        Reservations.Clear();
        Floor.Draws = new(seed, Floor.Tables);
        Scorer? scorer = dispatcher.CreateScorer(Floor, Queues, Queues.OwnScorer);
        Queues.Clear(dispatcher.Rule, scorer, dispatcher.WeighsSetups, dispatcher.PutsWindowsFirst);
        Allocator.Use(dispatcher);
        Jobs.Started = 0;
    }

    /// <summary>Sets up time zero, before anything has happened.</summary>
    public void Open(Dispatcher dispatcher, long seed)
    {
        Clear(0, Floor.Tables.Fab.Definition.InitialLots.Count, dispatcher, seed, []);
        Floor.Events.Reset(0, [Event.At(0, EventKind.Begin, 0)]);
        for (int tool = 0; tool < Floor.Tools.Length; tool++)
        {
            Floor.MakeIdle(tool);
        }

        Releases.AddInitialLots();
        BeginHours();
        BeginReviews();
    }

    /// <summary>
    /// Opens or closes each tool by its timetable. Call it after the tools are loaded. A tool that opens now is offered its queue.
    /// </summary>
    public void BeginHours()
    {
        for (int timetable = 0; timetable < Floor.Tables.Hours.Timetables.Length; timetable++)
        {
            TurnHours(timetable);
        }
    }

    /// <summary>
    /// Schedules the first review, after a state is loaded. Reviews fall on fixed times, so a restored rollout has the same ones. A
    /// dispatcher that never waits still gets one review, in case the previous dispatcher left lots waiting.
    /// </summary>
    public void BeginReviews() =>
        Schedule(NeedsReviews ? Math.Ceiling(Floor.Now / Waits.ReviewSeconds) * Waits.ReviewSeconds : Floor.Now, EventKind.Review, 0);

    /// <summary>Handles every event before <paramref name="end"/>.</summary>
    public void RunUntil(double end)
    {
        while (Floor.Events.TurnPage(end))
        {
            PrefetchPage();
            HandlePage(end);
        }

        Floor.Now = end;
    }

    /// <summary>
    /// Prefetches the tools, lots and steps for the events of the open page of the <see cref="EventQueue"/>. A large fab does not fit in
    /// the processor's cache, and many fetches at once take little longer than one.
    /// </summary>
    private void PrefetchPage()
    {
        (Slab<Lot> lots, Slab<Tool> tools, Slab<Step> steps) = (Floor.Lots, Floor.Tools, Floor.Steps);
        foreach (ref readonly Event coming in Floor.Events.Page)
        {
            FastAccess.Prefetch(ref tools.At(coming.SubjectIf(EventKind.ToolFrees)));
            ref Lot lot = ref lots.At(coming.SubjectIf(EventKind.LotArrives));
            FastAccess.Prefetch(ref lot);
            FastAccess.Prefetch(ref steps.At(Branchless.OrFirst(lot.NextStep)));
        }
    }

    private void HandlePage(double end)
    {
        (Floor floor, EventQueue events) = (Floor, Floor.Events);
        while (events.Next.Time < end)
        {
            FastAccess.Prefetch(ref floor.Lots.At(events.Scouted.SubjectIf(EventKind.LotArrives)));
            Event next = events.Take();
            floor.Now = next.Time;
            if (events.Next.Time <= next.Time)
            {
                HandleInstant(next);
            }
            else if (next.Is(EventKind.LotArrives, out int slot))
            {
                ref Lot lot = ref floor.Lots.At(slot);
                if (Arrive(slot, ref lot))
                {
                    Allocator.DecideOnLot(slot, ref lot);
                }
            }
            else if (next.Is(EventKind.ToolFrees, out int tool))
            {
                ref Tool state = ref floor.Tools.At(tool);
                if (Free(tool, ref state))
                {
                    Allocator.DecideOnTool(tool, state.Group);
                }
            }
            else
            {
                HandleInstant(next);
            }

            floor.JobObserver?.OnInstantEnd();
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void HandleInstant(Event first)
    {
        Handle(first);
        while (Floor.Events.Next.Time == first.Time)
        {
            Handle(Floor.Events.Take());
        }

        HandleArrivals();
        Reservations.Answer();
        Allocator.Decide();
    }

    /// <summary>
    /// Handles simultaneous arrivals in order of lot id. The events come in order of slot, and slots change when a fab is restored.
    /// </summary>
    private void HandleArrivals()
    {
        if (arriving.Count > 1)
        {
            arriving.Items.Sort();
        }

        foreach ((_, int lot) in arriving.Items)
        {
            if (Arrive(lot, ref Floor.Lots.At(lot)))
            {
                Allocator.Enqueue(lot);
            }
        }

        arriving.Count = 0;
    }

    private void Handle(Event next)
    {
        if (next.Kind != EventKind.LotArrives)
        {
            HandleArrivals();
        }

        int subject = next.Subject;
        switch (next.Kind)
        {
            case EventKind.Begin:
                Outages.Begin();
                Releases.Begin();
                Allocator.ReviewAll();
                break;
            case EventKind.Decide:
                Allocator.Review(subject);
                break;
            case EventKind.LotArrives:
                arriving.Add((Floor.Lots.At(subject).Id, subject));
                break;
            case EventKind.ToolFrees when Free(subject, ref Floor.Tools.At(subject)):
            case EventKind.MinimumRunLapses when MayFreeLots(Floor.Tools.At(subject)):
                Allocator.Offer(subject);
                break;
            case EventKind.ReticleFrees when Floor.Reticles.ComesFree(subject, Floor.Now):
                Allocator.OfferReticle(subject);
                break;
            case EventKind.HoursTurn:
                TurnHours(subject);
                break;
            case EventKind.Release:
                Releases.Release(subject);
                break;
            case EventKind.Outage:
                Outages.Strike(subject);
                break;
            case EventKind.OutageTurns:
                Floor.UpdateOutage(subject);
                break;
            case EventKind.Reservation:
                Reservations.Ask(subject);
                break;
            case EventKind.Review:
                Review();
                break;
        }
    }

    /// <summary>
    /// Whether this event can let lots start: an idle tool may have given up its minimum run, or a finished setup no longer claims lots.
    /// </summary>
    private bool MayFreeLots(in Tool tool) => tool.IsIdle || (tool.SetupUntil == Floor.Now && Floor.Groups[tool.Group].IsWaiting);

    private void TurnHours(int timetable)
    {
        if (Floor.TurnHours(timetable))
        {
            Schedule(Floor.Now, EventKind.Decide, Floor.Tables.Hours.Timetables[timetable].Group);
        }
    }

    private void Review()
    {
        Maintenance.Review();
        Allocator.ReviewWaits();
        if (NeedsReviews)
        {
            Schedule(Floor.Now + Waits.ReviewSeconds, EventKind.Review, 0);
        }
    }

    /// <summary>
    /// Handles a lot's arrival. True if it now waits for a tool. False if an outage delayed it, it went on hold, or it left the fab.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Arrive(int slot, ref Lot lot) => !IsPostponed(lot.Arrival, EventKind.LotArrives, slot) && arrivals.Advance(slot, ref lot);

    /// <summary>Handles the end of a tool's job or outage. True if the tool can now take a lot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Free(int tool, ref Tool state)
    {
        if (IsPostponed(state.Until, EventKind.ToolFrees, tool))
        {
            return false;
        }

        if (state.OutageIsCalled)
        {
            state.MaintenanceSeconds = 0;
            Floor.CallOutage(tool, false);
        }

        if (state.RunLeft > 0)
        {
            Schedule(Floor.Now + SetupRun.PatienceSeconds, EventKind.MinimumRunLapses, tool);
        }

        Floor.MakeIdle(tool, ref state);
        return !(Reservations.HasSeekers && Reservations.Takes(tool)) && !Maintenance.Takes(tool);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsPostponed(double time, EventKind kind, int subject)
    {
        if (time <= Floor.Now)
        {
            return false;
        }

        Postpone(time, kind, subject);
        return true;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Postpone(double time, EventKind kind, int subject)
    {
        Schedule(time, kind, subject);
        if (kind == EventKind.LotArrives)
        {
            Reservations.Notice(subject);
        }
    }

    // Not inlined, because it is rarely called and would make the main loop larger.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Schedule(double time, EventKind kind, int subject) => Floor.Events.Add(Event.At(time, kind, subject));
}
