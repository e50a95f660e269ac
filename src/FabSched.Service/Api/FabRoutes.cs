using FabSched.Service.Refusals;
using FabSched.Service.Registry;
using FabSched.Simulation.Fabs;

namespace FabSched.Service.Api;

internal sealed class FabRoutes(FabRegistry fabs) : IRoutes
{
    public IEnumerable<Route> Routes =>
    [
        new("GET", "fabs", "List the fabs.", ListAsync) { Gives = [Content.Json<Page<FabDescription>>()], Query = [Page.After] },
        new("GET", "fabs/{name}", "Describe a fab.", GetAsync) { Gives = [Content.Json<FabDescription>()] },
        new("PUT", "fabs/{name}", "Check a zip of fab files, and keep it under a name.", PutAsync)
        {
            Takes = new("application/zip"),
            BodyBytes = FabLimits.ZipBytes,
            Gives = [Content.Json<FabDescription>()],
        },
    ];

    private async Task<Reply> ListAsync(ApiCall call) => await Page.ReplyAsync(call, await fabs.NamesAsync(), fabs.FindAsync);

    private async Task<Reply> GetAsync(ApiCall call) =>
        Reply.Json(await fabs.FindAsync(call.Name("name")) ?? throw Refusal.NotFound($"There is no fab '{call.Name("name")}'.", "name"));

    private async Task<Reply> PutAsync(ApiCall call) => Reply.Json(await fabs.PutAsync(call.Name("name"), await call.BodyAsync()));
}
