using System.Text.Json;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Engine;

namespace FabSched.Simulation.Live;

/// <summary>Reads a state's JSON entry by entry, so that one faulty lot, tool or reticle does not hide the others.</summary>
internal static class FaultyEntries
{
    /// <summary>Null if the text is not even JSON.</summary>
    public static StateDocument? Salvage(byte[] json)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(json);
            JsonElement root = document.RootElement;
            return StrictJson.Parse<StateDocument>(WithEmptyLists(root)) with
            {
                Lots = Entries(root, "lots", LotStandIn)!,
                Tools = Entries(root, "tools", ToolStandIn),
                Reticles = Entries(root, "reticles", copy => new LiveReticle { Id = Text(copy, "id") ?? "", BackAt = BackAt(copy) }),
            };
        }
        catch (Exception malformed) when (malformed is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    /// <summary>A faulty lot keeps what shows that it is on a tool.</summary>
    private static LiveLot LotStandIn(JsonElement lot) => new()
    {
        Id = Text(lot, "id") ?? "",
        Product = "",
        Step = new(""),
        Tool = Text(lot, "tool"),
        State = Enum.TryParse(Text(lot, "state"), ignoreCase: true, out LotActivity state) ? state : LotActivity.Processing,
    };

    /// <summary>A faulty tool keeps its outage and its recipes. One whose state or return cannot be read is taken to be down.</summary>
    private static LiveTool ToolStandIn(JsonElement tool) => new()
    {
        Id = Text(tool, "id") ?? "",
        Group = Text(tool, "group"),
        BackAt = BackAt(tool),
        State = Text(tool, "state")?.ToLowerInvariant() switch
        {
            "idle" or "busy" => null,
            null when Text(tool, "backAt") is null || BackAt(tool) is not null => null,
            _ => ToolStatus.Down,
        },
        Recipes = Field(tool, "recipes") is { ValueKind: JsonValueKind.Array } list
            ? [.. list.EnumerateArray().Select(own => $"{own}")]
            : null,
    };

    private static Stamp? BackAt(JsonElement entry) => Stamp.Parse(Text(entry, "backAt"));

    private static string? Text(JsonElement entry, string name) => Field(entry, name)?.ToString();

    private static JsonElement? Field(JsonElement entry, string name) =>
        entry.ValueKind == JsonValueKind.Object && entry.TryGetProperty(name, out JsonElement value)
            && value.ValueKind != JsonValueKind.Null
            ? value
            : null;

    private static byte[] WithEmptyLists(JsonElement root)
    {
        using MemoryStream bytes = new();
        using (Utf8JsonWriter writer = new(bytes))
        {
            writer.WriteStartObject();
            foreach (JsonProperty field in root.EnumerateObject())
            {
                writer.WritePropertyName(field.Name);
                writer.WriteRawValue(field.Value.ValueKind == JsonValueKind.Array ? "[]" : field.Value.GetRawText());
            }

            writer.WriteEndObject();
        }

        return bytes.ToArray();
    }

    private static T[]? Entries<T>(JsonElement root, string list, Func<JsonElement, T> standIn)
        where T : LiveEntry
    {
        return root.TryGetProperty(list, out JsonElement entries) && entries.ValueKind == JsonValueKind.Array
            ? [.. entries.EnumerateArray().Take(StateDocument.MostLots + 1).Select(Read)]
            : null;

        T Read(JsonElement entry, int index)
        {
            try
            {
                return StrictJson.Parse<T>(entry, $"{list}[{index}]");
            }
            catch (InputException fault)
            {
                return standIn(entry) with { Faults = [new(fault.Field, fault.Message)] };
            }
        }
    }
}
