using System.Text.Json;
using FabSched.Simulation.Documents;
using Microsoft.AspNetCore.Http;

namespace FabSched.Service.Api;

/// <summary>A whole response, made before any of it is sent, so that a failure can still become a problem document.</summary>
internal sealed record Reply(string MediaType, byte[] Body, int Status = StatusCodes.Status200OK)
{
    public const string JsonType = "application/json";

    public IReadOnlyList<(string Name, string Value)> Headers { get; init; } = [];

    public static Reply Json<T>(T document, int status = StatusCodes.Status200OK) =>
        new(JsonType, JsonSerializer.SerializeToUtf8Bytes(document, StrictJson.Options), status);

    public Reply With(string header, string value) => this with { Headers = [.. Headers, (header, value)] };

    public async Task SendAsync(HttpResponse response)
    {
        response.StatusCode = Status;
        response.ContentType = MediaType;
        response.ContentLength = Body.Length;
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.CacheControl = "no-store";
        foreach ((string name, string value) in Headers)
        {
            response.Headers[name] = value;
        }
        await response.Body.WriteAsync(Body);
    }
}
