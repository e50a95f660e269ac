using FabSched.Service.Nightly;
using Microsoft.AspNetCore.Http;

namespace FabSched.Service.Api;

/// <summary>Part of the nightly history.</summary>
/// <param name="Items">The policies' results.</param>
/// <param name="Models">The backtests of the fabs that have a history.</param>
/// <param name="WithoutResult">What in the same nights failed, was skipped or missed, or still runs.</param>
/// <param name="Next">As in any list.</param>
internal sealed record NightlyPage(
    IReadOnlyList<NightlyResult> Items, IReadOnlyList<NightlyModel> Models, IReadOnlyList<NightlyEntry> WithoutResult, string? Next);

internal sealed class NightlyRoutes(NightlyEvaluation nightly, NightlyHistory history, TimeProvider clock) : IRoutes
{
    public IEnumerable<Route> Routes =>
    [
        new("GET", "nightly", "List the nightly results, from the latest night back.", ListAsync)
        {
            Gives = [Content.Json<NightlyPage>()],
            Query = [("policy", "Only this policy's results."), ("fab", "Only the results on this fab."), Page.After],
        },
        new("POST", "nightly", "Start today's evaluations and backtests now, for the versions that have had none today.", StartAsync)
        {
            Gives = [Content.Json<Night>()],
            Statuses = [StatusCodes.Status202Accepted],
        },
    ];

    private async Task<Reply> ListAsync(ApiCall call)
    {
        Page<string> keys = Page.Of(call, await history.KeysAsync(call.Query("policy"), call.Query("fab")));
        NightlyResult?[] results = await Task.WhenAll(keys.Items.Select(history.ResultAsync));
        NightlyModel?[] models = await Task.WhenAll(keys.Items.Select(history.ModelAsync));
        NightlyEntry?[] entries = await Task.WhenAll(
            keys.Items.Where((_, index) => results[index] is null && models[index] is null).Select(history.EntryAsync));
        return Reply.Json(new NightlyPage(
            [.. results.OfType<NightlyResult>()],
            [.. models.OfType<NightlyModel>().OrderByDescending(model => (model.Night, model.Version))],
            [.. entries.OfType<NightlyEntry>()],
            keys.Next));
    }

    private async Task<Reply> StartAsync(ApiCall call) =>
        Reply.Json(
            await nightly.StartAsync(DateOnly.FromDateTime(clock.GetUtcNow().UtcDateTime), call.Engine), StatusCodes.Status202Accepted);
}
