using FabSched.Service.Api;
using FabSched.Service.Refusals;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace FabSched.Functions;

/// <summary>
/// The triggers decide who is let in and who gets a Durable client. The router does the rest, as it does for <c>serve</c>.
/// </summary>
internal sealed class HttpFunctions(Router router)
{
    /// <summary>The host has checked no key on an anonymous trigger, so the router must keep it to the open routes.</summary>
    private static readonly Refusal NoKey = new(StatusCodes.Status401Unauthorized, "This route needs a function key.");

    [Function(nameof(Fabs))]
    public Task Fabs([HttpTrigger(AuthorizationLevel.Function, Route = "fabs/{*rest}")] HttpRequest request) => WithKey(request);

    [Function(nameof(Policies))]
    public Task Policies([HttpTrigger(AuthorizationLevel.Function, Route = "policies/{*rest}")] HttpRequest request) => WithKey(request);

    [Function(nameof(Histories))]
    public Task Histories([HttpTrigger(AuthorizationLevel.Function, Route = "histories/{*rest}")] HttpRequest request) => WithKey(request);

    [Function(nameof(Fits))]
    public Task Fits(
        [HttpTrigger(AuthorizationLevel.Function, Route = "fits/{*rest}")] HttpRequest request, [DurableClient] DurableTaskClient client) =>
        WithKey(request, client);

    [Function(nameof(Backtests))]
    public Task Backtests(
        [HttpTrigger(AuthorizationLevel.Function, Route = "backtests/{*rest}")] HttpRequest request,
        [DurableClient] DurableTaskClient client) =>
        WithKey(request, client);

    [Function(nameof(Trainings))]
    public Task Trainings(
        [HttpTrigger(AuthorizationLevel.Function, Route = "trainings/{*rest}")] HttpRequest request,
        [DurableClient] DurableTaskClient client) =>
        WithKey(request, client);

    [Function(nameof(Evaluations))]
    public Task Evaluations(
        [HttpTrigger(AuthorizationLevel.Function, Route = "evaluations/{*rest}")] HttpRequest request,
        [DurableClient] DurableTaskClient client) =>
        WithKey(request, client);

    [Function(nameof(Forecasts))]
    public Task Forecasts(
        [HttpTrigger(AuthorizationLevel.Function, Route = "forecasts/{*rest}")] HttpRequest request,
        [DurableClient] DurableTaskClient client) =>
        WithKey(request, client);

    [Function(nameof(Shifts))]
    public Task Shifts(
        [HttpTrigger(AuthorizationLevel.Function, Route = "shifts/{*rest}")] HttpRequest request,
        [DurableClient] DurableTaskClient client) =>
        WithKey(request, client);

    [Function(nameof(Capacities))]
    public Task Capacities(
        [HttpTrigger(AuthorizationLevel.Function, Route = "capacities/{*rest}")] HttpRequest request,
        [DurableClient] DurableTaskClient client) =>
        WithKey(request, client);

    [Function(nameof(Nights))]
    public Task Nights(
        [HttpTrigger(AuthorizationLevel.Function, Route = "nightly/{*rest}")] HttpRequest request,
        [DurableClient] DurableTaskClient client) =>
        WithKey(request, client);

    [Function(nameof(Health))]
    public Task Health([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "health")] HttpRequest request) => Open(request);

    [Function(nameof(OpenApi))]
    public Task OpenApi([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "openapi.json")] HttpRequest request) => Open(request);

    [Function(nameof(Dashboard))]
    public Task Dashboard([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "ui/{*file}")] HttpRequest request) => Open(request);

    private Task WithKey(HttpRequest request, DurableTaskClient? client = null) =>
        router.HandleAsync(request.HttpContext, denial: null, client is null ? null : new DurableClientEngine(client));

    private Task Open(HttpRequest request) => router.HandleAsync(request.HttpContext, NoKey, engine: null);
}
