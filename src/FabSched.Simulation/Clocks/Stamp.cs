using System.ComponentModel;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace FabSched.Simulation.Clocks;

/// <summary>A time as it was written. One without an offset becomes a moment only once its zone is known.</summary>
/// <param name="Clock">What the clock showed.</param>
/// <param name="Offset">How far that clock is ahead of UTC, if the text says so.</param>
/// <param name="IsDay">Whether it is a date without a time of day.</param>
[JsonConverter(typeof(Converter))]
[Description("a time such as 2026-03-01T08:30:00Z")]
internal readonly partial record struct Stamp(DateTime Clock, TimeSpan? Offset = null, bool IsDay = false)
{
    /// <summary>A <see cref="DateTime"/> that is not local is in UTC.</summary>
    public static implicit operator Stamp(DateTime time) =>
        new(DateTime.SpecifyKind(time.Kind == DateTimeKind.Local ? time.ToUniversalTime() : time, DateTimeKind.Unspecified), TimeSpan.Zero);

    /// <summary>ISO 8601, also with a space for the T and an offset without its colon; null for any other text.</summary>
    public static Stamp? Parse(ReadOnlySpan<char> text)
    {
        if (ParseWholeSeconds(text) is { } usual)
        {
            return usual;
        }

        const DateTimeStyles Style = DateTimeStyles.AssumeUniversal;
        if (!Iso().IsMatch(text) || !DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, Style, out DateTimeOffset time))
        {
            return null;
        }

        const int DayLength = 10;
        return new(time.DateTime, text[DayLength..].ContainsAny("Zz+-") ? time.Offset : null, IsDay: text.Length == DayLength);
    }

    /// <summary>In UTC. The zone counts only if the text gave no offset.</summary>
    public DateTime In(Zone zone) =>
        Offset is not null || zone.IsUtc ? Zone.Shift(Clock, -Offset.GetValueOrDefault(), DateTimeKind.Utc) : zone.Resolve(Clock).Utc;

    /// <summary>As a deadline: a date without a time is the last second of that day.</summary>
    public Stamp AsDeadline() => IsDay ? new(Clock.Date + new TimeSpan(23, 59, 59), Offset) : this;

    public override string ToString() =>
        Clock.ToString(IsDay ? "yyyy-MM-dd" : "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture)
        + Offset switch { null => "", { Ticks: 0 } => "Z", { Ticks: var ticks } offset => $"{(ticks < 0 ? '-' : '+')}{offset:hh\\:mm}" };

    /// <summary>
    /// A fast path for the usual format. A history has millions of such times, and the general parser is ten times slower.
    /// </summary>
    private static Stamp? ParseWholeSeconds(ReadOnlySpan<char> text)
    {
        if (text is not [_, _, _, _, '-', _, _, '-', _, _, 'T' or ' ', _, _, ':', _, _, ':', _, _, .. [] or ['Z']])
        {
            return null;
        }

        static int Part(ReadOnlySpan<char> digits) => int.TryParse(digits, NumberStyles.None, null, out int value) ? value : int.MaxValue;
        (int year, int month, int day) = (Part(text[..4]), Part(text[5..7]), Part(text[8..10]));
        (int hour, int minute, int second) = (Part(text[11..13]), Part(text[14..16]), Part(text[17..19]));
        return (year, month, day, hour, minute, second) is ( >= 1 and <= 9999, >= 1 and <= 12, >= 1, < 24, < 60, < 60)
            && day <= DateTime.DaysInMonth(year, month)
            ? new(new(year, month, day, hour, minute, second), text[^1] == 'Z' ? TimeSpan.Zero : null)
            : null;
    }

    [GeneratedRegex(@"^[0-9]{4}-[0-9]{2}-[0-9]{2}([Tt ][0-9]{2}:[0-9]{2}[0-9:.]*( ?([Zz]|[+-][0-9]{2}(:?[0-9]{2})?))?)?$")]
    private static partial Regex Iso();

    internal sealed class Converter : JsonConverter<Stamp>
    {
        public override Stamp Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType != JsonTokenType.String ? throw new JsonException()
            : reader.TryGetDateTime(out DateTime time) && time.Kind == DateTimeKind.Utc ? time
            : Parse(reader.GetString()) ?? throw new JsonException();

        public override void Write(Utf8JsonWriter writer, Stamp value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToString());
    }
}
