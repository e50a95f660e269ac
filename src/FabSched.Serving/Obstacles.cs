using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;
using static FabSched.Serving.Reasons.Words;

namespace FabSched.Serving;

/// <summary>Says why no tool can take a lot now.</summary>
internal sealed class Obstacles(Floor floor, Queues queues)
{
    /// <summary>Whether an idle tool could take a waiting lot, if its batch were large enough.</summary>
    public bool Takes(int tool, int lot) => floor.Eligibility.MayRun(lot, StepOf(lot), tool) && !KeepsItsSetup(tool, StepOf(lot));

    /// <summary>For a lot that is on hold, or that waits and is not legal.</summary>
    public (Obstacle Reason, string Why) Find(int lot)
    {
        (Lot state, Step step) = (floor.Lots[lot], StepOf(lot));
        string name = floor.NameOf(state), group = floor.Tables.Fab.Definition.ToolGroups[step.Group].Name;
        if (state.Phase == LotPhase.OnHold)
        {
            string left = state.Arrival < Lot.Never ? $" for {Time(state.Arrival - floor.Now)} more" : "";
            return (Obstacle.OnHold, $"{name} is on hold{left}.");
        }

        int[] all = [.. Enumerable.Range(floor.Tables.Groups[step.Group].FirstTool, floor.Tables.Groups[step.Group].Tools)];
        int[] own = [.. all.Where(tool => floor.Eligibility.MayRun(lot, step, tool))], idle = [.. own.Where(IsIdle)];
        int dedicated = floor.DedicatedTool(lot, step);
        return (own, idle) switch
        {
            ([], _) when dedicated != Tool.None =>
                (Obstacle.AllowedToolsNotIdle, $"{name} is dedicated to {floor.ToolName(dedicated)}, but is not allowed on it."),
            ([], _) => (Obstacle.AllowedToolsNotIdle, $"{name} is allowed on no tool of {group}."),
            (_, []) when dedicated != Tool.None => (Obstacle.DedicatedToolNotIdle, $"{name} is dedicated to {Taken(own)}."),
            (_, []) when !all.Any(IsIdle) => (Obstacle.NoIdleTool, $"{name} waits because {group} has no idle tool ({Census(all)})."),
            (_, []) => (Obstacle.AllowedToolsNotIdle, $"{name} is allowed only on {Taken(own)}."),
            _ when idle.All(tool => KeepsItsSetup(tool, step)) => (Obstacle.MinimumRun, $"{name} {ForRun(step, idle)}."),
            _ => (Obstacle.BatchBelowMinimum, $"{name} {ForBatch(step, idle.Where(tool => !KeepsItsSetup(tool, step)))}."),
        };
    }

    private Step StepOf(int lot) => floor.Steps[floor.Lots[lot].Step];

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
