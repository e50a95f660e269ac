using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Files.Sources;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files;

/// <summary>Opens a fab's tables, and accounts for the files that are absent or left over.</summary>
internal sealed class FabFiles(FabSource source, ProblemLog log)
{
    private readonly ILookup<string, string> listed = OptionsFile.Read(source, log);
    private readonly List<string> absent = [];

    public FabSource Source => source;

    public ProblemLog Log => log;

    /// <summary>Whether <c>options.def</c> says which files hold this table.</summary>
    public bool IsListed(TableSchema schema) => schema.OptionsKey != "" && listed.Contains(schema.OptionsKey);

    /// <summary>The tables of one kind: those that <c>options.def</c> lists, else the one with the usual name.</summary>
    public TableSet Open(TableSchema schema, bool required = false)
    {
        List<Table> tables = [];
        HashSet<SourceFile> seen = [];
        bool complete = true;
        foreach (string name in IsListed(schema) ? listed[schema.OptionsKey] : [schema.File])
        {
            if (source.Find(name) is { } file)
            {
                tables.AddRange(seen.Add(file) ? [Open(file, schema)] : []);
            }
            else if (required || IsListed(schema))
            {
                string listing = IsListed(schema) ? $", though {OptionsFile.Name} lists it" : "";
                log.Error(new(name, null, null, $"the file is missing{listing}{source.Hint(name)}"));
                complete = false;
            }
            else
            {
                absent.Add(name);
            }
        }

        return new(tables.Count > 0 ? tables[0].File : schema.File, tables, complete && tables.All(table => table.IsSound));
    }

    public Table Open(SourceFile file, TableSchema schema) => new(file.Name, source.Read(file), schema, log);

    public void ReportOtherFiles()
    {
        const int MostNamed = 20;
        if (absent.Count > 0)
        {
            log.Warn(log.General($"these files are absent, and taken to be empty: {string.Join(", ", absent)}"));
        }

        string[] unread = [.. source.UnreadTables];
        if (unread.Length > 0)
        {
            string more = unread.Length > MostNamed ? $" and {unread.Length - MostNamed} more" : "";
            log.Warn(log.General($"these files are not used: {string.Join(", ", unread.Take(MostNamed))}{more}"));
        }
    }
}

/// <summary>The files that hold one kind of table; usually one. <paramref name="IsSound"/> is false if any could not be read.</summary>
internal sealed record TableSet(string Name, IReadOnlyList<Table> Tables, bool IsSound)
{
    public IEnumerable<Row> Rows() => Tables.SelectMany(table => table.Rows());

    /// <summary>An empty catalog for what these tables define.</summary>
    public Catalog<T> Catalog<T>(string kind) where T : class => new(kind, Name) { IsIncomplete = !IsSound };
}
