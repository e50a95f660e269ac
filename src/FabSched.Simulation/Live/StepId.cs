using System.ComponentModel;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.Simulation.Live;

/// <summary>A step's label in the route file. Labels are nearly always numbers, so JSON may give one as a number or as text.</summary>
[JsonConverter(typeof(Converter))]
[Description("a step's label in its route, as a whole number or as text")]
internal readonly record struct StepId(string Label)
{
    /// <summary>The labels that it could be as routes keep them: 012, 12.0 and 12 are one, and 1,200 may be 1200.</summary>
    public IEnumerable<string> Readings()
    {
        Readings<double> number = Label.Length <= StateDocument.MostIdLength ? NumberText.Parse(Label) : default;
        return ((double?[])[number.Native, number.Foreign]).OfType<double>().Where(double.IsInteger)
            .Select(whole => whole.ToString("F0", CultureInfo.InvariantCulture)).Append(Label.Replace(',', '.'));
    }

    private static string? Whole(string text) => long.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out long number)
        ? number.ToString(CultureInfo.InvariantCulture)
        : null;

    internal sealed class Converter : JsonConverter<StepId>
    {
        public override StepId Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => reader.TokenType switch
        {
            JsonTokenType.String => new(reader.GetString()!),
            JsonTokenType.Number when Whole(Encoding.UTF8.GetString(reader.ValueSpan)) is { } number => new(number),
            _ => throw new JsonException(),
        };

        public override void Write(Utf8JsonWriter writer, StepId value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.Label);
    }
}
