namespace FabSched.Simulation.Files.Sheets;

/// <summary>A table's header row. <paramref name="Columns"/> has the schema's spelling of each name that it knows.</summary>
internal sealed record Header(int Line, char Separator, string[] Columns)
{
    private const string Separators = "\t;,|";

    /// <summary>The line that names most of the schema's columns, under whichever separator. What is above it is a title.</summary>
    public static Header? Find(string[] lines, TableSchema schema)
    {
        Dictionary<string, string> known = schema.Columns.ToDictionary(Key);
        (Header? best, int mostKnown) = (null, 1);
        for (int line = 0; line < lines.Length && mostKnown < Math.Max(2, schema.Required.Length); line++)
        {
            foreach (char separator in Separators)
            {
                string[] cells = [.. lines[line].Split(separator).Select(cell => Cells.Trim(cell).Trim('"'))];
                string[] columns = [.. cells.Select(cell => known.GetValueOrDefault(Key(cell), cell))];
                int count = cells.Select(Key).Distinct().Count(known.ContainsKey);
                if (count > mostKnown)
                {
                    (best, mostKnown) = (new(line + 1, separator, columns), count);
                }
            }
        }

        return best;
    }

    /// <summary>Whether a row repeats the header, as where two exports were joined.</summary>
    public bool IsRepeatedBy(string[] cells) =>
        cells.Length > 1 && cells[0].Equals(Columns[0], StringComparison.OrdinalIgnoreCase) && cells.Zip(Columns).All(Same);

    private static bool Same((string Cell, string Column) pair) => Key(pair.Cell) == Key(pair.Column);

    private static string Key(string name) => string.Concat(name.Where(c => c is not (' ' or '_' or '-'))).ToUpperInvariant();
}
