using System.Text.Json;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.Simulation.Live;

/// <summary>Applies a map to the lists of a state in JSON, which is then read as strictly as any other.</summary>
internal sealed class RenamedJson(NameMap map, Utf8JsonWriter writer)
{
    /// <summary>A text that is not valid JSON is left as it is, for the reader to explain.</summary>
    public static byte[] Of(byte[] json, NameMap map)
    {
        if (map.IsEmpty || json.Length > StateDocument.MostBytes)
        {
            return json;
        }

        try
        {
            using JsonDocument document = JsonDocument.Parse(StrictJson.AsUtf8(json).ToArray());
            using MemoryStream renamed = new();
            using (Utf8JsonWriter writer = new(renamed))
            {
                new RenamedJson(map, writer).Write(document.RootElement, null, "");
            }

            return renamed.ToArray();
        }
        catch (Exception malformed) when (malformed is JsonException or InvalidOperationException or ArgumentException)
        {
            return json;
        }
    }

    /// <param name="value">Any part of the document.</param>
    /// <param name="list">The list that it is in: <c>lots</c>, <c>tools</c> or the like; null for the whole state.</param>
    /// <param name="field">The field that holds it.</param>
    private void Write(JsonElement value, string? list, string field)
    {
        switch (value.ValueKind)
        {
            case JsonValueKind.Object:
                writer.WriteStartObject();
                foreach (JsonProperty property in value.EnumerateObject())
                {
                    string name = list is null ? property.Name : FieldName(property.Name, list);
                    writer.WritePropertyName(name);
                    Write(property.Value, list ?? name, name);
                }

                writer.WriteEndObject();
                break;
            case JsonValueKind.Array:
                writer.WriteStartArray();
                foreach (JsonElement item in value.EnumerateArray())
                {
                    Write(item, list, field);
                }

                writer.WriteEndArray();
                break;
            case JsonValueKind.String or JsonValueKind.Number when Ours(value.ToString(), list, field) is { } ours && ours != $"{value}":
                writer.WriteStringValue(ours);
                break;
            default:
                value.WriteTo(writer);
                break;
        }
    }

    private string FieldName(string theirs, string list) => (list, map.Columns(theirs).FirstOrDefault() ?? theirs) switch
    {
        ("lots", "lot") or ("tools", "tool") or ("reticles", "reticle") => "id",
        (_, "toolGroup") => "group",
        (_, var ours) => ours,
    };

    private string? Ours(string text, string? list, string field) => (list, field) switch
    {
        ("lots", "state") => map.Codes(field, text) is [] ? null : MesCodes.LotStates.Find(text, field, map)?.ToString(),
        ("tools", "state") => map.Codes(field, text) is [] ? null : MesCodes.ToolsNow.Find(text, field, map)?.ToString(),
        (_, "priority") => Array.Find(map.Codes(field, text), ours => int.TryParse(ours, out _)),
        ("tools", "id") or ("lots", "tools") => map.Name("tool", text),
        ("reticles", "id") => map.Name("reticle", text),
        (_, "recipes") => map.Name("recipe", text),
        (_, "product" or "step" or "tool" or "group" or "setup") => map.Name(field, text),
        _ => null,
    };
}
