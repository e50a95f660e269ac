using System.Runtime.InteropServices;
using FabSched.Learning.Features;
using static FabSched.Serving.Reasons.Words;

namespace FabSched.Serving.Reasons;

/// <summary>
/// Explains a feature that is a weighted sum over the tool groups ahead of a lot. Such a sum means nothing to an operator. So this names
/// the group that makes the most difference between the two lots, and gives that group's own figures.
/// </summary>
internal sealed class GroupsAhead(Scene scene)
{
    private readonly StepOutlook[] outlook = RouteOutlook.Of(scene.Tables).Steps;
    private readonly Dictionary<(Feature, int Step), Dictionary<int, float>> known = [];

    public string Describe(Feature feature, Figure figure, SeenLot own, SeenLot other)
    {
        Dictionary<int, float> mine = ByGroup(feature, own), theirs = ByGroup(feature, other);
        int sign = own[feature] > other[feature] ? 1 : -1;
        int signal = mine.Keys.Union(theirs.Keys).MaxBy(each => sign * (mine.GetValueOrDefault(each) - theirs.GetValueOrDefault(each)));
        SeenLot heading = Math.Abs(mine.GetValueOrDefault(signal)) >= Math.Abs(theirs.GetValueOrDefault(signal)) ? own : other;
        return $"{heading.Name} is heading for {scene.GroupName(scene.Signals[signal].Group)}, {StateOf(scene.Signals[signal], figure)}";
    }

    /// <summary>The terms of the sum, by <see cref="Scene.Signals"/>. They add up to the feature.</summary>
    public Dictionary<int, float> ByGroup(Feature feature, SeenLot lot) =>
        CollectionsMarshal.GetValueRefOrAddDefault(known, (feature, lot.Fit.Step), out _) ??=
            Terms(feature, lot.Fit.Step).AggregateBy(term => term.Signal, 0f, (sum, term) => sum + term.Value).ToDictionary();

    private IEnumerable<(int Signal, float Value)> Terms(Feature feature, int step) => feature switch
    {
        Feature.NextQueue => Downstream(step, lane: 0).Take(1),
        Feature.DownstreamQueue or Feature.ToolsDownAhead => Downstream(step, feature - Feature.DownstreamQueue),
        Feature.Starvation => Enumerable.Range(0, RouteOutlook.Bottlenecks).Select(ahead => outlook[step].Bottlenecks[ahead])
            .Select(stop => (stop.Signal, stop.Nearness * scene.Signals[stop.Signal].Signal.Starvation)),
        Feature.BottleneckWorkLeft => WorkAfter(step, fade: 1),
        Feature.BottleneckWorkAhead => WorkAfter(step, RouteOutlook.WorkFade),
        _ => PressureAhead.Of(scene.Tables).StopsAfter(step).Select(stop => (stop.Signal, Pressure(feature, stop))),
    };

    private float Pressure(Feature feature, PressureAhead.Stop stop) =>
        (feature < Feature.WaitFar ? stop.Near : stop.Far) * scene.Signals[stop.Signal].Signal.Pressure[(feature - Feature.WaitNear) % 4];

    private IEnumerable<StepOutlook> After(int step) => outlook.Take((step + 1)..outlook[step].RouteEnd);

    private IEnumerable<(int, float)> Downstream(int step, int lane) => After(step).Take(RouteOutlook.Reach).Select((later, ahead) =>
        (later.Signal, StepView.Of(scene.Tables)[step].Weights[ahead][lane] * scene.Signals[later.Signal].Signal.Queue[lane]));

    private IEnumerable<(int, float)> WorkAfter(int step, float fade) => After(step).Select((later, ahead) => (
        later.Signal,
        MathF.Pow(fade, ahead) * later.Criticality * later.PerTool * scene.Tables.Routes.Steps[step + 1 + ahead].WorkSeconds));

    private string StateOf(SeenTools now, Figure figure)
    {
        int all = scene.Tables.Groups[now.Group].Tools;
        string tool = now.Tools < all ? "qualified tool" : "tool";
        string closed = now.CountsClosed ? " or closed" : "";
        return figure switch
        {
            _ when now.Tools == 0 => "where no tool is qualified for it",
            Figure.GroupQueue when now.QueuedSeconds == 0 => now.Tools < all ? "where no work waits for its tools" : "where no work waits",
            Figure.GroupQueue => $"where {Time(now.QueuedSeconds)} of work waits for each {tool}",
            Figure.GroupOutages => $"which has {now.Unavailable} of {Count(now.Tools, tool)} down{closed}",
            Figure.GroupInbound => $"which has {Time(now.InboundSeconds)} of work coming for each tool, "
                + $"where {Time(scene.Tables.Plan.Groups[now.Group].InboundSeconds / all)} is usual",
            _ => $"{(now.Tools < all ? "whose qualified tools" : "which")} the orders load to {Percent(now.Load)}",
        };
    }
}
