using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files.Sources;

/// <summary>AutoSched's <c>options.def</c>, which says what files hold each table. A line with no key continues the one above.</summary>
internal static class OptionsFile
{
    public const string Name = "options.def";

    /// <summary>The file names listed under each key, such as <c>ORDER_FILES</c>.</summary>
    public static ILookup<string, string> Read(FabSource source, ProblemLog log)
    {
        List<(string Key, string File)> listed = [];
        if (source.Find(Name) is { } file)
        {
            log.Warn(new(file.Name, null, null, "only its lists of files are used; the length of a run and its reports are set by flags"));
            using TableText text = new(source.Read(file));
            string key = "";
            foreach (string line in text.Head().Split(['\r', '\n']))
            {
                string[] cells = line.Split('~')[0].Split('\t', StringSplitOptions.TrimEntries);
                key = cells[0] == "" ? key : cells[0];
                listed.AddRange(cells.Skip(1).Where(cell => cell.Contains('.')).Select(cell => (key, WithoutKeyword(cell))));
            }
        }

        return listed.ToLookup(entry => entry.Key, entry => entry.File, StringComparer.OrdinalIgnoreCase);
    }

    private static string WithoutKeyword(string cell) =>
        cell.StartsWith("file ", StringComparison.OrdinalIgnoreCase) ? cell[5..].Trim() : cell;
}
