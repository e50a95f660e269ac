using FabSched.History.Records;
using FabSched.History.Tracking;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.History.Reruns;

/// <summary>A lot's time in the fab, from its first track-in to its last track-out. That is infinite while the lot is in the fab.</summary>
/// <param name="Lot">The history's number of it.</param>
/// <param name="In">On the history's clock.</param>
/// <param name="Out">Likewise.</param>
/// <param name="Fate">How it left.</param>
internal readonly record struct Passage(int Lot, double In, double Out, Fate Fate);

/// <summary>A lot that was started within a history, with the model's number of its product.</summary>
internal readonly record struct Start(int Product, Stay First);

/// <summary>What really happened, in a model's terms. Threads may share it.</summary>
internal sealed class ActualRun
{
    private readonly FabDefinition fab;
    private readonly ModelNames names;
    private readonly LotStory[] stories;
    private readonly ILookup<int, Hold> holds;

    /// <summary>By tool, in the order of time.</summary>
    private readonly Outage[][] repairs;

    /// <exception cref="InputException">The model has none of the history's steps.</exception>
    public ActualRun(FabHistory history, FabDefinition fab)
    {
        (History, this.fab, names, holds) = (history, fab, new(history, fab), history.Holds.ToLookup(hold => hold.Lot));
        ILookup<int, Outage> byTool = history.Outages.Where(outage => outage.State == E10State.Unscheduled).ToLookup(outage => outage.Tool);
        repairs = [.. history.Tools.Select((_, tool) => byTool[tool].ToArray())];
        stories = [.. LotStories.Of(history, fab)];
        if (Array.TrueForAll(stories, story => story.Fate == Fate.NotInModel))
        {
            throw new InputException(
                stories is []
                    ? "The history has no stay of a lot on a tool. It needs the table moves or events."
                    : "The model and the history have no product and step in common. The history has the product "
                        + $"'{history.Products[history.Stays.Span[0].Product]}' with a step '{history.Steps[history.Stays.Span[0].Step]}'. "
                        + $"The model has '{fab.Products[0].Name}' with a step '{fab.Products[0].Steps[0].Id}'.",
                "history");
        }

        Passages = stories.Select(PassageOf).ToDictionary(passage => passage.Lot);
        Starts = [.. stories.Select(StartOf).OfType<Start>().OrderBy(start => start.First.Start)];
    }

    public FabHistory History { get; }

    /// <summary>By the history's number of a lot.</summary>
    public IReadOnlyDictionary<int, Passage> Passages { get; }

    /// <summary>In the order of time.</summary>
    public Start[] Starts { get; }

    /// <summary>When a lot that was on hold at this time was released; infinite if it never was.</summary>
    public double HeldUntil(int lot, double time) =>
        holds[lot].Where(hold => hold.Start <= time).Select(hold => hold.End).LastOrDefault(time);

    /// <summary>The stays after a time, and those of them that a rerun cannot have, since it lacks their lot or their step.</summary>
    public (int All, int Missed) StaysAfter(double time, IReadOnlySet<int> rerunLots)
    {
        (int all, int missed) = (0, 0);
        foreach (ref readonly Stay stay in History.Stays.Span)
        {
            all += stay.Start > time ? 1 : 0;
            missed += stay.Start > time && (!rerunLots.Contains(stay.Lot) || names.Find(stay) is null) ? 1 : 0;
        }

        return (all, missed);
    }

    /// <summary>Also gives, by tool group, the number of tools that took a lot in that time.</summary>
    public Tally Between(double from, double until, out int[] tools)
    {
        Tally tally = Tally.Empty(from, until, fab.ToolGroups.Count);
        Dictionary<int, int> groupOfTool = [];
        HashSet<(int Tool, double Start)> batches = [];
        foreach (LotStory story in stories)
        {
            ReadOnlySpan<Stay> stays = History.Stays.Span[story.Stays];
            Hold[] held = [.. holds[stays[0].Lot]];
            double left = stays[0].Start;
            for (int index = 0; index < stays.Length && left <= until; index++)
            {
                ref readonly Stay stay = ref stays[index];
                double end = stay.HasEnded || index + 1 == stays.Length ? stay.End : stays[index + 1].Start;
                if (end > from && names.StepOf(stay) is { ToolGroup: var group } step)
                {
                    AddWait(tally, group, left, stay.Start, held);
                    AddStay(tally, group, stay, end);
                    groupOfTool[stay.Tool] = group;
                    if (step.BatchMaximumWafers > 0 && tally.Covers(stay.Start))
                    {
                        tally.Groups[group].BatchedLots++;
                        tally.Groups[group].Batches += batches.Add((stay.Tool, stay.Start)) ? 1 : 0;
                    }
                }

                left = end;
            }

            if (story.Next is { } next && left <= until)
            {
                AddWait(tally, fab.Products[names.Find(stays[^1])!.Value.Product].Steps[next].ToolGroup, left, until, held);
            }
        }

        foreach (Outage outage in History.Outages.Where(outage => outage.State != E10State.NonScheduled))
        {
            if (groupOfTool.TryGetValue(outage.Tool, out int group))
            {
                tally.AddOutage(group, outage.Start, outage.End);
            }
        }

        ILookup<int, int> toolsOfGroup = groupOfTool.ToLookup(tool => tool.Value, tool => tool.Key);
        tools = [.. fab.ToolGroups.Select((_, group) => toolsOfGroup[group].Count())];
        return tally;
    }

    private static void AddWait(Tally tally, int group, double start, double end, Hold[] holds)
    {
        tally.AddWait(group, start, end);
        foreach (Hold hold in holds)
        {
            tally.AddHold(group, Math.Max(start, hold.Start), Math.Min(end, hold.End));
        }
    }

    private void AddStay(Tally tally, int group, in Stay stay, double end)
    {
        tally.AddStay(group, stay.Start, end);
        Outage[] own = repairs[stay.Tool];
        for (int next = ~own.AsSpan().BinarySearch(new EndsAfter(stay.Start)); next < own.Length && own[next].Start < end; next++)
        {
            tally.AddRepairInStay(group, Math.Max(stay.Start, own[next].Start), Math.Min(end, own[next].End));
        }
    }

    private Passage PassageOf(LotStory story)
    {
        (Stay first, Stay last) = (History.Stays.Span[story.Stays][0], History.Stays.Span[story.Stays][^1]);
        return new(first.Lot, first.Start, story.Fate == Fate.InFab ? double.PositiveInfinity : last.End, story.Fate);
    }

    /// <summary>A lot whose first row or two are lost is a start all the same. Without it, the rerun's load would be too low.</summary>
    private Start? StartOf(LotStory story)
    {
        const int MostLostRows = 2;
        Stay first = History.Stays.Span[story.Stays][0];
        if (first.Start < History.Begin || names.Find(first) is not var (product, position))
        {
            return null;
        }

        IReadOnlyList<RouteStep> route = fab.Products[product].Steps;
        return route.Take(position).Count(step => step.Chance == 1) <= Math.Min(MostLostRows, route.Count / 4) ? new(product, first) : null;
    }

    private readonly struct EndsAfter(double time) : IComparable<Outage>
    {
        public int CompareTo(Outage other) => other.End > time ? -1 : 1;
    }
}
