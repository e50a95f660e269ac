namespace FabSched.Simulation.Files.Sheets;

/// <summary>A table's header row.</summary>
/// <param name="Line">From 1.</param>
/// <param name="Separator">What stands between its cells.</param>
/// <param name="Written">The names as the file has them.</param>
/// <param name="Columns">The same, with the schema's spelling of each that it knows.</param>
internal sealed record Header(int Line, char Separator, string[] Written, string[] Columns)
{
    private const string Separators = "\t;,|";

    /// <summary>The columns that are ignored because another has the same meaning, by position, with that meaning.</summary>
    public Dictionary<int, string> Rivals { get; } = [];

    /// <summary>The line that names most of the schema's columns, under whichever separator. What is above it is a title.</summary>
    public static Header? Find(string[] lines, TableSchema schema, NameMap map)
    {
        Dictionary<string, (string Column, int Rank)> known = Names(schema);
        (Header? best, int mostKnown) = (null, 1);
        for (int line = 0; line < lines.Length && mostKnown < Math.Max(2, schema.Required.Length); line++)
        {
            foreach (char separator in Separators)
            {
                string[] cells = [.. lines[line].Split(separator).Select(cell => Cells.Trim(cell).Trim('"'))];
                (string? Column, int Rank)[] meanings = [.. cells.Select(Meaning)];
                int count = meanings.Select(meaning => meaning.Column).OfType<string>().Distinct().Count();
                if (count > mostKnown)
                {
                    (best, mostKnown) = (Of(line + 1, separator, cells, meanings), count);
                }
            }
        }

        return best;

        (string? Column, int Rank) Meaning(string cell) =>
            map.Columns(cell).Select(ours => known.GetValueOrDefault(MesNames.Key(ours))).Where(mapped => mapped.Column is not null)
                .OrderBy(mapped => mapped.Rank).FirstOrDefault().Column is { } column
                ? (column, -1)
                : known.GetValueOrDefault(schema.IsExport ? MesNames.Key(cell) : Key(cell));
    }

    /// <summary>Whether a row repeats the header, as where two exports were joined.</summary>
    public bool IsRepeatedBy(string[] cells) =>
        cells.Length > 1 && cells[0].Equals(Written[0], StringComparison.OrdinalIgnoreCase) && cells.Zip(Written).All(Same);

    /// <summary>
    /// The names that each column may have. If several match, the map's name wins, then ours, then the usual MES names in order.
    /// </summary>
    private static Dictionary<string, (string Column, int Rank)> Names(TableSchema schema)
    {
        Dictionary<string, (string, int)> names = schema.Columns.ToDictionary(Key, column => (column, 0));
        foreach ((string column, string[] usual) in schema.UsualNames)
        {
            foreach (var (index, name) in usual.Index())
            {
                names.TryAdd(MesNames.Key(name), (column, index + 1));
            }
        }

        return names;
    }

    private static Header Of(int line, char separator, string[] cells, (string? Column, int Rank)[] meanings)
    {
        Header header = new(line, separator, cells, [.. cells]);
        foreach (var (position, (column, rank)) in meanings.Index().Where(meaning => meaning.Item.Column is not null))
        {
            bool loses = column != TableSchema.Ignored && meanings.Any(other => other.Column == column && other.Rank < rank);
            header.Columns[position] = loses ? "" : column!;
            if (loses)
            {
                header.Rivals[position] = column!;
            }
        }

        return header;
    }

    private static bool Same((string Cell, string Column) pair) => Key(pair.Cell) == Key(pair.Column);

    private static string Key(string name) => string.Concat(name.Where(c => c is not (' ' or '_' or '-'))).ToUpperInvariant();
}
