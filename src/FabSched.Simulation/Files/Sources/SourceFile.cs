namespace FabSched.Simulation.Files.Sources;

/// <summary>A file in a folder, a zip or the assembly, or a workbook's sheet. Its path is relative, with forward slashes.</summary>
internal sealed record SourceFile(string Path, long Bytes, Func<Stream> Open, uint? Checksum = null)
{
    private static readonly string[] TableExtensions = [".txt.1l", ".txt", ".tsv", ".csv", .. Workbook.Extensions];

    public string Name => Path[(Path.LastIndexOf('/') + 1)..];

    public string Folder => Path[..^Name.Length];

    /// <summary>What messages call it.</summary>
    public string Label { get => field ?? Name; init; }

    /// <summary>For a table that was translated from another layout: what the user calls each of its columns.</summary>
    public IReadOnlyDictionary<string, string>? ColumnLabels { get; init; }

    /// <summary>Whether it is a sheet that the user does not see.</summary>
    public bool IsHidden { get; init; }

    public static SourceFile Of(string path, byte[] bytes) => new(path, bytes.Length, () => new MemoryStream(bytes));

    /// <summary>A name without the extension that a table may have.</summary>
    public static string Stem(string name) =>
        TableExtensions.FirstOrDefault(extension => name.EndsWith(extension, StringComparison.OrdinalIgnoreCase)) is { } known
            ? name[..^known.Length]
            : name;
}
