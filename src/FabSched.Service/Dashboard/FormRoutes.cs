using FabSched.History.Tracking;
using FabSched.Service.Api;
using FabSched.Service.Registry;
using FabSched.Simulation;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Live;
using FabSched.Studies.Dispatchers;

namespace FabSched.Service.Dashboard;

internal sealed record NamedFab(string? Fab);

internal sealed record GroupNames(string Name, IReadOnlyList<string> Tools, IReadOnlyList<string> Recipes);

/// <summary>What a what-if may name in a fab. The lots are its initial ones, or those at the end of its history.</summary>
internal sealed record FabNameLists(
    IReadOnlyList<GroupNames> ToolGroups, IReadOnlyList<string> Products, IReadOnlyList<string> Reticles, IReadOnlyList<string> Lots);

/// <summary>When a live state was taken, in UTC, the zone of its clocks, and the ids that it gives.</summary>
internal sealed record StateNames(DateTime Time, string Zone, IReadOnlyList<string> Lots, IReadOnlyList<string> Tools);

internal sealed record NamesQuery(bool FromHistory = false);

internal sealed record RuleDraft(IReadOnlyList<string> Rule);

/// <summary>The first mistake in some typed rules. It is absent if they are sound.</summary>
internal sealed record RuleCheck(string? Mistake);

/// <summary>The routes that help to fill in a form: the names to choose from, and a check of what is being typed.</summary>
internal sealed class FormRoutes(FabRegistry fabs, FabMaps maps, HistoryRegistry histories) : IRoutes
{
    public IEnumerable<Route> Routes =>
    [
        new("GET", "fabs/{name}/names", "List the names of its tool groups, tools, recipes, products, reticles and lots.", NamesAsync)
        {
            Gives = [Content.Json<FabNameLists>()],
            Query = [("fromHistory", "true for the lots at the end of its history, in place of its initial lots.")],
        },
        new("POST", "fabs/for-state", "Say which fab a live state names, if it names one.", NamedFabAsync)
        {
            Takes = Content.Json<StateDocument>(),
            BodyBytes = StateDocument.MostBytes,
            Gives = [Content.Json<NamedFab>()],
        },
        new("POST", "fabs/{name}/state-names", "Give the time of a live state, and the ids of its lots and tools.", StateNamesAsync)
        {
            Takes = Content.Json<StateDocument>(),
            BodyBytes = StateDocument.MostBytes,
            Gives = [Content.Json<StateNames>()],
            Query = [.. SentState.Parameters.Where(parameter => parameter.Item1 != "fab")],
        },
        new("POST", "fabs/{name}/rule-check", "Find the first mistake in typed rules, without running them.", CheckRulesAsync)
        {
            Takes = Content.Json<RuleDraft>(),
            Gives = [Content.Json<RuleCheck>()],
        },
    ];

    private static async Task<Reply> NamedFabAsync(ApiCall call) => Reply.Json(new NamedFab((await SentState.OfAsync(call)).Fab()));

    private async Task<Fab> FabAsync(ApiCall call) => await fabs.LoadAsync((await fabs.DescribeAsync(call.Name("name"))).Content());

    private async Task<Reply> NamesAsync(ApiCall call)
    {
        FabDefinition fab = (await FabAsync(call)).Definition;
        ILookup<int, string> recipes = fab.Products.SelectMany(product => product.Steps)
            .Where(step => step.Recipe is not null).ToLookup(step => step.ToolGroup, step => step.Recipe!);
        IEnumerable<GroupNames> groups = fab.ToolGroups.Index().Where(group => !group.Item.IsDelay).Select(group => new GroupNames(
            group.Item.Name, [.. Enumerable.Range(0, group.Item.Tools).Select(group.Item.NameOf)], [.. recipes[group.Index].Distinct()]));
        IEnumerable<string> lots = call.QueryAs<NamesQuery>().FromHistory
            ? StateAtEnd.Of(await histories.LoadAsync(await histories.ChooseAsync(call.Name("name"))), fab).Lots.Select(lot => lot.Id)
            : fab.InitialLots.Select(lot => lot.Name);
        return Reply.Json(new FabNameLists(
            [.. groups], [.. fab.Products.Select(product => product.Name)], [.. fab.Reticles.Select(reticle => reticle.Name)], [.. lots]));
    }

    private async Task<Reply> StateNamesAsync(ApiCall call)
    {
        Fab fab = await FabAsync(call);
        StateDocument state = (await SentState.OfAsync(call)).Read((await maps.FindAsync(call.Name("name")))?.Parse());
        StateClock clock = new(state, fab.Definition);
        return Reply.Json(new StateNames(
            clock.Now,
            clock.Zone.Id,
            [.. state.Lots.Where(lot => lot is { Faults: [] }).Select(lot => lot.Id)],
            [.. (state.Tools ?? []).Where(tool => tool is { Faults: [] }).Select(tool => tool.Id)]));
    }

    private async Task<Reply> CheckRulesAsync(ApiCall call)
    {
        (Fab fab, RuleDraft draft) = (await FabAsync(call), StrictJson.Parse<RuleDraft>(await call.BodyAsync()));
        try
        {
            NamedRules rules = new(draft.Rule);
            foreach (string name in rules.Names)
            {
                Simulator.CheckFit(fab, rules.Find(name)!.ToDispatcher(name));
            }
            return Reply.Json(new RuleCheck(null));
        }
        catch (InputException mistake)
        {
            return Reply.Json(new RuleCheck(mistake.Message));
        }
    }
}
