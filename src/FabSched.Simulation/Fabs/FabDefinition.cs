using FabSched.Simulation.Clocks;

namespace FabSched.Simulation.Fabs;

/// <summary>
/// What a fab's files say, checked and in seconds since <see cref="Start"/>. Integers that name something index these lists.
/// </summary>
internal sealed record FabDefinition
{
    /// <summary>The date of time zero: the first release, or the date of the initial lots if that is earlier.</summary>
    public DateTime Start { get; init; }

    public required IReadOnlyList<ToolGroup> ToolGroups { get; init; }

    public required IReadOnlyList<Product> Products { get; init; }

    public required IReadOnlyList<LotType> LotTypes { get; init; }

    public IReadOnlyList<Order> Orders { get; init; } = [];

    public IReadOnlyList<InitialLot> InitialLots { get; init; } = [];

    public IReadOnlyList<ChangeOver> ChangeOvers { get; init; } = [];

    public IReadOnlyList<Calendar> Calendars { get; init; } = [];

    public IReadOnlyList<Transport> Transports { get; init; } = [];

    public IReadOnlyList<Qualification> Qualifications { get; init; } = [];

    public IReadOnlyList<Reticle> Reticles { get; init; } = [];

    public IReadOnlyList<ClosedHours> ClosedHours { get; init; } = [];

    /// <summary><c>SEQ_ADDS_SETUP_DELAYS N</c>: a cascading tool's interval is processing only, and a setup does not add to it.</summary>
    public bool IntervalExcludesSetup { get; init; }

    /// <summary><c>TIME_ZONE</c>: the id of the zone that the fab's clocks are in. <see cref="Start"/> is in UTC all the same.</summary>
    public string? TimeZone { get; init; }

    /// <summary>Set only where a what-if has changed the fab.</summary>
    public Pairing? Pairing { get; init; }

    /// <summary>The tools, without the places of delay groups.</summary>
    public int ToolCount => ToolGroups.Where(group => !group.IsDelay).Sum(group => group.Tools);

    /// <summary>The zone of the fab's clocks; UTC if it has none.</summary>
    internal Zone Zone => TimeZone is null ? Zone.Utc : Zone.Named(TimeZone);

    /// <summary>A time since <see cref="Start"/> as a date, in UTC.</summary>
    public DateTime DateOf(double seconds) =>
        DateTime.SpecifyKind(Start, DateTimeKind.Utc).AddTicks((long)Math.Round(seconds * TimeSpan.TicksPerSecond));

    /// <summary>The same fab, with its dates read as local times of a zone instead of UTC.</summary>
    public FabDefinition WithDatesIn(Zone zone)
    {
        DateTime start = zone.Resolve(Start).Utc;
        double Moved(double seconds) => (zone.Resolve(DateOf(seconds)).Utc - start).TotalSeconds;
        return this with
        {
            Start = DateTime.SpecifyKind(start, DateTimeKind.Unspecified),
            Orders =
            [
                .. Orders.Select(order => order with
                {
                    StartSeconds = Moved(order.StartSeconds),
                    AllowanceSeconds = Moved(order.StartSeconds + order.AllowanceSeconds) - Moved(order.StartSeconds),
                }),
            ],
            InitialLots =
                [.. InitialLots.Select(lot => lot with { ReleaseSeconds = Moved(lot.ReleaseSeconds), DueSeconds = Moved(lot.DueSeconds) })],
        };
    }

    /// <summary>By tool group: the outages that recur.</summary>
    public ILookup<int, Calendar> PlannedCalendars() =>
        Calendars.Where(calendar => calendar.OnlyTool is null).ToLookup(calendar => calendar.ToolGroup);

    /// <summary>A product's first order of its lowest priority; null if it has no orders.</summary>
    public Order? UsualOrder(int product) =>
        Orders.Where(order => LotTypes[order.LotType].Product == product).MinBy(order => LotTypes[order.LotType].Priority);

    /// <summary>By product: the size that most of its ordered lots have, or 25 if it has no orders.</summary>
    public int[] UsualWafers()
    {
        ILookup<int, Order> orders = Orders.ToLookup(order => LotTypes[order.LotType].Product);
        return [.. Products.Select((_, product) => orders[product]
            .GroupBy(order => order.Wafers, order => (double)order.Releases * order.LotsPerRelease)
            .MaxBy(lots => lots.Sum())?.Key ?? RouteStep.StandardLotWafers)];
    }
}

/// <summary>The time to move a lot between two locations. A pair that has none takes no time.</summary>
internal sealed record Transport(string From, string To, Duration Time);
