using FabSched.Simulation.Mechanics;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Engine;

/// <summary>
/// Everything that the engine needs to continue from one moment. It comes from a snapshot or a live state. <see cref="Load"/> is the only
/// way to fill an engine. Derived values, such as counts and keys, are not stored.
/// </summary>
internal sealed record StartState
{
    public required double Now { get; init; }

    /// <summary>Waiting lots first, in the order of their queues.</summary>
    public required Lot[] Lots { get; init; }

    public required Dedication[] Dedications { get; init; }

    public required Tool[] Tools { get; init; }

    /// <summary>Within each group, the longest idle first.</summary>
    public required int[] IdleTools { get; init; }

    /// <summary>The subject of an arrival or a reservation is an index into <see cref="Lots"/>.</summary>
    public required Event[] Events { get; init; }

    public required CalendarState[] Calendars { get; init; }

    public required int[] Releases { get; init; }

    public required int NextLotId { get; init; }

    /// <summary>See <see cref="GroupState.IsWaiting"/>.</summary>
    public int[] WaitingGroups { get; init; } = [];

    public Allowance[] AllowedTools { get; init; } = [];

    /// <summary>In the order of their tools.</summary>
    public ToolRecipes[] Recipes { get; init; } = [];

    public ReticleUse[] Reticles { get; init; } = [];

    /// <summary>The lot and tool names of a live state. Null for a simulated state, whose names come from the fab's files.</summary>
    public GivenNames? Names { get; init; }

    public static StartState Of(EventLoop engine)
    {
        Floor floor = engine.Floor;
        int[] slots =
        [
            .. engine.Queues.All.ToArray().SelectMany(queue => queue.Entries.ToArray()).Select(entry => entry.Lot),
            .. Enumerable.Range(0, floor.SlotsUsed).Where(slot => floor.Lots[slot].Phase is LotPhase.InProcess or LotPhase.OnHold),
        ];
        Dictionary<int, int> places = slots.Index().ToDictionary(lot => lot.Item, lot => lot.Index);
        return new()
        {
            Now = floor.Now,
            Lots = [.. slots.Select(slot => floor.Lots[slot] with { Stream = 0 })],
            Dedications =
            [
                .. slots.SelectMany((slot, place) =>
                    floor.Eligibility.DedicationsOf(slot).ToArray().Select((tool, at) => new Dedication(place, at, tool)))
                    .Where(dedication => dedication.Tool != Tool.None),
            ],
            AllowedTools =
            [
                .. slots.Select((slot, place) => new Allowance(place, floor.Eligibility.AllowedTools(slot)!))
                    .Where(own => own.Tools is not null),
            ],
            Recipes = floor.Eligibility.Today,
            Reticles = floor.Reticles.InUse(floor.Now),
            Names = floor.Names,
            Tools = [.. floor.Tools.Select(tool => tool with { IsIdle = false, InOutage = false, DedicatedLots = 0 })],
            IdleTools = [.. Enumerable.Range(0, floor.Groups.Length).SelectMany(floor.IdleTools.ToList)],
            Events = [.. floor.Events.ToArray().Where(IsKept).Select(Portable)],
            Calendars = [.. engine.Outages.States],
            Releases = [.. engine.Releases.Occurrences],
            NextLotId = engine.Releases.NextLotId,
            WaitingGroups = [.. Enumerable.Range(0, floor.Groups.Length).Where(group => floor.Groups[group].IsWaiting)],
        };

        // These four kinds of event are not stored, because Load schedules them again.
        static bool IsKept(Event pending) =>
            pending.Kind is not (EventKind.Review or EventKind.OutageTurns or EventKind.HoursTurn or EventKind.ReticleFrees);

        // Replaces slots by indices, and moves each outage back to its due time, since the next dispatcher may not delay maintenance.
        Event Portable(Event pending) => pending.Kind switch
        {
            EventKind.LotArrives or EventKind.Reservation => Event.At(pending.Time, pending.Kind, places[pending.Subject]),
            EventKind.Outage => pending with { Time = Math.Max(floor.Now, engine.Outages.States[pending.Subject].Due) },
            _ => pending,
        };
    }

    public void Load(EventLoop engine, Dispatcher dispatcher, long seed)
    {
        Floor floor = engine.Floor;
        engine.Clear(Now, Lots.Length, dispatcher, seed, Recipes);
        floor.Events.Reset(Now, Events);
        floor.Names = Names;
        Calendars.CopyTo(engine.Outages.States, 0);
        Releases.CopyTo(engine.Releases.Occurrences, 0);
        engine.Releases.NextLotId = NextLotId;
        for (int tool = 0; tool < Tools.Length; tool++)
        {
            floor.Tools[tool] = Tools[tool] with { OutageIsCalled = false };
            floor.CallOutage(tool, Tools[tool].OutageIsCalled);
        }

        foreach (int tool in IdleTools)
        {
            floor.MakeIdle(tool);
        }

        foreach (int group in WaitingGroups)
        {
            floor.Groups[group].IsWaiting = true;
        }

        foreach (ref readonly ReticleUse use in Reticles.AsSpan())
        {
            floor.Reticles.Take(use, Now);
        }

        LoadLots(engine);
        engine.BeginHours();
        engine.BeginReviews();
    }

    private void LoadLots(EventLoop engine)
    {
        (Floor floor, Queues queues) = (engine.Floor, engine.Queues);
        foreach (ref readonly Lot lot in Lots.AsSpan())
        {
            floor.Add(lot);
        }

        foreach ((int lot, int slot, int tool) in Dedications)
        {
            floor.Dedicate(lot, slot, tool);
        }

        foreach ((int lot, int[] tools) in AllowedTools)
        {
            floor.Eligibility.Restrict(lot, floor.Steps[Lots[lot].Step].Group, tools);
        }

        for (int lot = 0; lot < Lots.Length; lot++)
        {
            if (Lots[lot].Phase == LotPhase.Waiting)
            {
                queues.Add(lot);
            }

            if (Lots[lot].SeeksTool)
            {
                engine.Reservations.Seek(lot);
            }
        }
    }

    internal readonly record struct Dedication(int Lot, int Slot, int Tool);

    /// <summary>The only tools that may run a lot's present step.</summary>
    internal readonly record struct Allowance(int Lot, int[] Tools);
}
