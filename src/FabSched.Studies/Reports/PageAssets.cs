namespace FabSched.Studies.Reports;

/// <summary>What reports and the dashboard share. It is embedded, so that every host has it.</summary>
internal static class PageAssets
{
    public static string StyleSheet { get; } = Find("page.css")!;

    public static string TableScript { get; } = Find("tables.js")!;

    public static string? Find(string name)
    {
        using Stream? resource = typeof(PageAssets).Assembly.GetManifestResourceStream($"web/{name}");
        using StreamReader? reader = resource is null ? null : new(resource);

        // A browser hashes a script with its line ends made so, whatever the checkout has.
        return reader?.ReadToEnd().ReplaceLineEndings("\n");
    }
}
