namespace FabSched.History.Reruns;

/// <summary>What happened at one tool group in some days. Seconds are summed over lots, or for <see cref="Down"/> over tools.</summary>
internal sealed class GroupTally
{
    /// <summary>The stays that ended.</summary>
    public int Moves { get; set; }

    /// <summary>From the last track-out to the track-in. Transport, setups and loading are in it, and holds are not.</summary>
    public double Waiting { get; set; }

    /// <summary>From the track-in to the track-out. Where the history has a state log, a repair in that time counts as waiting.</summary>
    public double Staying { get; set; }

    public double Down { get; set; }

    /// <summary>The jobs that began at steps that batch.</summary>
    public int Batches { get; set; }

    public int BatchedLots { get; set; }

    public static GroupTally Sum(IEnumerable<GroupTally> parts) => parts.Aggregate(new GroupTally(), (sum, part) => new()
    {
        Moves = sum.Moves + part.Moves,
        Waiting = sum.Waiting + part.Waiting,
        Staying = sum.Staying + part.Staying,
        Down = sum.Down + part.Down,
        Batches = sum.Batches + part.Batches,
        BatchedLots = sum.BatchedLots + part.BatchedLots,
    });
}

/// <summary>
/// Where lots spent their time between two moments. A history and a simulation fill it in alike, so the two can be compared. Each time
/// counts only as far as it lies between those moments, so a wait that has no end yet counts too.
/// </summary>
/// <param name="From">On the history's clock.</param>
/// <param name="Until">Likewise.</param>
/// <param name="Groups">By the model's tool groups.</param>
internal sealed record Tally(double From, double Until, GroupTally[] Groups)
{
    /// <summary>Seconds, summed over lots.</summary>
    public double Held { get; set; }

    public static Tally Empty(double from, double until, int groups) =>
        new(from, until, [.. Enumerable.Range(0, groups).Select(_ => new GroupTally())]);

    /// <summary>As if the tallies had followed each other without a break.</summary>
    public static Tally Sum(IReadOnlyList<Tally> parts) => new(
        parts[0].From,
        parts[0].From + parts.Sum(part => part.Until - part.From),
        [.. parts[0].Groups.Select((_, group) => GroupTally.Sum(parts.Select(part => part.Groups[group])))])
    {
        Held = parts.Sum(part => part.Held),
    };

    /// <summary>The mean number of lots, or of tools, that so many summed seconds stand for.</summary>
    public double Mean(double seconds) => seconds / (Until - From);

    public bool Covers(double time) => time > From && time <= Until;

    public void AddWait(int group, double start, double end) => Groups[group].Waiting += Within(start, end);

    /// <summary>Adds a hold, and subtracts it from the wait that contains it.</summary>
    public void AddHold(int group, double start, double end)
    {
        Held += Within(start, end);
        Groups[group].Waiting -= Within(start, end);
    }

    public void AddStay(int group, double start, double end)
    {
        Groups[group].Staying += Within(start, end);
        Groups[group].Moves += Covers(end) ? 1 : 0;
    }

    /// <summary>Counts a repair during a stay as waiting. Otherwise a few long repairs would look like a slower process.</summary>
    public void AddRepairInStay(int group, double start, double end)
    {
        Groups[group].Staying -= Within(start, end);
        Groups[group].Waiting += Within(start, end);
    }

    public void AddOutage(int group, double start, double end) => Groups[group].Down += Within(start, end);

    private double Within(double start, double end) => Math.Max(0, Math.Min(end, Until) - Math.Max(start, From));
}
