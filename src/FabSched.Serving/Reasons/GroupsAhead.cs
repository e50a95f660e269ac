using System.Runtime.InteropServices;
using FabSched.Learning.Features;
using FabSched.Simulation.Tables;
using static FabSched.Serving.Reasons.Words;

namespace FabSched.Serving.Reasons;

/// <summary>
/// Explains a feature that is a weighted sum over the tool groups ahead of a lot. Such a sum means nothing to an operator, so this names
/// the group that does most to part the two lots, and gives that group's own figures.
/// </summary>
internal sealed class GroupsAhead(Scene scene)
{
    private readonly StepOutlook[] outlook = RouteOutlook.Of(scene.Tables).Steps;
    private readonly Dictionary<(Feature, int Step), Dictionary<int, float>> known = [];

    public string Describe(Feature feature, Figure figure, SeenLot own, SeenLot other)
    {
        Dictionary<int, float> mine = ByGroup(feature, own), theirs = ByGroup(feature, other);
        int sign = own[feature] > other[feature] ? 1 : -1;
        int group = mine.Keys.Union(theirs.Keys).MaxBy(each => sign * (mine.GetValueOrDefault(each) - theirs.GetValueOrDefault(each)));
        SeenLot heading = Math.Abs(mine.GetValueOrDefault(group)) >= Math.Abs(theirs.GetValueOrDefault(group)) ? own : other;
        return $"{heading.Name} is heading for {scene.GroupName(group)}, {StateOf(group, figure)}";
    }

    /// <summary>The terms of the sum. They add up to the feature.</summary>
    public Dictionary<int, float> ByGroup(Feature feature, SeenLot lot) =>
        CollectionsMarshal.GetValueRefOrAddDefault(known, (feature, lot.Fit.Step), out _) ??=
            Terms(feature, lot.Fit.Step).AggregateBy(term => term.Group, 0f, (sum, term) => sum + term.Value).ToDictionary();

    private IEnumerable<(int Group, float Value)> Terms(Feature feature, int step) => feature switch
    {
        Feature.NextQueue => Downstream(step, lane: 0).Take(1),
        Feature.DownstreamQueue or Feature.ToolsDownAhead => Downstream(step, feature - Feature.DownstreamQueue),
        Feature.Starvation => Enumerable.Range(0, RouteOutlook.Bottlenecks).Select(ahead => outlook[step].Bottlenecks[ahead])
            .Select(stop => (stop.Group, stop.Nearness * scene.Groups[stop.Group].Signal.Starvation)),
        Feature.BottleneckWorkLeft => WorkAfter(step, fade: 1),
        Feature.BottleneckWorkAhead => WorkAfter(step, RouteOutlook.WorkFade),
        _ => PressureAhead.Of(scene.Tables).StopsAfter(step).Select(stop => (stop.Group, Pressure(feature, stop))),
    };

    private float Pressure(Feature feature, PressureAhead.Stop stop) =>
        (feature < Feature.WaitFar ? stop.Near : stop.Far) * scene.Groups[stop.Group].Signal.Pressure[(feature - Feature.WaitNear) % 4];

    private IEnumerable<StepOutlook> After(int step) => outlook.Take((step + 1)..outlook[step].RouteEnd);

    private IEnumerable<(int, float)> Downstream(int step, int lane) => After(step).Take(RouteOutlook.Reach).Select((later, ahead) =>
        (later.Group, StepView.Of(scene.Tables)[step].Weights[ahead][lane] * scene.Groups[later.Group].Signal.Queue[lane]));

    private IEnumerable<(int, float)> WorkAfter(int step, float fade) => After(step).Select((later, ahead) => (
        later.Group, MathF.Pow(fade, ahead) * later.Criticality * later.PerTool * scene.Tables.Routes.Steps[step + 1 + ahead].WorkSeconds));

    private string StateOf(int group, Figure figure)
    {
        (SeenGroup now, int tools) = (scene.Groups[group], scene.Tables.Groups[group].Tools);
        return figure switch
        {
            Figure.GroupQueue when now.WorkSeconds == 0 => "where no work waits",
            Figure.GroupQueue => $"where {Time(now.WorkSeconds / tools)} of work waits for each tool",
            Figure.GroupOutages => $"which has {now.State.ToolsInOutage} of {Count(tools, "tool")} down",
            Figure.GroupInbound => $"which has {Time(now.InboundSeconds / tools)} of work coming for each tool, "
                + $"where {Time(scene.Tables.Plan.Groups[group].InboundSeconds / tools)} is usual",
            _ => $"which the orders load to {Percent(scene.Tables.Plan.Loads[group].LoadPercent / 100)}",
        };
    }
}
