namespace FabSched.Simulation.Fabs;

/// <summary>Lots of one product and priority that are reported together, such as <c>HotLot_3</c>. A higher priority goes first.</summary>
internal sealed record LotType(string Name, int Product, int Priority)
{
    /// <summary><c>HOTLOT yes</c>: its lots reserve a tool at their next step, where that group's rule allows it.</summary>
    public bool ReservesTools { get; init; }
}

/// <summary>A series of releases. Each lot is due <paramref name="AllowanceSeconds"/> after its own release.</summary>
internal sealed record Order(int LotType, int Wafers, double StartSeconds, double AllowanceSeconds)
{
    /// <summary>The name of its first lot. No other lot of the fab has this name, or one that <see cref="LotName"/> makes of it.</summary>
    public string Name { get; init; } = "";

    public Duration Interval { get; init; }

    /// <summary>The number of releases, the first included.</summary>
    public int Releases { get; init; } = 1;

    public int LotsPerRelease { get; init; } = 1;

    /// <summary>
    /// The order at a higher rate, from a given time on. A later start moves earlier too, so that lists of single lots also speed up.
    /// </summary>
    public Order Hastened(double factor, double fromSeconds = 0) => factor == 1 ? this : this with
    {
        StartSeconds = StartSeconds < fromSeconds ? StartSeconds : fromSeconds + (StartSeconds - fromSeconds) / factor,
        Interval = new(Interval.MeanSeconds / factor, Interval.SpreadSeconds / factor, Interval.Distribution),
    };

    /// <summary>How many of its releases come before a time, going by the mean interval.</summary>
    public int ReleasesBefore(double seconds) => StartSeconds >= seconds ? 0
        : Interval.MeanSeconds is > 0 and var interval ? (int)Math.Min(Releases, Math.Ceiling((seconds - StartSeconds) / interval))
        : Releases;

    /// <summary>The same order without so many of its first releases.</summary>
    public Order Without(int past) => this with { StartSeconds = StartSeconds + past * Interval.MeanSeconds, Releases = Releases - past };

    /// <summary>The name of one of its lots, counted from 0: <c>Lot_3</c>, <c>Lot_3_2</c> and so on, as in AutoSched.</summary>
    public string LotName(long index) => index == 0 ? Name : $"{Name}_{index + 1}";
}

/// <summary>A lot that waits at <paramref name="Step"/> of its route at time zero.</summary>
internal sealed record InitialLot(string Name, int LotType, int Wafers, int Step, double ReleaseSeconds, double DueSeconds);
