using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization.Metadata;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Live;
using Microsoft.OpenApi;
using Microsoft.OpenApi.Reader;

namespace FabSched.Service.Api;

/// <summary>The schemas of the records that handlers read and write, as the serialiser itself sees them.</summary>
internal static class BodySchemas
{
    public static string NameOf(Type type) =>
        type.IsGenericType ? NameOf(type.GenericTypeArguments[0]).Replace("Settings", "") + type.Name.Split('`')[0] : type.Name;

    /// <summary>One object with the fields of all the shapes.</summary>
    public static OpenApiSchema Of(Type[] shapes, OpenApiDocument document)
    {
        OpenApiSchema[] parts = [.. shapes.Select(shape => OpenApiModelFactory.Parse<OpenApiSchema>(
            SchemaOf(shape).ToJsonString(), OpenApiSpecVersion.OpenApi3_1, document, out _, OpenApiConstants.Json)!)];
        parts[0].Properties = parts.SelectMany(part => part.Properties!).ToDictionary();
        return parts[0];
    }

    private static JsonObject SchemaOf(Type type)
    {
        JsonSchemaExporterOptions options = new() { TreatNullObliviousAsNonNullable = true, TransformSchemaNode = Correct };
        JsonObject schema = StrictJson.Options.GetJsonSchemaAsNode(type, options).AsObject();
        return Inline(schema, schema)!.AsObject();
    }

    private static JsonNode Correct(JsonSchemaExporterContext context, JsonNode schema)
    {
        if ((Nullable.GetUnderlyingType(context.TypeInfo.Type) ?? context.TypeInfo.Type) == typeof(Stamp))
        {
            JsonNode type = context.TypeInfo.Type == typeof(Stamp) ? "string" : new JsonArray("string", "null");
            return new JsonObject { ["type"] = type, ["format"] = "date-time" };
        }

        // The exporter allows anything where it cannot see into a type, and not every OpenAPI tool reads a bare true.
        if (schema is JsonValue)
        {
            return new JsonObject { ["type"] = context.TypeInfo.Type == typeof(StepId) ? new JsonArray("string", "integer") : "object" };
        }

        // The exporter marks every constructor parameter as required, but we omit null fields.
        if (schema is JsonObject fields && fields["required"] is JsonArray required)
        {
            IEnumerable<JsonPropertyInfo> nullable = context.TypeInfo.Properties.Where(property => property.IsGetNullable);
            required.RemoveAll(name => nullable.Any(property => property.Name == (string?)name));
        }
        return schema;
    }

    /// <summary>
    /// Replaces references by copies. The exporter refers to repeated parts by a path that is wrong once the schema is in a document.
    /// </summary>
    private static JsonNode? Inline(JsonNode? node, JsonObject root) => node switch
    {
        JsonObject reference when reference["$ref"]?.GetValueKind() == JsonValueKind.String =>
            Inline(((string)reference["$ref"]!).Split('/').Skip(1).Aggregate((JsonNode)root, (parent, step) => parent[step]!), root),
        JsonObject fields => new JsonObject(fields.Select(field => KeyValuePair.Create(field.Key, Inline(field.Value, root)))),
        _ => node?.DeepClone(),
    };
}
