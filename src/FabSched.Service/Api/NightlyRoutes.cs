using FabSched.Service.Nightly;
using Microsoft.AspNetCore.Http;

namespace FabSched.Service.Api;

internal sealed class NightlyRoutes(NightlyEvaluation nightly, NightlyHistory history, TimeProvider clock) : IRoutes
{
    public IEnumerable<Route> Routes =>
    [
        new("GET", "nightly", "List the nightly results, from the latest night back.", ListAsync)
        {
            Gives = [Content.Json<Page<NightlyResult>>()],
            Query = [("policy", "Only this policy's results."), Page.After],
        },
        new("POST", "nightly", "Start today's nightly evaluations now, for the policies that have had none today.", StartAsync)
        {
            Gives = [Content.Json<Night>()],
            Statuses = [StatusCodes.Status202Accepted],
        },
    ];

    private async Task<Reply> ListAsync(ApiCall call) =>
        await Page.ReplyAsync(call, await history.KeysAsync(call.Query("policy")), history.ReadAsync);

    private async Task<Reply> StartAsync(ApiCall call) =>
        Reply.Json(
            await nightly.StartAsync(DateOnly.FromDateTime(clock.GetUtcNow().UtcDateTime), call.Engine), StatusCodes.Status202Accepted);
}
