using System.Globalization;
using System.IO.Enumeration;
using FabSched.Simulation.Problems;
using static System.FormattableString;

namespace FabSched.Simulation.WhatIfs;

/// <summary>One change as written, <c>KIND=VALUE</c> or <c>KIND:NAME=VALUE</c>. It reads names and numbers, or refuses them.</summary>
internal sealed class ChangeText
{
    private readonly string field;

    public ChangeText(string written, string field)
    {
        (Written, this.field) = (written, field);
        int sign = written.LastIndexOf('=');
        string[] head = written[..(sign < 0 ? written.Length : sign)].Split(':', 2, StringSplitOptions.TrimEntries);
        (Kind, Name, Value) = (head[0].ToLowerInvariant(), head.ElementAtOrDefault(1), sign < 0 ? null : written[(sign + 1)..].Trim());
    }

    public string Written { get; }

    public string Kind { get; }

    public string? Name { get; }

    public string? Value { get; }

    /// <summary>The changes of one what-if, which commas join.</summary>
    public static ChangeText[] Split(string text, string field) =>
        [.. text.Split(',', StringSplitOptions.TrimEntries).Select(part => new ChangeText(part, field))];

    /// <summary>The places of the names that match. Unless a name is spelt exactly so, <c>*</c> stands for any letters.</summary>
    public static int[] Matches(string pattern, IReadOnlyList<string?> names)
    {
        IEnumerable<int> places = Enumerable.Range(0, names.Count);
        int[] equal = [.. places.Where(at => pattern.Equals(names[at], StringComparison.OrdinalIgnoreCase))];
        if (equal is not [] || !pattern.Contains('*'))
        {
            return equal is [var first, ..] ? [equal.FirstOrDefault(at => names[at] == pattern, first)] : [];
        }

        return [.. places.Where(at => names[at] is { } name && FileSystemName.MatchesSimpleExpression(Escaped(pattern), name))];

        static string Escaped(string pattern) => pattern.Replace(@"\", @"\\").Replace("?", @"\?");
    }

    public static string Advice(string name, IEnumerable<string> names, string otherwise) =>
        Spelling.Suggestion(name, names) is { Length: > 0 } near ? near : otherwise;

    public int[] Find(string what, string pattern, IReadOnlyList<string> names) =>
        Matches(pattern, names) is [_, ..] found ? found : throw Unknown(what, pattern, names);

    public InputException Unknown(string what, string name, IEnumerable<string> names) =>
        Fault($"there is no {what} {Spelling.Quote(name)}{Advice(name, names, "")}");

    public double Number(string what, string text, double least, double most) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && number >= least && number <= most
            ? number
            : throw Fault(Invariant($"{what} must be a number from {least} to {most}, not {Spelling.Quote(text)}"));

    public int Whole(string what, string text, int least, int most) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int number) && number >= least && number <= most
            ? number
            : throw Fault($"{what} must be a whole number from {least} to {most}, not {Spelling.Quote(text)}");

    /// <summary>The value as a count: with a sign it is added to the one before.</summary>
    public int Count(string what, int before, int most) => Whole(what, Value!, -most, most) + (Value![0] is '+' or '-' ? before : 0);

    public InputException Fault(string complaint) =>
        new($"In the what-if {Spelling.Quote(Written)}, {complaint}{(complaint.EndsWith('?') ? "" : ".")}", field);
}
