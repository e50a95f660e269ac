using FabSched.Learning.Features;
using FabSched.Simulation.Live;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Serving.Reasons;

/// <summary>A legal lot as it stood when it was scored.</summary>
internal sealed class SeenLot(Floor floor, Candidate fit)
{
    public readonly string Name = floor.NameOf(floor.Lots[fit.Lot]);
    public readonly Candidate Fit = fit;
    public readonly Lot State = floor.Lots[fit.Lot];

    /// <summary>The lots that were dedicated to the tool that it would have taken.</summary>
    public readonly int DedicatedToItsTool = floor.Tools[fit.Tool].DedicatedLots;

    // These are measured only if the dispatcher reads features.
    public FeatureRow Features;
    public Prospect Prospect;
    public (int Lots, bool IsDown) AtToolAhead;

    public float this[Feature feature] => Features[feature];
}

/// <summary>A tool group as it stood then, or the tools of it that may run a recipe. Times are for each tool.</summary>
internal readonly record struct SeenTools(int Group, int Tools, int Unavailable, double QueuedSeconds, double InboundSeconds, double Load)
{
    public GroupSignal Signal { get; init; }

    /// <summary>Whether closed tools are among the unavailable ones.</summary>
    public bool CountsClosed { get; init; }

    /// <summary>Those of the whole group.</summary>
    public int DedicatedLots { get; init; }
}

/// <summary>
/// A copy of what the dispatcher saw as it scored the lots. A reason is written once all lots have started, which changes the floor.
/// </summary>
internal sealed class Scene
{
    private readonly Floor floor;
    private readonly RouteOutlook outlook;

    /// <param name="floor">Before any lot starts.</param>
    /// <param name="queues">The same.</param>
    /// <param name="reader">Null under a built-in rule, whose reasons need no feature.</param>
    /// <param name="legal">The lots that were scored.</param>
    public Scene(Floor floor, Queues queues, FeatureReader? reader, ReadOnlySpan<Candidate> legal)
    {
        (this.floor, outlook, Now, Setups) = (floor, RouteOutlook.Of(floor.Tables), floor.Now, new int[floor.Tools.Length]);
        for (int tool = 0; tool < Setups.Length; tool++)
        {
            Setups[tool] = floor.Tools[tool].Setup;
        }

        foreach (Candidate lot in legal)
        {
            Lots[lot.Lot] = reader is null ? new(floor, lot) : Measure(new(floor, lot), reader, queues);
        }

        if (reader is not null)
        {
            GroupSignals signals = GroupSignals.Of(floor, queues);
            Signals = [.. Enumerable.Range(0, signals.Count).Select(signal => See(signal, queues) with { Signal = signals[new(signal)] })];
        }
    }

    public double Now { get; }

    /// <summary>By slot: what the request says of each lot.</summary>
    public IReadOnlyList<LiveLot> Given { get; init; } = [];

    public FabTables Tables => floor.Tables;

    /// <summary>By slot.</summary>
    public Dictionary<int, SeenLot> Lots { get; } = [];

    /// <summary>As <see cref="GroupSignals"/> numbers them: the groups, and then the recipes of unlike groups.</summary>
    public SeenTools[] Signals { get; } = [];

    /// <summary>By tool.</summary>
    public int[] Setups { get; }

    public ref Step StepOf(SeenLot lot) => ref floor.Steps[lot.Fit.Step];

    public string ToolName(int tool) => floor.ToolName(tool);

    public string GroupName(int group) => Tables.Fab.Definition.ToolGroups[group].Name;

    /// <summary>Empty, or the end of a sentence that says whose date was only assumed.</summary>
    public string Doubt(Date date, SeenLot own, SeenLot other) => (IsAssumed(date, own), IsAssumed(date, other)) switch
    {
        (false, false) => "",
        var (mine, theirs) => $"; the {date switch { Date.Due => "due date", Date.Arrival => "arrival", _ => "earlier waiting" }} of "
            + $"{(mine && theirs ? "each lot" : (mine ? own : other).Name)} is not in the request, and was assumed",
    };

    private bool IsAssumed(Date date, SeenLot lot) => (date, Given[lot.Fit.Lot]) is (Date.Due, { Due: null })
        or (Date.Arrival, { WaitingSince: null }) or (Date.Release, { Release: null, EarlierWaitingSeconds: null });

    private SeenTools See(int signal, Queues queues)
    {
        if (signal < floor.Groups.Length)
        {
            (GroupState state, double load) = (floor.Groups[signal], Tables.Plan.Loads[signal].LoadPercent / 100);
            double queued = queues.WorkSeconds[signal] * PerTool(signal);
            return new(signal, Tables.Groups[signal].Tools, state.ToolsInOutage, queued, Inbound(signal), load)
            {
                DedicatedLots = state.DedicatedLots,
            };
        }

        int step = outlook.StepOfSignal[signal - floor.Groups.Length];
        (StepOutlook own, ToolShares shares) = (outlook.Steps[step], queues.CountShares());
        int[] tools = shares.ToolsOf(step);
        int unavailable = tools.Count(tool => floor.Tools[tool].InOutage || floor.Tools[tool].IsClosed);
        return new(own.Group, tools.Length, unavailable, shares.SupplyOf(step).QueuedSeconds, Inbound(own.Group), own.Load)
        {
            CountsClosed = tools.Any(tool => floor.Tools[tool].IsClosed),
        };

        double PerTool(int group) => (double)outlook.PerMeanSpeed[group] / Tables.Groups[group].Tools;

        double Inbound(int group) => floor.CountInbound().Seconds[group] * PerTool(group);
    }

    private SeenLot Measure(SeenLot lot, FeatureReader reader, Queues queues)
    {
        reader.MeasureFixed(lot.Fit.Lot, FeatureSet.All, ref lot.Features);
        reader.MeasureChanging(new(in lot.Fit), FeatureSet.All, new(ref lot.Features));
        lot.Prospect = reader.Rich[lot.Fit.Lot].Prospect;
        int ahead = lot.Prospect.ToolAhead;
        lot.AtToolAhead = ahead == Tool.None ? default : (queues.OfTool(ahead).Count, floor.Tools[ahead].OutageIsCalled);
        return lot;
    }
}
