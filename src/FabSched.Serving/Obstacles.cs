using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;
using static FabSched.Serving.Reasons.Words;

namespace FabSched.Serving;

/// <summary>Says why no tool can take a lot, for one request.</summary>
internal sealed class Obstacles(Floor floor, Queues queues)
{
    private readonly Dictionary<(int Group, int Step, int DedicatedTool), (Obstacle, string)> known = [];

    /// <summary>Whether an idle tool could take a waiting lot, if its batch were large enough.</summary>
    public bool Takes(int tool, int lot) => floor.Eligibility.MayRun(lot, StepOf(lot), tool) && !KeepsItsSetup(tool, StepOf(lot));

    /// <summary>For a lot that is on hold, or that waits and is not legal. Most lots of a fab are such, and many for one cause.</summary>
    public (Obstacle Reason, string Why) BeforeStarts(int lot)
    {
        ref Step step = ref StepOf(lot);
        bool isUsual = floor.Lots[lot].Phase == LotPhase.Waiting && floor.Eligibility.AllowedTools(lot) is null;
        bool isOfGroup = floor.Groups[step.Group].IdleTools == 0 && floor.Eligibility.AreAlike(step.Group);
        var key = (step.Group, isOfGroup ? Step.None : floor.Lots[lot].Step, floor.DedicatedTool(lot, step));
        (Obstacle reason, string cause) = !isUsual ? Find(lot) : known.TryGetValue(key, out var found) ? found : known[key] = Find(lot);
        return (reason, $"{floor.NameOf(floor.Lots[lot])} {cause}.");
    }

    /// <summary>For a lot that was legal until another started.</summary>
    public string Now(int lot) => $"{floor.NameOf(floor.Lots[lot])} {Find(lot).Cause}.";

    private (Obstacle Reason, string Cause) Find(int lot)
    {
        (Lot state, Step step) = (floor.Lots[lot], StepOf(lot));
        if (state.Phase == LotPhase.OnHold)
        {
            return (Obstacle.OnHold, state.Arrival < Lot.Never ? $"is on hold for {Time(state.Arrival - floor.Now)} more" : "is on hold");
        }

        (Group group, int dedicated) = (floor.Tables.Groups[step.Group], floor.DedicatedTool(lot, step));
        int[] all = dedicated != Tool.None ? [dedicated] : [.. Enumerable.Range(group.FirstTool, group.Tools)];
        int[] own = Array.FindAll(all, tool => floor.Eligibility.MayRun(lot, step, tool)), idle = Array.FindAll(own, IsIdle);
        string name = floor.Tables.Fab.Definition.ToolGroups[step.Group].Name;
        return (own, idle) switch
        {
            ([], _) when dedicated != Tool.None =>
                (Obstacle.AllowedToolsNotIdle, $"is dedicated to {floor.ToolName(dedicated)}, but is not allowed on it"),
            ([], _) => (Obstacle.AllowedToolsNotIdle, $"is allowed on no tool of {name}"),
            (_, []) when dedicated != Tool.None => (Obstacle.DedicatedToolNotIdle, $"is dedicated to {Taken(own)}"),
            (_, []) when !all.Any(IsIdle) => (Obstacle.NoIdleTool, $"waits because {name} has no idle tool ({Census(all)})"),
            (_, []) => (Obstacle.AllowedToolsNotIdle, $"is allowed only on {Taken(own)}"),
            _ when idle.All(tool => KeepsItsSetup(tool, step)) => (Obstacle.MinimumRun, ForRun(step, idle)),
            _ => (Obstacle.BatchBelowMinimum, ForBatch(step, idle.Where(tool => !KeepsItsSetup(tool, step)))),
        };
    }

    private ref Step StepOf(int lot) => ref floor.Steps[floor.Lots[lot].Step];

    private bool IsIdle(int tool) => floor.Tools[tool].IsIdle;

    private bool KeepsItsSetup(int tool, in Step step) => floor.Tools[tool].KeepsSetup(floor.Now)
        && floor.Tables.Groups[step.Group].Setups.Cost(floor.Tools[tool].Setup, step.SetupNeed).Changes;

    private string StatusOf(int tool) => floor.Tools[tool].OutageIsCalled ? "down" : "busy";

    private string Census(int[] tools) => string.Join(", ", tools.CountBy(StatusOf).Select(count => $"{count.Value} {count.Key}").Order());

    private string Taken(int[] tools) => tools is [var only]
        ? $"{floor.ToolName(only)}, which is {StatusOf(only)}"
        : $"{List([.. tools.Select(floor.ToolName)])}, of which none is idle ({Census(tools)})";

    private string ForRun(in Step step, int[] idle)
    {
        SetupTable setups = floor.Tables.Groups[step.Group].Setups;
        int tool = idle.MinBy(each => floor.Tools[each].RunLeft);
        return $"needs the setup {setups.Names[setups.Needs[step.SetupNeed].Setup]}, and {floor.ToolName(tool)} must first run "
            + $"{Count(floor.Tools[tool].RunLeft, "more lot")} with {setups.Names[floor.Tools[tool].Setup]}";
    }

    private string ForBatch(Step step, IEnumerable<int> tools)
    {
        int wafers = floor.Eligibility.AreAlike(step.Group) && !floor.Tables.Groups[step.Group].Dedicates
            ? queues.BatchWafers[step.BatchKey]
            : tools.Max(tool => WafersFor(step, tool, queues.OfGroup(step.Group)) + WafersFor(step, tool, queues.OfTool(tool)));
        return $"waits for partners: its batch needs {Count(step.BatchMinimumWafers, "wafer")}, and has {wafers}";
    }

    private int WafersFor(in Step step, int tool, in LotQueue queue)
    {
        int wafers = 0;
        foreach (QueueEntry entry in queue.Entries)
        {
            ref Step own = ref floor.Steps[entry.Step];
            bool joins = own.BatchKey == step.BatchKey && floor.Eligibility.MayRun(entry.Lot, own, tool);
            wafers += joins ? own.BatchRoom(floor.Lots[entry.Lot].Wafers) : 0;
        }

        return wafers;
    }
}
