using FabSched.Learning.Features;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Serving.Reasons;

/// <summary>A legal lot as it stood when it was scored, with every feature.</summary>
internal sealed record SeenLot(string Name, Candidate Fit, Lot State, FeatureRow Features, Prospect Prospect)
{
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

    public Scene(Floor floor, Queues queues, FeatureReader reader, ReadOnlySpan<Candidate> legal)
    {
        (this.floor, Now, Tools) = (floor, floor.Now, [.. floor.Tools]);
        FeatureRow[] rows = FeatureRow.FromTable(reader.MeasureRows(legal, FeatureSet.All), FeatureSet.All);
        Lots = legal.ToArray().Zip(rows).ToDictionary(seen => seen.First.Lot, seen => See(seen.First, seen.Second));
        QueueOfTool = [.. Tools.Select((_, tool) => queues.OfTool(tool).Count)];
        GroupSignals signals = GroupSignals.Of(floor, queues);
        var inbound = floor.CountInbound().Seconds;
        Groups = [.. floor.Groups.Select((state, at) => new SeenGroup(state, signals[new(at)], queues.WorkSeconds[at], inbound[at]))];

        SeenLot See(Candidate lot, FeatureRow row) =>
            new(floor.NameOf(floor.Lots[lot.Lot]), lot, floor.Lots[lot.Lot], row, reader.Rich[lot.Lot].Prospect);
    }

    public double Now { get; }

    public FabTables Tables => floor.Tables;

    /// <summary>By slot.</summary>
    public Dictionary<int, SeenLot> Lots { get; }

    public SeenGroup[] Groups { get; }

    public Tool[] Tools { get; }

    /// <summary>By tool: the lots that wait for it alone.</summary>
    public int[] QueueOfTool { get; }

    public ref Step StepOf(SeenLot lot) => ref floor.Steps[lot.Fit.Step];

    public string ToolName(int tool) => floor.ToolName(tool);

    public string GroupName(int group) => Tables.Fab.Definition.ToolGroups[group].Name;
}
