namespace FabSched.Simulation.Fabs;

/// <summary>A set of tools that perform the same steps.</summary>
internal sealed record ToolGroup(string Name, int Tools)
{
    /// <summary>The tool area. <c>Delay_32</c> and its like are all <c>Delay</c>.</summary>
    public string Area { get; init; } = "Fab";

    public string Location { get; init; } = "Fab";

    /// <summary>Loading plus unloading.</summary>
    public double HandlingSeconds { get; init; }

    /// <summary>The part of <see cref="HandlingSeconds"/> that comes after the process.</summary>
    public double UnloadSeconds { get; init; }

    /// <summary>Whether a tool has two slots in a row, and so takes its next lot while the last is still inside.</summary>
    public bool Cascading { get; init; }

    public BatchCriteria BatchCriteria { get; init; } = BatchCriteria.SameRouteStep;

    /// <summary>Whether the fab's own rule here is the critical ratio; otherwise it is first in, first out.</summary>
    public bool RanksByCriticalRatio { get; init; }

    /// <summary>How a freed tool ranks lots, each breaking the ties of the one before. Empty where the files give no list.</summary>
    public IReadOnlyList<Rank> Ranks { get; init; } = [];

    public StationRule Rule { get; init; }

    /// <summary>Whether the files say that a lot which finds several tools idle takes the one with the least setup.</summary>
    public bool WakesByLeastSetup { get; init; }

    public IReadOnlyList<SetupRun> SetupRuns { get; init; } = [];

    /// <summary>Its named tools, by their place in the group. Any further tools have no name, and a speed of 1.</summary>
    public IReadOnlyList<Station> Stations { get; init; } = [];

    /// <summary>Files that name no rule keep the runs that they list.</summary>
    internal bool KeepsMinimumRuns => Rule is StationRule.Unstated or StationRule.SetupAvoidance;

    /// <summary>Whether the group stands for a wait, such as a delay between steps. Its tools are only places to wait in.</summary>
    public bool IsDelay => Area.Equals("Delay", StringComparison.OrdinalIgnoreCase);

    public double SpeedOf(int place) => place < Stations.Count ? Stations[place].Speed : 1;

    /// <summary>A tool's own name, or else the group's name and the tool's number in it, from 1: <c>Litho#3</c>.</summary>
    public string NameOf(int place) => place < Stations.Count ? Stations[place].Name : $"{Name}#{place + 1}";
}

/// <summary>An entry of AutoSched's <c>FWLRANK</c>.</summary>
internal enum Rank
{
    HighestPriority,
    LeastSetup,
    FirstIn,
    CriticalRatio,
}

/// <summary>AutoSched's <c>RULE</c>: what a group does besides ranking lots.</summary>
internal enum StationRule
{
    Unstated,

    /// <summary><c>rule_FIRST</c>: nothing.</summary>
    First,

    /// <summary><c>rule_HotLotFIRST</c>: a lot of a type that <see cref="LotType.ReservesTools"/> has a tool wait for it.</summary>
    HotLotFirst,

    /// <summary><c>rule_LSSU</c>: a tool keeps to its setup for a minimum run.</summary>
    SetupAvoidance,
}

/// <summary>What lots must have in common to share a batch. All that are set must hold.</summary>
[Flags]
internal enum BatchCriteria
{
    None = 0,
    SameRouteStep = 1,
    SameProduct = 2,
    SameProductFamily = 4,
    SameStepName = 8,
    SameSetup = 16,
}

/// <summary>How many lots a tool must run on a setup before it changes, and may run before it must set up again (0: any number).</summary>
internal sealed record SetupRun(string Setup, int MinimumLots, int MaximumLots = 0)
{
    /// <summary>How long an idle tool waits for the rest of a minimum run before it gives up. This prevents a deadlock.</summary>
    public const double PatienceSeconds = 6 * Duration.Hour;
}

/// <summary>The time to change a tool's setup; from any setup where <paramref name="From"/> is null.</summary>
internal sealed record ChangeOver(string? From, string To, Duration Time);
