using FabSched.Service.Settings;
using Microsoft.AspNetCore.Http;

namespace FabSched.Service.Api;

/// <summary>One operation of the API. The router and the OpenAPI document are both made from these.</summary>
/// <param name="Method">The HTTP method.</param>
/// <param name="Template">The path under <c>/api/</c>, as an ASP.NET route template.</param>
/// <param name="Summary">What it does, in a line.</param>
/// <param name="Handle">The handler.</param>
internal sealed record Route(string Method, string Template, string Summary, Func<ApiCall, Task<Reply>> Handle)
{
    /// <summary>Whether it answers without a key. Such a route must show nothing of the fab.</summary>
    public bool IsOpen { get; init; }

    public Content? Takes { get; init; }

    /// <summary>The limit on the body that it takes.</summary>
    public int BodyBytes { get; init; } = ServiceLimits.SettingsBytes;

    public IReadOnlyList<Content> Gives { get; init; } = [];

    public IReadOnlyList<int> Statuses { get; init; } = [StatusCodes.Status200OK];

    /// <summary>The query parameters that it knows, and what each means. Others are refused.</summary>
    public IReadOnlyList<(string Name, string Meaning)> Query { get; init; } = [];
}

/// <summary>
/// A kind of body. JSON has the fields of all its <paramref name="Shapes"/>, or is described elsewhere if there are none.
/// </summary>
internal sealed record Content(string MediaType, params Type[] Shapes)
{
    public static Content Json<T>() => new(Reply.JsonType, typeof(T));
}

/// <summary>The handlers of one subject.</summary>
internal interface IRoutes
{
    IEnumerable<Route> Routes { get; }
}
