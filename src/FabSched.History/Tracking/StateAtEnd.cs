using FabSched.History.Records;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Live;
using FabSched.Simulation.Problems;

namespace FabSched.History.Tracking;

/// <summary>
/// The live state at the end of a history, in a model's terms. For an earlier time, give it <see cref="FabHistory.Until"/>.
/// </summary>
internal static class StateAtEnd
{
    /// <summary>Lots whose product or step the model lacks are left out, and named in the state's warnings.</summary>
    public static StateDocument Of(FabHistory history, FabDefinition fab)
    {
        ModelNames names = new(history, fab);
        LotStory[] stories = [.. LotStories.Of(history, fab)];
        Dictionary<int, LiveTool> tools = new ToolsAtEnd(history, fab, names).All();
        int unknown = stories.Count(story => story.Fate == Fate.NotInModel);
        return new()
        {
            Time = Clock.Date(history.End),
            Lots = [.. stories.Where(story => story.Fate == Fate.InFab).Select(story => Lot(history, fab, names, tools, story))],
            Tools = [.. tools.OrderBy(tool => tool.Key).Select(tool => tool.Value)],
            Warnings = unknown == 0
                ? []
                : [$"{Phrase.CountIs(unknown, "lot")} left out, since the model lacks the product or the last step."],
        };
    }

    private static LiveLot Lot(FabHistory history, FabDefinition fab, ModelNames names, Dictionary<int, LiveTool> tools, LotStory story)
    {
        ReadOnlySpan<Stay> stays = history.Stays.Span[story.Stays];
        Stay last = stays[^1];
        (int product, int done) = names.Find(last)!.Value;
        IReadOnlyList<RouteStep> route = fab.Products[product].Steps;
        bool isHeld = last.HasEnded && story.Hold is { End: double.PositiveInfinity };
        int position = last.HasEnded ? story.Next ?? Math.Min(done + 1, route.Count - 1) : done;
        LiveLot lot = new()
        {
            Id = history.Lots[last.Lot],
            Product = fab.Products[product].Name,
            Step = new(route[position].Id),
            Priority = last.Priority,
            Wafers = last.WafersOut > 0 ? last.WafersOut : last.Wafers > 0 ? last.Wafers : null,
            Due = double.IsNaN(last.Due) ? null : Clock.Date(last.Due),
            Release = story.IsSeenWhole && double.IsNaN(last.Due) ? Clock.Date(stays[0].Start) : null,
            Dedications = Dedications(stays, names, route, last.HasEnded ? position : done + 1, tools),
        };
        return !last.HasEnded
            ? lot with { State = LotActivity.Processing, Tool = tools.GetValueOrDefault(last.Tool)?.Id, StartedAt = Clock.Date(last.Start) }
            : isHeld ? lot with { State = LotActivity.Hold, HoldSince = Clock.Date(story.Hold!.Value.Start) }
            : lot with { State = LotActivity.Waiting, WaitingSince = Clock.Date(Math.Max(last.End, story.Hold?.End ?? 0)) };
    }

    private static LiveDedication[]? Dedications(
        ReadOnlySpan<Stay> stays, ModelNames names, IReadOnlyList<RouteStep> route, int firstToCome, Dictionary<int, LiveTool> tools)
    {
        SortedDictionary<int, string> bound = [];
        foreach (ref readonly Stay stay in stays)
        {
            if (stay.Product == stays[^1].Product && names.StepOf(stay)?.DedicatesStep is { } step && step >= firstToCome
                && tools.TryGetValue(stay.Tool, out LiveTool? tool))
            {
                bound[step] = tool.Id;
            }
        }

        return bound.Count == 0
            ? null
            : [.. bound.Select(step => new LiveDedication { Step = new(route[step.Key].Id), Tool = step.Value })];
    }
}
