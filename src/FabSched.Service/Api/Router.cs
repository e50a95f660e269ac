using System.Diagnostics;
using FabSched.Service.Monitoring;
using FabSched.Service.Refusals;
using FabSched.Service.Runs;
using FabSched.Service.Storage;
using FabSched.Simulation;
using FabSched.Simulation.Documents;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Template;
using Microsoft.Extensions.Logging;

namespace FabSched.Service.Api;

/// <summary>
/// The whole API behind one call, for <c>serve</c> and the Functions app alike. Whatever goes wrong, the answer is a problem document.
/// </summary>
internal sealed class Router
{
    private readonly (Route Route, TemplateMatcher Matcher)[] table;
    private readonly ServiceMetrics metrics;
    private readonly ILogger log;

    public Router(IEnumerable<IRoutes> subjects, ServiceMetrics metrics, ILogger<Router> log)
    {
        (this.metrics, this.log) = (metrics, log);
        Lazy<Reply> description = new(() => new(Reply.JsonType, ApiDescription.ToJson(Routes!)));
        Routes =
        [
            .. subjects.SelectMany(subject => subject.Routes),
            new("GET", "openapi.json", "This description of the API.", _ => Task.FromResult(description.Value))
            {
                IsOpen = true,
                Gives = [new(Reply.JsonType)],
            },
        ];
        table = [.. Routes.Select(route => (route, new TemplateMatcher(TemplateParser.Parse($"api/{route.Template}"), [])))];
    }

    public IReadOnlyList<Route> Routes { get; }

    /// <param name="http">The request.</param>
    /// <param name="denial">The answer for routes that are not open, or null if the host has let this caller in.</param>
    /// <param name="engine">For the routes that start runs.</param>
    public async Task HandleAsync(HttpContext http, Refusal? denial, IRunEngine? engine)
    {
        long start = Stopwatch.GetTimestamp();
        (Route? route, RouteValueDictionary values) = Match(http.Request);
        Reply reply;
        try
        {
            reply = denial is not null && route is not { IsOpen: true } ? Denied(denial)
                : route is null ? Unrouted(http.Request)
                : await CallAsync(http, route, values, engine);
        }
        catch (Exception failure)
        {
            reply = ProblemOf(failure, http, route).ToReply();
        }

        await reply.SendAsync(http.Response);
        metrics.RequestAnswered(route?.Method, route?.Template, reply.Status, Stopwatch.GetElapsedTime(start));
    }

    private (Route? Route, RouteValueDictionary Values) Match(HttpRequest request)
    {
        RouteValueDictionary values = [];
        foreach ((Route route, TemplateMatcher matcher) in table)
        {
            if (route.Method == request.Method && matcher.TryMatch(request.Path, values))
            {
                return (route, values);
            }
        }
        return (null, values);
    }

    private static Reply Denied(Refusal denial) => denial.Status == StatusCodes.Status401Unauthorized
        ? Problem.Of(denial).ToReply().With("WWW-Authenticate", "Bearer")
        : Problem.Of(denial).ToReply();

    private Reply Unrouted(HttpRequest request)
    {
        string path = StrictJson.Excerpt(request.Path.Value ?? "");
        IEnumerable<Route> samePath = table.Where(entry => entry.Matcher.TryMatch(request.Path, [])).Select(entry => entry.Route);
        string allowed = string.Join(", ", samePath.Select(route => route.Method).Distinct());
        const string Hint = "An id or name may not hold a slash.";
        return allowed == ""
            ? Problem.Of(StatusCodes.Status404NotFound, $"There is no route {path}. {Hint} See /api/openapi.json.").ToReply()
            : Problem.Of(StatusCodes.Status405MethodNotAllowed, $"{path} takes {allowed}. {Hint}").ToReply().With("Allow", allowed);
    }

    private static Task<Reply> CallAsync(HttpContext http, Route route, RouteValueDictionary values, IRunEngine? engine)
    {
        // A misspelt parameter would otherwise be ignored in silence.
        IEnumerable<string> known = route.Query.Select(parameter => parameter.Name).Append(Access.KeyParameter);
        return !route.IsOpen && http.Request.Query.Keys.Except(known).FirstOrDefault() is { } stray
            ? throw StrictJson.Fault(StrictJson.Excerpt(stray), "is not a query parameter of this route")
            : route.Handle(new(http, route, values, engine));
    }

    private Problem ProblemOf(Exception failure, HttpContext http, Route? route)
    {
        switch (failure)
        {
            case InputException refusal:
                return Problem.Of(refusal);
            case BadHttpRequestException broken:
                return Problem.Of(broken.StatusCode, broken.Message);
            case OperationCanceledException or IOException when http.RequestAborted.IsCancellationRequested:
                return Problem.Of(StatusCodes.Status499ClientClosedRequest, "The caller went away.");
            case StorageException:
                log.StorageUnavailable(failure.Message);
                return Problem.Of(
                    StatusCodes.Status503ServiceUnavailable, "Storage is not available. It is safe to send the request again.");
            default:
                log.RequestFailed(failure, route?.Method, route?.Template);
                return Problem.Of(StatusCodes.Status500InternalServerError, "FabSched failed. Its log has the cause.");
        }
    }
}
