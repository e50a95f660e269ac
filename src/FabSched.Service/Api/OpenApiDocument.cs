using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization.Metadata;
using FabSched.Serving;
using FabSched.Simulation.Documents;
using Microsoft.AspNetCore.Routing.Template;
using Microsoft.AspNetCore.WebUtilities;

namespace FabSched.Service.Api;

/// <summary>OpenAPI 3.1, made from the routes and from the records that their handlers read and write, so that it cannot drift.</summary>
internal sealed class OpenApiDocument
{
    private readonly JsonObject schemas = [];

    public static JsonObject Describe(IEnumerable<Route> routes)
    {
        OpenApiDocument document = new();
        JsonObject paths = ObjectOf(routes.GroupBy(PathOf).Select(
            path => (path.Key, ObjectOf(path.Select(route => (route.Method.ToLowerInvariant(), document.Operation(route)))))));
        JsonObject key = new() { ["type"] = "apiKey", ["in"] = "header", ["name"] = Access.KeyHeader };
        return new()
        {
            ["openapi"] = "3.1.0",
            ["info"] = new JsonObject { ["title"] = "FabSched", ["version"] = typeof(Route).Assembly.GetName().Version!.ToString(3) },
            ["servers"] = new JsonArray(new JsonObject { ["url"] = "/api" }),
            ["security"] = new JsonArray(new JsonObject { ["key"] = new JsonArray() }),
            ["paths"] = paths,
            ["components"] = new JsonObject { ["schemas"] = document.schemas, ["securitySchemes"] = new JsonObject { ["key"] = key } },
        };
    }

    /// <summary>OpenAPI has no marks for optional and catch-all segments.</summary>
    private static string PathOf(Route route) => "/" + route.Template.Replace("*", "").Replace("?", "");

    private JsonObject Operation(Route route)
    {
        JsonObject responses =
            ObjectOf(route.Statuses.Select(status => ($"{status}", Body(ReasonPhrases.GetReasonPhrase(status), route.Gives))));
        responses["default"] = Body("A problem document that names the cause.", [new(Problem.MediaType, typeof(Problem))]);
        JsonObject operation = new()
        {
            ["summary"] = route.Summary,
            ["parameters"] = new JsonArray(
            [
                .. TemplateParser.Parse(route.Template).Parameters.Select(part => Parameter(part.Name!, "path", $"The {part.Name}.")),
                .. route.Query.Select(query => Parameter(query.Name, "query", query.Meaning)),
            ]),
            ["responses"] = responses,
        };
        if (route.Takes is { } content)
        {
            operation["requestBody"] = Body($"At most {route.BodyBytes:N0} bytes.", [content]);
            operation["requestBody"]!["required"] = true;
        }

        if (route.IsOpen)
        {
            operation["security"] = new JsonArray();
        }
        return operation;
    }

    private static JsonObject Parameter(string name, string place, string description) => new()
    {
        ["name"] = name,
        ["in"] = place,
        ["description"] = description,
        ["required"] = place == "path",
        ["schema"] = new JsonObject { ["type"] = "string" },
    };

    private JsonObject Body(string description, IEnumerable<Content> contents) => new()
    {
        ["description"] = description,
        ["content"] = ObjectOf(contents.Select(content => (content.MediaType, Media(content)))),
    };

    private JsonObject Media(Content content) => content.Shapes is [] ? [] : new() { ["schema"] = Reference(content.Shapes) };

    private JsonObject Reference(Type[] shapes)
    {
        string name = NameOf(shapes[0]);
        if (!schemas.ContainsKey(name))
        {
            JsonObject schema = SchemaOf(shapes[0]);
            foreach ((string field, JsonNode? value) in shapes.Skip(1).SelectMany(shape => SchemaOf(shape)["properties"]!.AsObject()))
            {
                schema["properties"]![field] = value!.DeepClone();
            }
            schemas[name] = schema;
        }
        return new() { ["$ref"] = $"#/components/schemas/{name}" };
    }

    private static string NameOf(Type type) =>
        type.IsGenericType ? NameOf(type.GenericTypeArguments[0]) + type.Name.Split('`')[0] : type.Name;

    private static JsonObject SchemaOf(Type type)
    {
        JsonSchemaExporterOptions options = new() { TreatNullObliviousAsNonNullable = true, TransformSchemaNode = Correct };
        JsonObject schema = StrictJson.Options.GetJsonSchemaAsNode(type, options).AsObject();
        return Inline(schema, schema)!.AsObject();
    }

    private static JsonNode Correct(JsonSchemaExporterContext context, JsonNode schema)
    {
        // The exporter allows anything where it cannot see into a type, and not every OpenAPI tool reads a bare true.
        if (schema is JsonValue)
        {
            return new JsonObject { ["type"] = context.TypeInfo.Type == typeof(StepId) ? new JsonArray("string", "integer") : "object" };
        }

        // It calls every constructor parameter required, but a null is left out when it is written.
        if (schema is JsonObject fields && fields["required"] is JsonArray required)
        {
            IEnumerable<JsonPropertyInfo> nullable = context.TypeInfo.Properties.Where(property => property.IsGetNullable);
            required.RemoveAll(name => nullable.Any(property => property.Name == (string?)name));
        }
        return schema;
    }

    /// <summary>
    /// The exporter refers to a repeated part by its place in the schema, which is another once the schema is in a document.
    /// </summary>
    private static JsonNode? Inline(JsonNode? node, JsonObject root) => node switch
    {
        JsonObject reference when reference["$ref"]?.GetValueKind() == JsonValueKind.String =>
            Inline(((string)reference["$ref"]!).Split('/').Skip(1).Aggregate((JsonNode)root, (parent, step) => parent[step]!), root),
        JsonObject fields => new JsonObject(fields.Select(field => KeyValuePair.Create(field.Key, Inline(field.Value, root)))),
        _ => node?.DeepClone(),
    };

    private static JsonObject ObjectOf(IEnumerable<(string Name, JsonObject Value)> fields) =>
        new(fields.Select(field => KeyValuePair.Create<string, JsonNode?>(field.Name, field.Value)));
}
