using FabSched.Studies.Artifacts;

namespace FabSched.Service.Api;

/// <summary><paramref name="Status"/> is <c>ok</c>, or <c>degraded</c> while <paramref name="Storage"/> is <c>down</c>.</summary>
internal sealed record Health(string Status, string Storage);

internal sealed class HealthRoutes(IArtifactStore store) : IRoutes
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private Task probe = Task.CompletedTask;

    public IEnumerable<Route> Routes =>
        [new("GET", "health", "Say whether storage answers.", GetAsync) { IsOpen = true, Gives = [Content.Json<Health>()] }];

    /// <summary>200 even without storage: a load balancer that dropped this host would stop the dispatching that still works.</summary>
    private async Task<Reply> GetAsync(ApiCall call)
    {
        // The route needs no key, so its callers share one probe at a time.
        Task shared = probe = probe.IsCompleted ? store.ExistsAsync("health") : probe;
        await shared.WaitAsync(Patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return Reply.Json(shared.IsCompletedSuccessfully ? new Health("ok", "up") : new Health("degraded", "down"));
    }
}
