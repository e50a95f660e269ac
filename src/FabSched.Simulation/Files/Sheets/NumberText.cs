using System.Globalization;
using System.Text.RegularExpressions;

namespace FabSched.Simulation.Files.Sheets;

/// <summary>Reads numbers with a decimal point or comma, and with or without separators between thousands.</summary>
internal static partial class NumberText
{
    public static Readings<double> Parse(string text) => new(Parse(text, '.', ','), Parse(text, ',', '.'));

    /// <summary>Writes a number. Three decimals get a fourth, so that they cannot be read as thousands.</summary>
    public static string Write(double number, string format)
    {
        string text = number.ToString(format, CultureInfo.InvariantCulture);
        return Parse(text).IsAmbiguous ? text + "0" : text;
    }

    private static double? Parse(string text, char decimalMark, char thousandsMark)
    {
        if (text.Length > 4 && Thousands().Match(text) is { Success: true } grouped && grouped.Groups["mark"].ValueSpan[0] != decimalMark)
        {
            text = grouped.Value.Replace(grouped.Groups["mark"].Value, "", StringComparison.Ordinal) + text[grouped.Length..];
        }

        return !text.Contains(thousandsMark)
            && double.TryParse(text.Replace(decimalMark, '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value) ? value + 0.0 : null; // Adding zero turns -0 into 0.
    }

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}(?<mark>[.,'’ \u00a0\u202f])[0-9]{3}(\k<mark>[0-9]{3})*(?=$|[.,])")]
    private static partial Regex Thousands();
}
