using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Tables;

/// <summary>What a step asks of a tool's setup. Setups are numbered within their tool group, and 0 is none.</summary>
internal readonly record struct SetupNeed(int Setup, bool Always, Duration? Time);

/// <summary>
/// The mean time of a setup, and whether it is a change. Both are packed into one integer, so that lots can be ranked without branches.
/// </summary>
internal readonly struct SetupCost(double seconds, bool changes, double listedSeconds)
{
    private readonly uint bits = BitConverter.SingleToUInt32Bits((float)seconds) << 1 | (changes ? 1u : 0);

    public float Seconds => BitConverter.UInt32BitsToSingle(bits >> 1);

    public bool Changes => ChangeBit != 0;

    public uint ChangeBit => bits & 1;

    /// <summary>An integer that sorts in the same order as <see cref="Seconds"/>.</summary>
    public uint TimeBits => bits >> 1;

    /// <summary>The same, for the time that AutoSched's <c>rank_RSETUP</c> uses: the setup table's time from any setup.</summary>
    public uint ListedTimeBits { get; } = BitConverter.SingleToUInt32Bits((float)listedSeconds);

    public bool IsNothing => bits == 0;
}

/// <summary>The setups of one tool group, and the cost of each need from each of them.</summary>
internal sealed class SetupTable
{
    private readonly Dictionary<string, int> numbers = [];
    private readonly Dictionary<SetupNeed, int> columns = new() { [default] = 0 };
    private readonly ChangeOverTimes changeOvers;
    private readonly SetupCost[] costs;
    private readonly int needCount;

    public SetupTable(ToolGroup group, IEnumerable<RouteStep> steps, ChangeOverTimes changeOvers)
    {
        this.changeOvers = changeOvers;
        foreach (RouteStep step in steps.Where(step => step.Setup is not null))
        {
            numbers.TryAdd(step.Setup!, numbers.Count + 1);
            columns.TryAdd(NeedOf(step), columns.Count);
        }

        Names = [null, .. numbers.Keys];
        Needs = [.. columns.Keys];
        needCount = Needs.Length;
        IEnumerable<SetupRun> runs = group.KeepsMinimumRuns ? group.SetupRuns : group.SetupRuns.Select(run => run with { MinimumLots = 0 });
        Runs = [.. Names.Select(name => runs.FirstOrDefault(run => run.Setup == name))];
        costs = new SetupCost[Names.Length * Needs.Length];
        for (int cell = 0; cell < costs.Length; cell++)
        {
            (int from, int need) = Math.DivRem(cell, Needs.Length);
            double seconds = Time(from, need).MeanSeconds;
            double listed = group.Ranks.Count == 0 || seconds == 0 ? seconds
                : Needs[need].Time is null ? changeOvers.Between(null, Names[Needs[need].Setup]!).MeanSeconds
                : 0;
            costs[cell] = new(seconds, changes: need != 0 && Needs[need].Setup != from, listed);
        }
    }

    public string?[] Names { get; }

    public bool HasListedTimes => costs.Any(cost => cost.ListedTimeBits != 0);

    public SetupNeed[] Needs { get; }

    /// <summary>The minimum and maximum run of each setup that has one.</summary>
    public SetupRun?[] Runs { get; }

    /// <summary>The number of a setup. One that no step of the group needs gets 0, which means no setup.</summary>
    public int Number(string? name) => name is null ? 0 : numbers.GetValueOrDefault(name);

    public int Column(RouteStep step) => step.Setup is null ? 0 : columns[NeedOf(step)];

    public SetupCost Cost(int setup, int need) => costs[setup * needCount + need];

    /// <summary>The cost of every need on a tool that has this setup.</summary>
    public ReadOnlySpan<SetupCost> CostsFrom(int setup) => costs.AsSpan(setup * needCount, needCount);

    public Duration Time(int setup, int need)
    {
        SetupNeed wanted = Needs[need];
        bool isReady = need == 0 || (wanted.Setup == setup && !wanted.Always);
        return isReady ? default : wanted.Time ?? changeOvers.Between(Names[setup], Names[wanted.Setup]!);
    }

    private SetupNeed NeedOf(RouteStep step) => new(numbers[step.Setup!], step.SetupAlways, step.SetupTime);
}

/// <summary>The fab's change-over times: the pair's if it is listed, else the time from any setup, else none.</summary>
internal sealed class ChangeOverTimes(IEnumerable<ChangeOver> rows)
{
    private readonly Dictionary<(string?, string), Duration> times =
        rows.DistinctBy(row => (row.From, row.To)).ToDictionary(row => (row.From, row.To), row => row.Time);

    public Duration Between(string? from, string to) =>
        times.TryGetValue((from, to), out Duration time) ? time : times.GetValueOrDefault((null, to));
}
