using System.Reflection;

namespace FabSched.Studies.Reports;

/// <summary>What reports and the dashboard share. It is embedded, so that every host has it.</summary>
internal static class PageAssets
{
    private const string ChartLibraryFile = "echarts.js";

    private static readonly Assembly Own = typeof(PageAssets).Assembly;

    public static string StyleSheet { get; } = Find("page.css")!;

    public static string TableScript { get; } = Find("tables.js")!;

    public static string ShiftStyleSheet => Find("shift.css")!;

    /// <summary>The Gantt chart's modules as one, since a report that stands alone cannot import them.</summary>
    public static string GanttScript => string.Join(
        '\n',
        $"{Find("gantt-chart.js")}{Find("gantt-sheets.js")}{Find("gantt.js")}".Split('\n')
            .Where(line => !line.StartsWith("import ", StringComparison.Ordinal)));

    /// <summary>Apache ECharts, headed by its notice and licences. It is empty if the build could not fetch it.</summary>
    public static string ChartLibrary
    {
        get
        {
            IEnumerable<string?> licences = Own.GetManifestResourceNames()
                .Where(name => name.StartsWith("echarts/licence", StringComparison.Ordinal)).Order(StringComparer.Ordinal).Select(Read);
            return Read("echarts/code") is { } code ? $"/*\n{string.Join("\n\n", licences)}\n*/{code}" : "";
        }
    }

    public static string? Find(string name) => name == ChartLibraryFile ? ChartLibrary : Read($"web/{name}");

    private static string? Read(string name)
    {
        using Stream? resource = Own.GetManifestResourceStream(name);
        using StreamReader? reader = resource is null ? null : new(resource);

        // A browser turns line ends into \n before it hashes a script, so the hash must be taken of the same text.
        return reader?.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal);
    }
}
