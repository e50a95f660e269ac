using System.Text.Json;
using FabSched.Learning;
using FabSched.Learning.Features;
using FabSched.Simulation;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Tables;

namespace FabSched.Serving;

/// <summary>Notices that a policy is not fit to run a fab, or is not told enough to decide as it did when it was evaluated.</summary>
internal sealed class DispatchWarnings
{
    private readonly bool looksAhead;
    private readonly bool isThePapers;
    private readonly bool timesMaintenance;

    /// <summary>By Little's law, the lots in a fab that meets its orders and in which nothing ever waits.</summary>
    private readonly double leastWip;

    public DispatchWarnings(Fab fab, Dispatcher dispatcher, Policy? policy)
    {
        timesMaintenance = dispatcher.Maintain is not null;
        looksAhead = policy is not null && FeatureSet.Of(policy).IsRich;
        isThePapers = policy is { Architecture: not Architecture.Linear } && policy.Features.SequenceEqual(FeatureSet.Paper.Names)
            && TrainedFor(policy) is null or "paper";
        PlannedLoad plan = new(fab.Definition);
        leastWip = fab.Definition.Products.Zip(fab.Definition.UsualWafers()).Select((product, index) =>
            plan.LotsPerDay(index) * product.First.RawProcessSeconds(product.Second) / Duration.Day).Sum();
    }

    public IEnumerable<string> For(FloorState state, FabTables tables)
    {
        if (isThePapers)
        {
            yield return "This is the paper's policy. It lowers the paper's cost by leaving old lots unfinished, and no fab should run it.";
        }

        if (timesMaintenance && tables.HasWindows && state.Tools.All(tool => tool.Maintenance.Count == 0))
        {
            yield return "This dispatcher times maintenance, and no tool of the request says when its own is due, so none is started.";
        }

        if (tables.Reticles.Count > 0 && HidesReticles(state, tables))
        {
            yield return "Tools that use reticles are busy, and the request lists neither their lots nor any reticle. So every reticle "
                + "is taken to be free, and a lot may be started whose reticle is in use.";
        }

        if (looksAhead && Missing(state, tables) is { } missing)
        {
            yield return $"This policy looks at the rest of the fab, and the request {missing}. It gives the decisions that were "
                + "evaluated only if it is sent every lot, and every tool that is idle or down.";
        }
    }

    private static bool HidesReticles(FloorState state, FabTables tables)
    {
        ILookup<LotActivity, LotState> lots = state.Lots
            .Where(lot => tables.Reticles.OfStep[tables.Routes.FirstStep[lot.Product] + lot.Step] != Step.None)
            .ToLookup(lot => lot.Activity);
        int free = state.Tools.Count(tool => tool.Status != ToolStatus.Busy && tables.Groups[tables.GroupOfTool[tool.Tool]].UsesReticles);
        return state.Reticles is [] && lots.Contains(LotActivity.Waiting) && !lots.Contains(LotActivity.Processing)
            && free < tables.Groups.Where(group => group.UsesReticles).Sum(group => group.Tools);
    }

    /// <summary>Null for imported weights, which have no record of a training.</summary>
    private static string? TrainedFor(Policy policy) =>
        policy.Training is { ValueKind: JsonValueKind.Object } training && training.TryGetProperty("settings", out JsonElement settings)
            && settings.ValueKind == JsonValueKind.Object && settings.TryGetProperty("objective", out JsonElement objective)
            ? objective.ToString()
            : null;

    private string? Missing(FloorState state, FabTables tables)
    {
        int groups = state.Tools.Select(tool => tables.GroupOfTool[tool.Tool]).Distinct().Count();
        bool anyIsBusy = state.Tools.Count(tool => tool.Status != ToolStatus.Busy) < tables.ToolCount;
        return state.Lots.Count < leastWip / 2 ? $"has {state.Lots.Count:N0} lots where the fab's orders keep at least {leastWip:N0} in it"
            : anyIsBusy && state.Lots.All(lot => lot.IsWaiting) ? "has no lot in process, though tools are busy"
            : 4 * groups < tables.Groups.Length ? $"has tools of only {groups} of the {tables.Groups.Length} tool groups"
            : null;
    }
}
