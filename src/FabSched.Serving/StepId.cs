using System.ComponentModel;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace FabSched.Serving;

/// <summary>A step's label in the route file. Labels are nearly always numbers, so JSON may give one as a number or as text.</summary>
[JsonConverter(typeof(Converter))]
[Description("a step's label in its route, as a whole number or as text")]
internal readonly record struct StepId(string Label)
{
    internal sealed class Converter : JsonConverter<StepId>
    {
        public override StepId Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => reader.TokenType switch
        {
            JsonTokenType.String => new(reader.GetString()!),
            JsonTokenType.Number when reader.TryGetInt64(out long number) => new(number.ToString(CultureInfo.InvariantCulture)),
            _ => throw new JsonException(),
        };

        public override void Write(Utf8JsonWriter writer, StepId value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.Label);
    }
}
