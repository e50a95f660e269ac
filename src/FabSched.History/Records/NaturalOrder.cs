using System.Text.RegularExpressions;

namespace FabSched.History.Records;

/// <summary>Sorts names as people do, with <c>ETC2</c> before <c>ETC10</c>.</summary>
internal static partial class NaturalOrder
{
    private const int Width = 20;

    /// <summary>Compare these ordinally.</summary>
    public static string Key(string name) => $"{Digits().Replace(name, digits => digits.Value.PadLeft(Width, '0'))} {name}";

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
