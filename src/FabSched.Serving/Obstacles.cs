using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;
using static FabSched.Serving.Reasons.Words;

namespace FabSched.Serving;

/// <summary>Says why no tool can take a lot, for one request.</summary>
internal sealed class Obstacles(Floor floor, Queues queues, OpeningHours hours)
{
    private readonly Dictionary<(int Group, int Step, int DedicatedTool), (Obstacle, string)> known = [];

    /// <summary>Whether an idle tool could take a waiting lot, if its batch were large enough.</summary>
    public bool Takes(int tool, int lot) => floor.Eligibility.MayRun(lot, StepOf(lot), tool) && !KeepsItsSetup(tool, StepOf(lot));

    /// <summary>
    /// Why a lot on hold, or a waiting lot, cannot start. Most lots of a fab are in this position, often for the same reason.
    /// </summary>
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
        int[] own = Array.FindAll(all, tool => BarOf(tool) is not (Bar.NotAllowed or Bar.Qualification));
        int[] open = Array.FindAll(own, IsFree), ready = Array.FindAll(open, tool => BarOf(tool) == Bar.None);
        bool needsRecipe = Array.Exists(all, tool => BarOf(tool) == Bar.Qualification && (IsFree(tool) || own is []));
        return (own, open, ready) switch
        {
            ([], _, _) => ForNoTool(step, dedicated, needsRecipe),
            (_, [], _) when own.Any(tool => floor.Tools[tool] is { IsIdle: true, IsClosed: true }) => (Obstacle.Closed, ForClosed(own)),
            (_, [], _) when dedicated != Tool.None => (Obstacle.DedicatedToolNotIdle, $"is dedicated to {Taken(own)}"),
            (_, [], _) when needsRecipe => (Obstacle.QualifiedToolsNotIdle, $"needs {RecipeOf(step)}, and can run only on {Taken(own)}"),
            (_, [], _) when all.Any(IsFree) => (Obstacle.AllowedToolsNotIdle, $"is allowed only on {Taken(own)}"),
            (_, [], _) => (Obstacle.NoIdleTool, $"waits because {GroupOf(step)} has no idle tool ({Census(all)})"),
            (_, _, []) => (Obstacle.Reticle, ForReticle(floor.Tables.Reticles.OfStep[step.Index])),
            _ when ready.All(tool => KeepsItsSetup(tool, step)) => (Obstacle.MinimumRun, ForRun(step, ready)),
            _ => (Obstacle.BatchBelowMinimum, ForBatch(step, ready.Where(tool => !KeepsItsSetup(tool, step)))),
        };

        Bar BarOf(int tool) => floor.Eligibility.BarOf(lot, step, tool);
    }

    private (Obstacle, string) ForNoTool(in Step step, int dedicated, bool needsRecipe) => (dedicated, needsRecipe) switch
    {
        (Tool.None, true) => (Obstacle.NoQualifiedTool, $"needs {RecipeOf(step)}, and no tool that it may use is qualified for that today"),
        (Tool.None, false) => (Obstacle.AllowedToolsNotIdle, $"is allowed on no tool of {GroupOf(step)}"),
        (_, true) =>
            (Obstacle.NoQualifiedTool, $"is dedicated to {floor.ToolName(dedicated)}, which is not qualified for {RecipeOf(step)} today"),
        _ => (Obstacle.AllowedToolsNotIdle, $"is dedicated to {floor.ToolName(dedicated)}, but is not allowed on it"),
    };

    /// <summary>A step that dedicates a later one needs a tool for both recipes.</summary>
    private string RecipeOf(in Step step)
    {
        List<string> recipes = [];
        for (int row = floor.Tables.Recipes.RowOfStep[step.Index]; row != Step.None; row = floor.Tables.Recipes.Rows[row].DedicatedRow)
        {
            recipes.AddRange(floor.Tables.Recipes.Rows[row].Recipe is { } recipe && !recipes.Contains(recipe) ? [recipe] : []);
        }

        return recipes is [var only] ? $"the recipe {only}" : $"the recipes {List(recipes)} on one tool";
    }

    private string ForClosed(int[] own)
    {
        int first = own.Where(tool => floor.Tools[tool] is { IsIdle: true, IsClosed: true }).MinBy(hours.SecondsToOpening);
        double seconds = hours.SecondsToOpening(first);
        string others = own.Length > 1 ? $"has no open idle tool ({Census(own)}), and " : "waits because ";
        return $"{others}{floor.ToolName(first)} is closed {(double.IsFinite(seconds) ? $"for {Time(seconds)} more" : "all week")}";
    }

    private string ForReticle(int reticle)
    {
        string[] places = [.. floor.Reticles.CopiesOf(reticle).ToArray().Select(PlaceOf)];
        string name = floor.Tables.Fab.Definition.Reticles[reticle].Name;
        return $"needs the reticle {name}, {(places.Length == 1 ? "which is" : $"whose {places.Length} copies are")} {List(places)}";

        string PlaceOf(ReticleUse copy) => (copy.Tool != Tool.None ? $"on {floor.ToolName(copy.Tool)}" : "away or in use")
            + (copy.Until < Lot.Never ? $" for about {Time(copy.Until - floor.Now)} more" : "");
    }

    private string GroupOf(in Step step) => floor.Tables.Fab.Definition.ToolGroups[step.Group].Name;

    private ref Step StepOf(int lot) => ref floor.Steps[floor.Lots[lot].Step];

    private bool IsFree(int tool) => floor.Tools[tool] is { IsIdle: true, IsClosed: false };

    private bool KeepsItsSetup(int tool, in Step step) => floor.Tools[tool].KeepsSetup(floor.Now)
        && floor.Tables.Groups[step.Group].Setups.Cost(floor.Tools[tool].Setup, step.SetupNeed).Changes;

    private string StatusOf(int tool) => floor.Tools[tool].OutageIsCalled ? "down" : floor.Tools[tool].IsClosed ? "closed" : "busy";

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
