using System.ComponentModel;
using System.Reflection;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace FabSched.Simulation.Documents;

/// <summary>Reads users' JSON into records. An unknown, repeated, missing or mistyped field is refused by name, in plain words.</summary>
internal static class StrictJson
{
    private const int LongestQuote = 60;

    public static JsonSerializerOptions Options { get; } = new(JsonSerializerOptions.Strict)
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false) },
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
    };

    private static JsonSerializerOptions Reading { get; } = Spellings.AddedTo(Options);

    /// <summary>Ranges, and nulls inside lists, are left for the caller to check.</summary>
    public static T Parse<T>(ReadOnlySpan<byte> json)
    {
        json = AsUtf8(json);
        try
        {
            return JsonSerializer.Deserialize<T>(json, Reading) ?? throw new InputException("The document must be an object, not null.");
        }
        catch (JsonException refusal)
        {
            // The serialiser's messages speak of .NET types, so a second, slower reading finds the cause.
            throw Explain(json.ToArray(), typeof(T)) ?? Fault(refusal.Path?.TrimStart('$', '.') ?? "", "is not valid");
        }
    }

    /// <summary>Reads one part of a document, which messages call <paramref name="field"/>.</summary>
    public static T Parse<T>(JsonElement value, string field)
    {
        try
        {
            return value.Deserialize<T>(Reading) ?? throw Fault(field, "must be an object, not null");
        }
        catch (JsonException)
        {
            throw Explain(value, typeof(T), field) ?? Fault(field, "is not valid");
        }
    }

    /// <summary>A fault in one field, or in the whole document where <paramref name="field"/> is empty.</summary>
    public static InputException Fault(string field, string complaint) =>
        new($"{(field == "" ? "The document" : field)} {complaint}{(complaint.EndsWith('?') ? "" : ".")}", field == "" ? null : field);

    /// <summary>A user's text made fit for a message: short, and without control characters.</summary>
    public static string Excerpt(string text) =>
        string.Concat(text.Take(LongestQuote).Select(letter => char.IsControl(letter) ? ' ' : letter))
        + (text.Length > LongestQuote ? "…" : "");

    /// <summary>Follows a byte-order mark. Windows PowerShell saves whatever is redirected to a file as UTF-16.</summary>
    public static ReadOnlySpan<byte> AsUtf8(ReadOnlySpan<byte> json) => json switch
    {
        [0xEF, 0xBB, 0xBF, .. var rest] => rest,
        [0xFF, 0xFE, .. var rest] => Encoding.UTF8.GetBytes(Encoding.Unicode.GetString(rest)),
        [0xFE, 0xFF, .. var rest] => Encoding.UTF8.GetBytes(Encoding.BigEndianUnicode.GetString(rest)),
        _ => json,
    };

    private static InputException? Explain(byte[] json, Type type)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(json);
            return Explain(document.RootElement, type, "");
        }
        catch (JsonException malformed)
        {
            return Malformed(json, type, malformed);
        }
        catch (InvalidOperationException)
        {
            return Fault("", "holds text that is not valid Unicode");
        }
    }

    private static InputException Malformed(byte[] json, Type type, JsonException malformed)
    {
        // Ask the serialiser which field it had reached, so that the message for a bare NaN can name the field.
        string? field = null;
        try
        {
            JsonSerializer.Deserialize(json, type, Reading);
        }
        catch (JsonException refusal) when (refusal.Path is { Length: > 2 } path)
        {
            field = Excerpt(path.TrimStart('$', '.'));
        }
        catch (JsonException)
        {
            // The error came before any field.
        }

        string place = $"line {malformed.LineNumber + 1}, column {malformed.BytePositionInLine + 1}";
        string near = field is null ? "" : $", near {field}";
        bool hasNonNumber = json.AsSpan().IndexOf("NaN"u8) >= 0 || json.AsSpan().IndexOf("Infinity"u8) >= 0;
        return new($"The document is not valid JSON at {place}{near}.{(hasNonNumber ? " JSON has no NaN or Infinity." : "")}", field);
    }

    private static InputException? Explain(JsonElement value, Type declared, string field)
    {
        Type type = Nullable.GetUnderlyingType(declared) ?? declared;
        JsonTypeInfo shape = Reading.GetTypeInfo(type);
        return (shape.Kind, value.ValueKind) switch
        {
            (JsonTypeInfoKind.Object, JsonValueKind.Object) => ExplainObject(value, shape, field),
            (JsonTypeInfoKind.Enumerable, JsonValueKind.Array) => value.EnumerateArray()
                .Select((item, index) => Explain(item, shape.ElementType!, $"{field}[{index}]"))
                .FirstOrDefault(fault => fault is not null),
            _ when Fits(value, shape) => null,
            _ => Fault(field, $"must be {Expectation(shape)}, not {Excerpt(value.GetRawText())}"),
        };
    }

    private static InputException? ExplainObject(JsonElement value, JsonTypeInfo shape, string field)
    {
        string prefix = field == "" ? "" : field + ".";
        HashSet<string> seen = [];
        foreach (JsonProperty given in value.EnumerateObject())
        {
            string name = prefix + Excerpt(given.Name);
            InputException? fault = shape.Properties.FirstOrDefault(known => known.Name == given.Name) switch
            {
                null when shape.UnmappedMemberHandling == JsonUnmappedMemberHandling.Skip => null,
                null => Fault(name, $"is not a known field. Known: {string.Join(", ", shape.Properties.Select(known => known.Name))}"),
                _ when !seen.Add(given.Name) => Fault(name, "is given twice"),
                { IsSetNullable: true } when given.Value.ValueKind == JsonValueKind.Null => null,
                var known => Explain(given.Value, known.PropertyType, name),
            };
            if (fault is not null)
            {
                return fault;
            }
        }

        JsonPropertyInfo? missing = shape.Properties.FirstOrDefault(known => known.IsRequired && !seen.Contains(known.Name));
        return missing is null ? null : Fault(prefix + missing.Name, "is required");
    }

    private static bool Fits(JsonElement value, JsonTypeInfo shape)
    {
        try
        {
            return value.Deserialize(shape) is not null;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private static string Expectation(JsonTypeInfo shape) => shape.Type switch
    {
        { IsEnum: true } type => $"one of {string.Join(", ", Enum.GetNames(type).Select(JsonNamingPolicy.CamelCase.ConvertName))}",
        var type when type == typeof(string) => "text",
        var type when type == typeof(bool) => "true or false",
        var type when type == typeof(int) || type == typeof(long) => "a whole number within range",
        var type when type == typeof(double) || type == typeof(float) => "a finite number",
        var type when type == typeof(DateTime) || type == typeof(DateTimeOffset) => "a time such as 2026-03-01T08:30:00Z",
        var type when type.GetCustomAttribute<DescriptionAttribute>() is { } form => form.Description,
        _ => shape.Kind == JsonTypeInfoKind.Enumerable ? "a list" : "an object",
    };
}
