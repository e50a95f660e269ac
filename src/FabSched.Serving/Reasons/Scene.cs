using FabSched.Learning.Features;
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

/// <summary>A tool group as it stood then.</summary>
internal readonly record struct SeenGroup(GroupState State, GroupSignal Signal, double WorkSeconds, double InboundSeconds);

/// <summary>
/// A copy of what the dispatcher saw as it scored the lots. A reason is written once all lots have started, which changes the floor.
/// </summary>
internal sealed class Scene
{
    private readonly Floor floor;

    /// <param name="floor">Before any lot starts.</param>
    /// <param name="queues">The same.</param>
    /// <param name="reader">Null under a built-in rule, whose reasons need no feature.</param>
    /// <param name="legal">The lots that were scored.</param>
    public Scene(Floor floor, Queues queues, FeatureReader? reader, ReadOnlySpan<Candidate> legal)
    {
        (this.floor, Now, Setups) = (floor, floor.Now, new int[floor.Tools.Length]);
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
            var (signals, inbound) = (GroupSignals.Of(floor, queues), floor.CountInbound().Seconds);
            Groups = [.. floor.Groups.Select((state, at) => new SeenGroup(state, signals[new(at)], queues.WorkSeconds[at], inbound[at]))];
        }
    }

    public double Now { get; }

    public FabTables Tables => floor.Tables;

    /// <summary>By slot.</summary>
    public Dictionary<int, SeenLot> Lots { get; } = [];

    public SeenGroup[] Groups { get; } = [];

    /// <summary>By tool.</summary>
    public int[] Setups { get; }

    public ref Step StepOf(SeenLot lot) => ref floor.Steps[lot.Fit.Step];

    public string ToolName(int tool) => floor.ToolName(tool);

    public string GroupName(int group) => Tables.Fab.Definition.ToolGroups[group].Name;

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
