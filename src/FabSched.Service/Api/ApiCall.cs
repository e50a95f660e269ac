using System.Globalization;
using System.Text.Json;
using FabSched.Service.Refusals;
using FabSched.Service.Runs;
using FabSched.Simulation.Documents;
using FabSched.Studies.Artifacts;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;

namespace FabSched.Service.Api;

/// <summary>One request, as a handler sees it.</summary>
internal sealed class ApiCall(HttpContext http, Route route, RouteValueDictionary values, IRunEngine? engine)
{
    /// <summary>The most memory that we allocate in advance on the strength of a Content-Length header.</summary>
    private const int MostReservedBytes = 4 << 20;

    private Task<byte[]>? whole;

    public HttpRequest Request => http.Request;

    /// <summary>Under Functions it comes with the invocation, and only to the triggers whose routes start runs.</summary>
    public IRunEngine Engine => engine ?? throw new InvalidOperationException($"The trigger of {route.Template} has no Durable client.");

    /// <summary>A segment of the path as it came; empty for an optional one that is absent.</summary>
    public string Segment(string parameter) => values[parameter] as string ?? "";

    /// <summary>A segment of the path that is fit to be part of a blob's name.</summary>
    public string Name(string parameter) => ArtifactName.Check(Segment(parameter), parameter);

    public int Number(string parameter) =>
        int.TryParse(Segment(parameter), NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int number)
            ? number
            : throw StrictJson.Fault(parameter, $"must be a whole number, not '{StrictJson.Excerpt(Segment(parameter))}'");

    public string? Query(string parameter) => Request.Query[parameter] is [.., { } last] ? last : null;

    /// <summary>The query parameters that are fields of <typeparamref name="T"/>, read as those of a body would be.</summary>
    public T QueryAs<T>() => StrictJson.Parse<T>(JsonSerializer.SerializeToUtf8Bytes(StrictJson.Options.GetTypeInfo(typeof(T)).Properties
        .Where(field => Query(field.Name) is not null)
        .ToDictionary(
            field => field.Name,
            field => Query(field.Name) is var text && field.PropertyType != typeof(string) && bool.TryParse(text, out bool flag)
                ? flag
                : (object?)text)));

    public Task<byte[]> BodyAsync() => whole ??= ReadBodyAsync();

    private async Task<byte[]> ReadBodyAsync()
    {
        if (Request.ContentLength > route.BodyBytes)
        {
            throw TooLarge();
        }

        if (http.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } serverLimit)
        {
            // Lift the server's limit on the body. We enforce our own, which for a fab is higher.
            serverLimit.MaxRequestBodySize = null;
        }

        // Allocate the whole size at once. Growing the buffer would make large garbage, and cause more full collections.
        using MemoryStream body = new((int)Math.Min(Request.ContentLength ?? 0, MostReservedBytes));
        for (bool isWhole = false; !isWhole;)
        {
            System.IO.Pipelines.ReadResult read = await Request.BodyReader.ReadAsync(http.RequestAborted);
            if (body.Length + read.Buffer.Length > body.Capacity && Request.ContentLength is { } announced)
            {
                // The body is as large as the caller said. Doubling the buffer up to that size would take three times the memory.
                body.Capacity = (int)announced;
            }

            foreach (ReadOnlyMemory<byte> segment in read.Buffer)
            {
                body.Write(segment.Span);
            }
            Request.BodyReader.AdvanceTo(read.Buffer.End);
            isWhole = body.Length <= route.BodyBytes ? read.IsCompleted : throw TooLarge();
        }
        return body.Length == body.Capacity ? body.GetBuffer() : body.ToArray();
    }

    private Refusal TooLarge() =>
        new(StatusCodes.Status413PayloadTooLarge, $"The body is larger than the limit of {route.BodyBytes:N0} bytes.", "body");
}
