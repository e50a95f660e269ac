using System.Text.Json;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files.Sheets;

/// <summary>The values that a column may have, with our word for each and the usual MES codes.</summary>
internal sealed class Codes<T>
    where T : struct
{
    private readonly Dictionary<string, T> meanings = new(StringComparer.OrdinalIgnoreCase);
    private readonly string[] ours;

    public Codes(params (T Meaning, string Codes)[] values)
    {
        ours = [.. values.Select(value => JsonNamingPolicy.CamelCase.ConvertName($"{value.Meaning}"))];
        foreach ((T meaning, string codes) in values)
        {
            foreach (string code in codes.Split(' ').Append($"{meaning}"))
            {
                meanings[MesNames.Key(code)] = meanings[code] = meaning;
            }
        }
    }

    public bool IsOurs(string word) => ours.Contains(word, StringComparer.OrdinalIgnoreCase);

    /// <summary>By the map's lines that suit this column, or else as a usual code. Null unless it has exactly one meaning.</summary>
    public T? Find(string code, string column, NameMap map) =>
        map.Codes(column, code) is [_, ..] words && Meanings(words) is [_, ..] mapped
            ? mapped.Length == 1 ? mapped[0] : null
            : Find(code);

    /// <summary>The error message for an unknown or ambiguous code.</summary>
    public string Unknown(string code, string column, NameMap map) => Meanings(map.Codes(column, code)).Length > 1
        ? $"the map gives {Spelling.Quote(code)} more than one meaning: {string.Join(" and ", map.Codes(column, code))}"
        : $"{Spelling.Quote(code)} is not supported; use {string.Join(" or ", ours)}, or "
            + NameMap.Advice(code, Spelling.Nearest(code, ours) ?? ours[0]);

    private T? Find(string code) =>
        meanings.TryGetValue(code, out T meaning) || meanings.TryGetValue(MesNames.Key(code), out meaning) ? meaning : null;

    /// <summary>Our own words come first, so that <c>A,processing</c> for lots and <c>A,idle</c> for tools can stand in one map.</summary>
    private T[] Meanings(string[] words) => [.. (words.Any(IsOurs) ? words.Where(IsOurs) : words).Select(Find).OfType<T>().Distinct()];
}
