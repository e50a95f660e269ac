using FabSched.Service.Nightly;
using Microsoft.AspNetCore.Http;

namespace FabSched.Service.Api;

/// <summary>Part of the nightly history: the results, and what in the same nights failed, was skipped or missed, or still runs.</summary>
internal sealed record NightlyPage(IReadOnlyList<NightlyResult> Items, IReadOnlyList<NightlyEntry> WithoutResult, string? Next = null);

internal sealed class NightlyRoutes(NightlyEvaluation nightly, NightlyHistory history, TimeProvider clock) : IRoutes
{
    public IEnumerable<Route> Routes =>
    [
        new("GET", "nightly", "List the nightly results, from the latest night back.", ListAsync)
        {
            Gives = [Content.Json<NightlyPage>()],
            Query = [("policy", "Only this policy's results."), Page.After],
        },
        new("POST", "nightly", "Start today's nightly evaluations now, for the versions that have had none today.", StartAsync)
        {
            Gives = [Content.Json<Night>()],
            Statuses = [StatusCodes.Status202Accepted],
        },
    ];

    private async Task<Reply> ListAsync(ApiCall call)
    {
        Page<string> keys = Page.Of(call, await history.KeysAsync(call.Query("policy")));
        NightlyResult?[] results = await Task.WhenAll(keys.Items.Select(history.ResultAsync));
        NightlyEntry?[] entries = await Task.WhenAll(keys.Items.Where((_, index) => results[index] is null).Select(history.EntryAsync));
        return Reply.Json(new NightlyPage([.. results.OfType<NightlyResult>()], [.. entries.OfType<NightlyEntry>()], keys.Next));
    }

    private async Task<Reply> StartAsync(ApiCall call) =>
        Reply.Json(
            await nightly.StartAsync(DateOnly.FromDateTime(clock.GetUtcNow().UtcDateTime), call.Engine), StatusCodes.Status202Accepted);
}
