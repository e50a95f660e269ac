namespace FabSched.Simulation.Files.Sheets;

/// <summary>One kind of table: its usual file, its key in <c>options.def</c>, and its columns.</summary>
internal sealed record TableSchema(string File, string OptionsKey)
{
    /// <summary>A column of comments, which any table may have.</summary>
    public const string Ignored = "IGNORE";

    /// <summary>Columns that the header must have. Each is also in one of the lists below.</summary>
    public required string[] Required { get; init; }

    /// <summary>Columns of names and keywords, with the labels that have no bearing on a simulation.</summary>
    public required string[] Words { get; init; }

    public string[] Numbers { get; init; } = [];

    public string[] Dates { get; init; } = [];

    /// <summary>Columns whose cells hold several items, and so may be longer than a name.</summary>
    public string[] Lists { get; init; } = [];

    /// <summary>For a table that an execution system exports: the <see cref="MesNames"/> that each column also goes by.</summary>
    public (string Column, string[] Names)[] UsualNames { get; init; } = [];

    /// <summary>Whether it comes from an execution system, and so follows none of AutoSched's conventions.</summary>
    public bool IsExport => UsualNames.Length > 0;

    public IEnumerable<string> Columns => [.. Words, .. Numbers, .. Dates, .. Lists, Ignored];
}
