using FabSched.History.Records;
using FabSched.Simulation;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Files.Sources;
using FabSched.Simulation.Problems;

namespace FabSched.History.Writing;

/// <summary>
/// The last fit's tables as it wrote them, and as a person has corrected them since. The differences are the corrections.
/// </summary>
internal sealed record EarlierFit(FabFolder AsFitted, FabFolder Corrected);

/// <summary>Something that a person changed in a fitted fab.</summary>
/// <param name="File">The table.</param>
/// <param name="Row">The cells that name the row; empty for a whole file.</param>
/// <param name="Change">What was changed.</param>
/// <param name="IsKept">False if the new fit has no such row.</param>
internal sealed record Correction(string File, string Row, string Change, bool IsKept = true);

/// <summary>Carries a person's corrections over to a new fit, cell by cell. Every other cell takes the new fit's value.</summary>
internal sealed class Corrections(EarlierFit earlier)
{
    /// <summary>
    /// Columns that have meaning only together, such as a time and its unit. If one was corrected, the others are kept too.
    /// </summary>
    private static readonly string[][] Together =
    [
        .. ((string[])[
            "PDIST PTIME PTIME2 PTUNITS PTPER PartInterval PartIntUnits BatchInterval BatchIntUnits", "BATCHMN BATCHMX", "REWORK RWKSTEP",
            "HOLDDIST HOLDTIME HOLDTIME2 HOLDUNITS", "SVESTN FORSTEP", "START DUE", "RDIST REPEAT REPEAT2 RUNITS LOTSPERRPT",
            "SDIST STIME STIME2 STUNITS", "DDIST DTIME DTIME2 DUNITS", "MTTFDIST MTTF MTTF2 MTTFUNITS", "MTTRDIST MTTR MTTR2 MTTRUNITS",
            "PMCALTYPE MTBPM MTBPMUNITS", "LTIME LTUNITS",
        ]).Select(columns => columns.Split(' ')),
    ];

    public List<Correction> Found { get; } = [];

    /// <param name="tables">The new fit's. They are changed.</param>
    /// <param name="fitted">All of the new fit's files.</param>
    public FabFolder Apply(IReadOnlyList<DraftTable> tables, FabFolder fitted)
    {
        FabFolder result = new(fitted);
        HashSet<string?> merged = [.. tables.Select(table => earlier.Corrected.Find(table.File)), FittedFile.Name];
        foreach (DraftTable table in tables)
        {
            Merge(table, Read(earlier.AsFitted, table), Read(earlier.Corrected, table));
        }

        result.Put(tables);
        foreach ((string file, byte[] content) in earlier.Corrected
            .Where(file => !merged.Contains(file.Key) && file.Key != FittedFile.Name))
        {
            if (!earlier.AsFitted.TryGetValue(file, out byte[]? before) || !before.AsSpan().SequenceEqual(content))
            {
                result[file] = content;
                Found.Add(new(file, "", "The whole file is yours."));
            }
        }

        return result;
    }

    private static OrderedDictionary<string, DraftRow> ByKey(DraftTable table, IEnumerable<DraftRow> rows)
    {
        OrderedDictionary<string, DraftRow> keyed = new(StringComparer.OrdinalIgnoreCase);
        foreach (DraftRow row in rows)
        {
            // A person's rows may repeat a key, as those that continue the row above do.
            string key = string.Join(' ', table.Key.Select(row.Cell)).Trim();
            keyed.Add(FreeName.From(key, name => !keyed.ContainsKey(name)), row);
        }

        return keyed;
    }

    private static OrderedDictionary<string, DraftRow> Read(FabFolder folder, DraftTable table)
    {
        if (folder.Find(table.File) is not { } file)
        {
            return ByKey(table, []);
        }

        ProblemLog log = new(file);
        byte[] text = Workbook.IsContent(folder[file]) ? Workbook.Read(file, folder[file], log).FirstOrDefault()?.Text ?? [] : folder[file];
        TableSchema schema = new(file, "") { Required = table.Columns[..2], Words = table.Columns };
        using TableText head = new(text);
        string[] columns =
        [
            .. (Header.Find(head.Head().ReplaceLineEndings("\n").Split('\n'), schema, NameMap.Empty)?.Columns ?? table.Columns)
                .Where(column => column != "" && column != TableSchema.Ignored).DistinctBy(MesNames.Key),
        ];
        Row[] rows = [.. new Table(file, text, schema with { Words = [], Lists = columns }, log).Rows()];
        return log.HasErrors
            ? throw new InputException($"Your corrections cannot be read, so nothing was changed. {string.Join('\n', log.TakeErrors())}")
            : ByKey(table, rows.Select(row => columns.Aggregate(new DraftRow(), (cells, column) => cells.Set(column, row[column]))));
    }

    /// <summary>A spreadsheet writes the same number or date in its own way.</summary>
    private static bool AreSame(string first, string second)
    {
        static bool Share<T>(Readings<T> one, Readings<T> other) where T : struct, IEquatable<T> =>
            ((T?[])[one.Native, one.Foreign]).OfType<T>().Intersect(((T?[])[other.Native, other.Foreign]).OfType<T>()).Any();
        return first == second || Share(NumberText.Parse(first), NumberText.Parse(second))
            || (NumberText.Parse(first) == default && Share(DateText.Parse(first), DateText.Parse(second)));
    }

    private void Merge(DraftTable table, OrderedDictionary<string, DraftRow> before, OrderedDictionary<string, DraftRow> corrected)
    {
        OrderedDictionary<string, DraftRow> rows = ByKey(table, table.Rows);
        foreach (string key in before.Keys.Where(key => !corrected.ContainsKey(key)))
        {
            Found.Add(new(table.File, key, "The row is removed.", rows.Remove(key)));
        }

        bool isReordered =
            !corrected.Keys.Where(before.ContainsKey).SequenceEqual(before.Keys.Where(corrected.ContainsKey), before.Comparer);
        Found.AddRange(isReordered ? [new(table.File, "", "The rows are in your order.")] : []);
        int place = 0;
        foreach ((string key, DraftRow own) in corrected)
        {
            if (!before.TryGetValue(key, out DraftRow? old))
            {
                rows[key] = own;
                Found.Add(new(table.File, key, "The row is added."));
            }
            else
            {
                CorrectCells(table.File, key, old, own, rows.GetValueOrDefault(key));
            }

            if ((old is null || isReordered) && rows.IndexOf(key) is var index and >= 0 && rows.Remove(key, out DraftRow? row))
            {
                rows.Insert(index < place ? place - 1 : place, key, row);
            }

            place = rows.ContainsKey(key) ? rows.IndexOf(key) + 1 : place;
        }

        table.Rows.Clear();
        table.Rows.AddRange(rows.Values);
    }

    private void CorrectCells(string file, string key, DraftRow before, DraftRow corrected, DraftRow? fitted)
    {
        foreach (string column in corrected.Keys.Union(before.Keys, corrected.Comparer)
            .Where(column => !AreSame(before.Cell(column), corrected.Cell(column))))
        {
            static string Shown(string cell) => cell == "" ? "blank" : cell;
            string change = $"{column} is {Shown(corrected.Cell(column))}. The fit gives {Shown((fitted ?? before).Cell(column))}.";
            Found.Add(new(file, key, change, IsKept: fitted is not null));
            foreach (string kept in Array.Find(Together, columns => columns.Contains(column, corrected.Comparer)) ?? [column])
            {
                fitted?.Set(kept, corrected.Cell(kept));
            }
        }
    }
}
