using System.Globalization;
using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization;
using FabSched.Simulation.Clocks;

namespace FabSched.Simulation.Documents;

/// <summary>Lets JSON input use other unambiguous spellings of a value, such as a number in quotes.</summary>
internal static class Spellings
{
    /// <summary>A copy for reading. Schemas are made from the original, since only the standard converters describe themselves.</summary>
    public static JsonSerializerOptions AddedTo(JsonSerializerOptions options)
    {
        JsonSerializerOptions copy = new(options);
        foreach (JsonConverter converter in (JsonConverter[])[new Enums(), new Whole<int>(), new Whole<long>(), new Real(), new Time()])
        {
            copy.Converters.Insert(0, converter);
        }

        copy.MakeReadOnly();
        return copy;
    }

    private static T Number<T>(ref Utf8JsonReader reader)
        where T : struct, INumber<T>
    {
        const NumberStyles Style = NumberStyles.Float;
        T number = default;
        bool isNumber = reader.TokenType switch
        {
            JsonTokenType.Number => T.TryParse(reader.ValueSpan, Style, CultureInfo.InvariantCulture, out number),
            JsonTokenType.String => T.TryParse(reader.GetString(), Style, CultureInfo.InvariantCulture, out number),
            _ => false,
        };
        return isNumber && T.IsFinite(number) ? number : throw new JsonException();
    }

    private abstract class Reader<T> : JsonConverter<T>
    {
        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) => throw new NotSupportedException();
    }

    /// <summary>Also <c>20.0</c> and <c>"20"</c>. Parsing a whole number refuses any fraction but zeros.</summary>
    private sealed class Whole<T> : Reader<T>
        where T : struct, IBinaryInteger<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Number && reader.TryGetInt32(out int plain) ? T.CreateChecked(plain) : Number<T>(ref reader);
    }

    private sealed class Real : Reader<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Number<double>(ref reader);
    }

    private sealed class Time : Reader<DateTime>
    {
        public override DateTime Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType != JsonTokenType.String ? throw new JsonException()
            : !reader.TryGetDateTime(out DateTime time) || time.Kind == DateTimeKind.Local
                ? Stamp.Parse(reader.GetString())?.In(Zone.Utc) ?? throw new JsonException()
                : DateTime.SpecifyKind(time, DateTimeKind.Utc);
    }

    /// <summary>An enum by one of its names. The standard converter also takes "busy, down", and adds the two up.</summary>
    private sealed class Enums : JsonConverterFactory
    {
        public override bool CanConvert(Type typeToConvert) => typeToConvert.IsEnum;

        public override JsonConverter CreateConverter(Type typeToConvert, JsonSerializerOptions options) =>
            (JsonConverter)Activator.CreateInstance(typeof(ByName<>).MakeGenericType(typeToConvert))!;
    }

    private sealed class ByName<T> : Reader<T>
        where T : struct, Enum
    {
        private readonly Dictionary<string, T> values =
            Enum.GetNames<T>().ToDictionary(name => name, Enum.Parse<T>, StringComparer.OrdinalIgnoreCase);

        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.String && values.TryGetValue(reader.GetString()!, out T value)
                ? value
                : throw new JsonException();
    }
}
