using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files.Sheets;

/// <summary>
/// A user's table <c>theirs,ours</c>, which renames the columns, codes and names of an export. One word of theirs may have a line for
/// each kind of table. <c>priority=1</c> in place of <c>1</c> keeps a line to one column. Immutable, so threads may share it.
/// </summary>
internal sealed class NameMap
{
    public const string File = "map.csv";
    public const int MostBytes = 1 << 20;

    private readonly Dictionary<string, string[]> meanings;
    private readonly ILookup<string, string> columns;
    private readonly bool hasScopes;

    private NameMap(Dictionary<string, string[]> meanings)
    {
        this.meanings = meanings;
        columns = meanings.SelectMany(word => word.Value, (word, ours) => (word.Key, ours))
            .ToLookup(line => MesNames.Key(line.Key), line => line.ours);
        hasScopes = meanings.Keys.Any(theirs => theirs.Contains('='));
    }

    public static NameMap Empty { get; } = new([]);

    public bool IsEmpty => meanings.Count == 0;

    /// <summary>The end of a message about a word that is not known.</summary>
    public static string Advice(string theirs, string ours) =>
        $"add a line such as {Spelling.Quote($"{theirs},{ours}")} to the map (--map, or {File} among the tables)";

    /// <exception cref="InputException">It cannot be read, or is not a map.</exception>
    public static NameMap Load(string path)
    {
        try
        {
            using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            byte[] bytes = new byte[MostBytes + 1];
            return Parse(path, bytes[..file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)]);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: {(Path.Exists(path) ? failure.Message : "no such file.")}", "map");
        }
    }

    /// <exception cref="InputException">It is not a map. The message names the line.</exception>
    public static NameMap Parse(string name, byte[] bytes)
    {
        InputException Fault(int? line, string complaint) => new($"{new FabProblem(name, line, null, complaint)}.", "map");
        if (bytes.Length > MostBytes || bytes is [(byte)'P', (byte)'K', 3, 4, ..])
        {
            throw Fault(null, $"a map must be a CSV file of at most {MostBytes >> 20} MB");
        }

        (int Line, string[] Cells)[] lines = [.. Lines(bytes)];
        int header = Array.FindIndex(lines, line => line.Cells is [var first, var second, ..]
            && $"{first},{second}".ToLowerInvariant() is "theirs,ours" or "ours,theirs");
        bool isReversed = header >= 0 && lines[header].Cells[0].Equals("ours", StringComparison.OrdinalIgnoreCase);
        Dictionary<string, string[]> meanings = new(StringComparer.OrdinalIgnoreCase);
        foreach ((int line, string[] cells) in lines.Where((line, index) => index > header || (index < header && line.Cells.Length > 1)))
        {
            if (cells is not [not "", not "", ..] || cells[..2].Any(cell => cell.Length > FabLimits.NameCharacters || cell.Contains('\n')))
            {
                throw Fault(line, "a line needs their word and then ours, such as EQP_ID,tool");
            }

            (string theirs, string ours) = isReversed ? (cells[1], cells[0]) : (cells[0], cells[1]);
            string[] earlier = meanings.GetValueOrDefault(theirs, []);
            if (IsNumber(ours) && earlier.FirstOrDefault(other => other != ours && IsNumber(other)) is { } clash)
            {
                throw Fault(line, $"an earlier line has made {Spelling.Quote(theirs)} {clash}");
            }

            meanings[theirs] = [.. earlier.Union([ours], StringComparer.OrdinalIgnoreCase)];
        }

        return new(meanings);
    }

    /// <summary>This map, and the other for the words that this one lacks.</summary>
    public NameMap Then(NameMap? other) => other is null || other.IsEmpty ? this
        : new(meanings.UnionBy(other.meanings, word => word.Key, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(StringComparer.OrdinalIgnoreCase));

    /// <summary>What a column of theirs is called by us, in any table.</summary>
    public IEnumerable<string> Columns(string header) => columns[MesNames.Key(header)];

    /// <summary>What a code in one of our columns may stand for. The reader takes what suits its column.</summary>
    public string[] Codes(string column, string code) => Scoped(column, code) ?? meanings.GetValueOrDefault(code, []);

    /// <summary>
    /// Our name for a product, step, tool or the like. Lines that are plainly for states or priorities do not apply, or <c>1,30</c>
    /// would move every lot from step 1 to step 30, and <c>P,processing</c> would rename the product P.
    /// </summary>
    public string Name(string kind, string name) => IsEmpty ? name
        : Scoped(kind, name)?[0]
            ?? (meanings.TryGetValue(name, out string[]? ours) && !IsNumber(name)
                ? Array.Find(ours, word => !MesCodes.IsOurs(word) && (kind == "step" || !IsNumber(word)))
                : null)
            ?? name;

    private static bool IsNumber(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);

    private static IEnumerable<(int Line, string[] Cells)> Lines(byte[] bytes)
    {
        using TableText file = new(bytes);
        string text = file.ReadToEnd();
        CsvConfiguration dialect = new(CultureInfo.InvariantCulture)
        {
            Delimiter = $"{",;\t|".MaxBy(mark => text.AsSpan().Count(mark))}",
            BadDataFound = null,
            AllowComments = true,
        };
        using CsvParser parser = new(new StringReader(text), dialect);
        while (parser.Read())
        {
            if (Cells.Trimmed(parser.Record!) is [_, ..] cells)
            {
                yield return (parser.RawRow, cells);
            }
        }
    }

    private string[]? Scoped(string column, string code) => hasScopes ? meanings.GetValueOrDefault($"{column}={code}") : null;
}
