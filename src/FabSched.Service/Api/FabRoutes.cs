using FabSched.Service.Registry;
using FabSched.Simulation.Fabs;
using FabSched.Studies.Fabs;

namespace FabSched.Service.Api;

internal sealed class FabRoutes(FabRegistry fabs) : IRoutes
{
    public IEnumerable<Route> Routes =>
    [
        new("GET", "fabs", "List the fabs.", ListAsync) { Gives = [Content.Json<Page<FabDescription>>()], Query = [Page.After] },
        new("GET", "fabs/{name}", "Describe a fab.", GetAsync) { Gives = [Content.Json<FabDescription>()] },
        new("GET", "fabs/{name}/summary", "Get its products and its planned load, as `fabsched check` works them out.", SummariseAsync)
        {
            Gives = [Content.Json<FabSummary>()],
        },
        new("PUT", "fabs/{name}", "Check a zip of fab files or a workbook, and keep it under a name.", PutAsync)
        {
            Takes = new("application/zip"),
            Query = [("choice", "Which fab to take from an upload that holds several, as after # on the command line.")],
            BodyBytes = FabLimits.ZipBytes,
            Gives = [Content.Json<FabDescription>()],
        },
    ];

    private async Task<Reply> ListAsync(ApiCall call) => await Page.ReplyAsync(call, await fabs.NamesAsync(), fabs.FindAsync);

    private async Task<Reply> GetAsync(ApiCall call) => Reply.Json(await fabs.DescribeAsync(call.Name("name")));

    private async Task<Reply> SummariseAsync(ApiCall call)
    {
        FabSummary summary = FabSummary.Of(await fabs.LoadAsync((await fabs.DescribeAsync(call.Name("name"))).Version()));
        return Reply.Json(summary with { Start = DateTime.SpecifyKind(summary.Start, DateTimeKind.Utc) });
    }

    private async Task<Reply> PutAsync(ApiCall call) =>
        Reply.Json(await fabs.PutAsync(call.Name("name"), await call.BodyAsync(), call.Query("choice")));
}
