using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Live;

namespace FabSched.Simulation.Tests.Reference;

/// <summary>
/// A simulated moment as an execution system might export it: with gaps, holds, lists of tools, tools that are down or have other
/// qualifications today, and reticles that are away.
/// </summary>
internal sealed class RandomState(Simulator simulator, int seed)
{
    private readonly Random random = new(seed);
    private readonly StateDocument whole = new StateWriter(simulator.Engine, inWholeSeconds: true).Write();

    private FabDefinition Fab => simulator.Tables.Fab.Definition;

    public StateDocument Draw()
    {
        bool listsTools = random.Next(4) > 0;
        return whole with
        {
            Lots = [.. whole.Lots.Select(lot => Restrict(listsTools && random.Next(4) > 0 ? lot : Bare(lot), listsTools))],
            Tools = listsTools ? [.. whole.Tools!.Select(Disturb).Select(Requalify)] : null,
            Reticles = listsTools && random.Next(2) == 0
                ? whole.Reticles
                : [.. Fab.Reticles.Where(_ => random.Next(3) == 0).Select(away => new LiveReticle { Id = away.Name, BackAt = Later() })],
        };
    }

    private static LiveLot Bare(LiveLot lot) => new() { Id = lot.Id, Product = lot.Product, Step = lot.Step, State = lot.State };

    private LiveLot Restrict(LiveLot lot, bool listsTools) => lot.Activity != LotActivity.Waiting ? lot : random.Next(8) switch
    {
        0 => lot with { State = LotActivity.Hold, HoldUntil = Later() },
        1 when random.Next(3) == 0 => lot with { State = LotActivity.Hold },
        1 => lot with { State = LotActivity.Hold, HoldSince = lot.WaitingSince },
        2 or 3 when listsTools && lot.Dedications is null or [] => lot with { Tools = [.. ToolsFor(lot).Where(_ => random.Next(3) > 0)] },
        _ => lot,
    };

    private LiveTool Disturb(LiveTool tool) => tool.State != ToolStatus.Idle ? tool : random.Next(6) switch
    {
        0 => new() { Id = tool.Id, Group = tool.Group },
        1 => new() { Id = tool.Id, Group = tool.Group, State = ToolStatus.Down, BackAt = Later() },
        _ => tool,
    };

    private LiveTool Requalify(LiveTool tool)
    {
        string[] recipes = [.. Fab.Products.SelectMany(product => product.Steps)
            .Where(step => Fab.ToolGroups[step.ToolGroup].Name == tool.Group).Select(step => step.Recipe).OfType<string>().Distinct()];
        return recipes.Length > 0 && random.Next(5) == 0 ? tool with { Recipes = [.. recipes.Where(_ => random.Next(3) > 0)] } : tool;
    }

    private IEnumerable<string> ToolsFor(LiveLot lot)
    {
        RouteStep step = Fab.Products.Single(product => product.Name == lot.Product).Steps.Single(step => step.Id == lot.Step.Label);
        return whole.Tools!.Where(tool => tool.Group == Fab.ToolGroups[step.ToolGroup].Name).Select(tool => tool.Id);
    }

    private DateTime Later() => Fab.DateOf(Math.Round(simulator.Engine.Floor.Now) + random.Next(1, 30) * 10 * Duration.Minute);
}
