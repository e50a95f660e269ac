using FabSched.Service.Refusals;
using FabSched.Service.Registry;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Fabs;
using FabSched.Studies.Fabs;

namespace FabSched.Service.Api;

internal sealed class FabRoutes(FabRegistry fabs, LiveWarnings warnings) : IRoutes
{
    public IEnumerable<Route> Routes =>
    [
        new("GET", "fabs", "List the fabs.", ListAsync) { Gives = [Content.Json<Page<FabView>>()], Query = [Page.After] },
        new("GET", "fabs/{name}", "Describe a fab.", GetAsync) { Gives = [Content.Json<FabView>()] },
        new("GET", "fabs/{name}/summary", "Get its products and its planned load, as `fabsched check` works them out.", SummariseAsync)
        {
            Gives = [Content.Json<FabSummary>()],
        },
        new("PUT", "fabs/{name}", "Check a zip of fab files or a workbook, keep it as a new version, and put that in use.", PutAsync)
        {
            Takes = new("application/zip"),
            Query =
            [
                ("choice", "Which fab to take from an upload that holds several, as after # on the command line."),
                UseQuery.Parameter,
            ],
            BodyBytes = FabLimits.ZipBytes,
            Gives = [Content.Json<FabView>()],
        },
        new("GET", "fabs/{name}/versions", "List the versions.", VersionsAsync) { Gives = [Content.Json<FabVersions>()] },
        new("GET", "fabs/{name}/versions/{version}", "Describe a version, with what speaks against using it.", VersionAsync)
        {
            Gives = [Content.Json<FabView>()],
        },
        new("PUT", "fabs/{name}/current", "Put one of its versions in use, for new runs and for dispatch.", UseAsync)
        {
            Takes = Content.Json<VersionChoice>(),
            Gives = [Content.Json<FabView>()],
        },
    ];

    private async Task<Reply> ListAsync(ApiCall call) => await Page.ReplyAsync(call, await fabs.NamesAsync(), async name =>
        await fabs.FindAsync(name) is { } live ? new FabView(live, inUse: true)
        : await fabs.VersionsAsync(name) is [.., var latest] ? new FabView(latest, inUse: false)
        : null);

    /// <summary>The warnings are worked out afresh, since an earlier release stored none of overload.</summary>
    private async Task<Reply> GetAsync(ApiCall call)
    {
        FabDescription fab = await fabs.DescribeAsync(call.Name("name"));
        IReadOnlyList<string> found = FabDescription.Of(await fabs.LoadAsync(fab.Content()), fab.Version).Warnings;
        return Reply.Json(await warnings.WeighAsync(fab with { Warnings = [.. fab.Warnings.Union(found)] }));
    }

    private async Task<Reply> SummariseAsync(ApiCall call)
    {
        FabSummary summary = FabSummary.Of(await fabs.LoadAsync((await fabs.DescribeAsync(call.Name("name"))).Content()));
        return Reply.Json(summary with { Start = DateTime.SpecifyKind(summary.Start, DateTimeKind.Utc) });
    }

    private async Task<Reply> PutAsync(ApiCall call)
    {
        bool use = call.QueryAs<UseQuery>().Use;
        return Reply.Json(await ViewAsync(await fabs.AddAsync(call.Name("name"), await call.BodyAsync(), call.Query("choice")), use));
    }

    private async Task<Reply> VersionsAsync(ApiCall call)
    {
        string name = call.Name("name");
        int? current = (await fabs.FindAsync(name))?.Version;
        return await fabs.VersionsAsync(name) is [_, ..] versions
            ? Reply.Json(new FabVersions(current, versions))
            : throw Refusal.NotFound($"There is no fab '{name}'.", "name");
    }

    private async Task<Reply> VersionAsync(ApiCall call) =>
        Reply.Json(await ViewAsync(await RequireAsync(call, call.Number("version")), use: false));

    private async Task<Reply> UseAsync(ApiCall call) =>
        Reply.Json(await ViewAsync(await RequireAsync(call, StrictJson.Parse<VersionChoice>(await call.BodyAsync()).Version), use: true));

    private async Task<FabDescription> RequireAsync(ApiCall call, int number) =>
        (await fabs.VersionsAsync(call.Name("name"))).FirstOrDefault(fab => fab.Version == number)
        ?? throw Refusal.NotFound($"There is no version {number} of a fab '{call.Name("name")}'.", "version");

    /// <summary>Finds a version's warnings, and then puts it in use if asked to.</summary>
    private async Task<FabView> ViewAsync(FabDescription fab, bool use)
    {
        FabView view = await warnings.WeighAsync(fab);
        if (!use)
        {
            return view;
        }

        int? replaces = view.InUse ? null : (await fabs.FindAsync(fab.Name))?.Version;
        await fabs.UseAsync(fab);
        return view with { InUse = true, Replaces = replaces };
    }
}
