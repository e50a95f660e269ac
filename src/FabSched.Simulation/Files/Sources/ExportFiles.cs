using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files.Sources;

/// <summary>Finds the tables of an MES export. Their names are seldom ours, so a table is also recognised by its header.</summary>
internal sealed class ExportFiles
{
    private const int MostNamed = 20;

    private readonly FabSource source;
    private readonly ProblemLog log;

    /// <param name="package">A folder, zip or workbook.</param>
    /// <param name="log">Takes the problems.</param>
    /// <param name="main">The tables that mark the folder, if any file is named as one of them.</param>
    /// <param name="map">The user's map. It overrides a <c>map.csv</c> among the tables.</param>
    /// <param name="standingMap">The map that is kept for the fab. Both other maps override it.</param>
    public ExportFiles(Package package, ProblemLog log, TableSchema[] main, NameMap? map, NameMap? standingMap = null)
    {
        bool IsMain(string name) => main.Any(schema => IsNamedAs(name, schema));
        static bool IsTable(string name) => SourceFile.Stem(name) != name && !HasStem(name, NameMap.File);
        this.log = log;
        source = new(package, log, package.Files.Any(file => IsMain(file.Name)) ? IsMain : IsTable);
        if (!main.Any(schema => source.Find(schema.File) is { } file && !Workbook.IsName(file.Name)))
        {
            source.OpenWorkbooks();
        }

        NameMap? own = source.Find(NameMap.File) is { } mapFile ? NameMap.Parse(mapFile.Label, source.Read(mapFile)) : null;
        Map = (map ?? NameMap.Empty).Then(own).Then(standingMap);
    }

    public NameMap Map { get; }

    /// <summary>The files and sheets that have not been opened, and could hold a table.</summary>
    public IReadOnlyList<SourceFile> Unopened => source.Unread;

    /// <summary>Whether a file's name has the table's as a word: <c>lots_2025-03-05.csv</c> or <c>Fab2 lots.xlsx</c>.</summary>
    public static bool IsNamedAs(string name, TableSchema schema) =>
        SourceFile.Stem(name) != name && SourceFile.Stem(name).Split([' ', '_', '-', '.', '(', .. "0123456789"])
            .Contains(SourceFile.Stem(schema.File), StringComparer.OrdinalIgnoreCase);

    /// <summary>The unopened files whose header has every column that the table needs.</summary>
    public SourceFile[] Fitting(TableSchema schema) => [.. Unopened.Where(file => Table.Fits(source.Peek(file), schema, Map))];

    /// <summary>The file of the table's own name, or else the only one that looks like it; null if there is none.</summary>
    public SourceFile? Find(TableSchema schema)
    {
        if (source.Find(schema.File) is { } exact && Unopened.Contains(exact))
        {
            return exact;
        }

        SourceFile[] named = [.. Unopened.Where(file => IsNamedAs(file.Name, schema))], fitting = Fitting(schema);
        return ((SourceFile[][])[[.. named.Intersect(fitting)], fitting, named]).FirstOrDefault(files => files.Length > 0) switch
        {
            null => null,
            [var only] => only,
            var several => throw log.Stop(log.General($"more than one file could be the table of {SourceFile.Stem(schema.File)}: "
                + $"{List(several.Select(file => file.Label))}; remove the others, or name one {schema.File}")),
        };
    }

    public Table Open(SourceFile file, TableSchema schema) => new(file.Label, source.Read(file), schema, log, map: Map);

    /// <summary>The end of a message about a table that is absent.</summary>
    public string Hint(TableSchema schema) => source.Lookalike(schema.File) is not null || Unopened.Count == 0
        ? source.Hint(schema.File)
        : $"; none of {List(Unopened.Select(file => file.Label))} has the columns {string.Join(", ", schema.Required)}";

    public void WarnOfUnopened()
    {
        if (source.UnreadTables.Any())
        {
            log.Warn(log.General($"these files are not used: {List(source.UnreadTables)}"));
        }
    }

    private static bool HasStem(string name, string other) =>
        SourceFile.Stem(name).Equals(SourceFile.Stem(other), StringComparison.OrdinalIgnoreCase);

    private static string List(IEnumerable<string> labels) => string.Join(", ", labels.Take(MostNamed));
}
