namespace FabSched.Studies.Reports;

/// <summary>The look that reports and the dashboard share. It is embedded, so that every host has it.</summary>
internal static class StyleSheet
{
    public const string FileName = "page.css";

    public static string Text { get; } = Read();

    private static string Read()
    {
        using StreamReader reader = new(typeof(StyleSheet).Assembly.GetManifestResourceStream($"web/{FileName}")!);
        return reader.ReadToEnd();
    }
}
