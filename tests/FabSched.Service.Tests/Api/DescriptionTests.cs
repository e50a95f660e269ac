using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Schema;
using Microsoft.AspNetCore.Routing.Template;
using Microsoft.OpenApi;
using Microsoft.OpenApi.Reader;

namespace FabSched.Service.Tests.Api;

/// <summary>
/// Holds the OpenAPI document and docs/examples/api.http to the running server, with a parser and a validator that are not ours.
/// </summary>
[Collection(SharedServer.Name)]
public sealed partial class DescriptionTests(SharedServer shared)
{
    private readonly ApiClient api = shared.Api;

    [Fact]
    public async Task The_OpenAPI_document_is_valid()
    {
        ReadResult read = OpenApiDocument.Parse((await api.SendAsync("GET", "openapi.json")).Succeeded().Text, "json");

        Assert.Empty(read.Diagnostic!.Errors);
        Assert.Empty(read.Diagnostic.Warnings);
        Assert.Contains("/policies/{name}/dispatch", read.Document!.Paths.Keys);
    }

    [Fact]
    public async Task The_examples_work_in_order_and_their_bodies_and_answers_are_as_described()
    {
        JsonNode description = await api.GetAsync("openapi.json");
        HashSet<JsonNode> untried =
            [.. description["paths"]!.AsObject().SelectMany(path => path.Value!.AsObject()).Select(operation => operation.Value!)];
        string[] examples = File.ReadAllText(Path.Combine(Samples.Repository, "docs", "examples", "api.http")).Split("\n###")[1..];
        foreach (string example in examples)
        {
            Match request = Request().Match(example);
            (string method, string path, string text) =
                (request.Groups["method"].Value, request.Groups["path"].Value, request.Groups["body"].Value.Trim());
            if (Prerequisite().Match(example) is { Success: true } wait)
            {
                await api.CompletedAsync(wait.Groups[1].Value);
            }

            JsonNode operation = OperationOf(description, method, path);
            untried.Remove(operation);
            object? body = await BodyAsync(text);
            Answer answer = (await api.SendAsync(method, path, body)).Succeeded();

            AssertConforms(description, operation["requestBody"]?["content"]!["application/json"]?["schema"], $"{body}");
            JsonNode? content =
                operation["responses"]![$"{(int)answer.Status}"]!["content"]![answer.Response.Content.Headers.ContentType!.MediaType!];
            Assert.True(content is not null, $"{method} {path} answers with a type that is not described.");
            AssertConforms(description, content["schema"], answer.Text);
        }

        // The dashboard is for a browser, and has tests of its own.
        Assert.All(untried, operation => Assert.Contains("/ui", operation.GetPath()));
        AssertConforms(
            description,
            JsonNode.Parse("""{ "$ref": "#/components/schemas/Problem" }"""),
            (await api.SendAsync("POST", "trainings", "{}")).Text);
    }

    /// <summary>Stands in for the files that the examples ask the reader to make.</summary>
    private async Task<object?> BodyAsync(string text) => text switch
    {
        "" => null,
        "< ./demo.zip" => Samples.DemoZip(),
        "< ./moves.csv" => new LineHistory(days: 30).Export(0, 30),
        "< ./policy.json" => await api.BytesAsync("policies/tiny"),
        ['<', .. var file] => File.ReadAllText(Path.Combine(Samples.Repository, "docs", "examples", file.Trim())),
        _ => text,
    };

    private static JsonNode OperationOf(JsonNode description, string method, string path) => description["paths"]!.AsObject()
        .Where(entry => new TemplateMatcher(TemplateParser.Parse(entry.Key), []).TryMatch("/" + path.Split('?')[0], []))
        .Select(entry => entry.Value![method.ToLowerInvariant()])
        .First(operation => operation is not null)!;

    private static void AssertConforms(JsonNode description, JsonNode? reference, string json)
    {
        if (reference is not null)
        {
            JsonNode schema = description["components"]!["schemas"]![((string)reference["$ref"]!).Split('/')[^1]]!;
            EvaluationResults results =
                JsonSchema.FromText(schema.ToJsonString()).Evaluate(JsonElement.Parse(json), new() { OutputFormat = OutputFormat.List });
            Assert.True(results.IsValid, $"{reference}: {JsonSerializer.Serialize(results.Details?.Where(detail => !detail.IsValid))}");
        }
    }

    [GeneratedRegex(@"^(?<method>GET|PUT|POST|DELETE) \{\{api\}\}/(?<path>\S+)\n(.+\n)*(?<body>[\s\S]*)", RegexOptions.Multiline)]
    private static partial Regex Request();

    [GeneratedRegex(@"once (\S+) has completed")]
    private static partial Regex Prerequisite();
}
