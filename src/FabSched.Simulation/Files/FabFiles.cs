using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Files.Sources;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files;

/// <summary>Opens a fab's tables, and accounts for the files that are absent or left over.</summary>
internal sealed class FabFiles(FabSource source, ProblemLog log)
{
    /// <summary>Files of AutoSched's own, which say how it runs and reports a model and not what the fab is.</summary>
    private static readonly string[] RunControlKeys = ["ACTIONLIST_FILES", "PERIOD_FILE", "STATE_FILES", "USERFIELDDEF_FILES"];

    private static readonly string[] UnmodelledKeys = ["PMORDER_FILES", "OPERATOR_FILES", "BOM_FILES", "PROCESS_FILES"];

    private readonly List<string> absent = [];
    private bool hasOwnTables;

    public FabSource Source => source;

    public ProblemLog Log => log;

    public OptionsFile Options { get; } = new(source, log);

    /// <summary>Whether <c>options.def</c> says which files hold this table.</summary>
    public bool IsListed(TableSchema schema) => schema.OptionsKey != "" && Options.Files(schema.OptionsKey).Length > 0;

    /// <summary>The tables of one kind: those that <c>options.def</c> lists, else the one with the usual name.</summary>
    public TableSet Open(TableSchema schema, bool required = false)
    {
        List<Table> tables = [];
        HashSet<SourceFile> seen = [];
        bool complete = true;
        foreach (string name in IsListed(schema) ? Options.Files(schema.OptionsKey) : [schema.File])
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

    /// <summary>A table that most fabs lack, so its absence gets no warning.</summary>
    public TableSet OpenIfThere(TableSchema schema)
    {
        SourceFile? file = log.ReadsAsSecondRelease ? null : source.Find(schema.File);

        // An AutoSched model may keep its tool groups in a file called station.txt.
        bool isTaken = Options.Files(Schemas.Tools.OptionsKey).Select(source.Find).Contains(file);
        Table[] tables = file is null || isTaken ? [] : [Open(file, schema)];
        hasOwnTables |= tables.Length > 0;
        return new(tables.FirstOrDefault()?.File ?? schema.File, tables, tables.All(table => table.IsSound));
    }

    public Table Open(SourceFile file, TableSchema schema) => source.Open(file, schema);

    /// <param name="needsSetupTimes">Whether any step has a setup and no time of its own for it.</param>
    public void ReportOtherFiles(bool needsSetupTimes)
    {
        const int MostNamed = 20;

        // An AutoSched model has every table, so warn of a missing one. A fab written for FabSched may leave out those it does not need.
        string[] needless = [Schemas.Wip.File, Schemas.SetupGroups.File, needsSetupTimes ? "" : Schemas.ChangeOvers.File];
        if (absent.Except(hasOwnTables ? needless : []).ToArray() is [_, ..] missed)
        {
            log.Warn(log.General($"these files are absent, and taken to be empty: {string.Join(", ", missed)}"));
        }

        foreach (string key in UnmodelledKeys.Where(key => Options.Files(key).Length > 0))
        {
            Options.Warn(key, "what these files describe is not modelled");
        }

        foreach (string key in ((string[])["USE_CALENDARS", "USE_PREV_MAIN_FILE"]).Where(Options.IsOff))
        {
            Options.Warn(key, "switching this off is not modelled: every attached calendar applies");
        }

        string[] unread =
        [
            .. source.UnreadTables.Union(absent.Select(source.Lookalike).OfType<string>())
                .Except(RunControlKeys.SelectMany(Options.Files), StringComparer.OrdinalIgnoreCase),
        ];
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
