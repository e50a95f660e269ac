using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files.Sources;

/// <summary>AutoSched's <c>options.def</c>: switches, and what files hold each table. A line with no key continues the last.</summary>
internal sealed class OptionsFile
{
    public const string Name = "options.def";

    private readonly ILookup<string, (string Value, int Line)> values;
    private readonly ProblemLog log;

    public OptionsFile(FabSource source, ProblemLog log)
    {
        List<(string Key, string Value, int Line)> entries = [];
        if (source.Find(Name) is { } file)
        {
            using TableText text = new(source.Read(file));
            string key = "";
            foreach (var (index, line) in text.Head().ReplaceLineEndings("\n").Split('\n').Index())
            {
                string[] cells = line.Split('~')[0].Split('\t', StringSplitOptions.TrimEntries);
                key = cells[0] == "" ? key : cells[0].Replace("(Y/N)", "", StringComparison.OrdinalIgnoreCase);
                entries.AddRange(cells.Skip(1).Where(cell => cell != "").Select(cell => (key, WithoutKeyword(cell), index + 1)));
            }
        }

        values = entries.ToLookup(entry => entry.Key, entry => (entry.Value, entry.Line), StringComparer.OrdinalIgnoreCase);
        this.log = log;
    }

    /// <summary>The file names listed under a key, such as <c>ORDER_FILES</c>.</summary>
    public string[] Files(string key) => [.. values[key].Select(entry => entry.Value).Where(value => value.Contains('.'))];

    /// <summary>Whether a switch is set to no. All that we read default to yes.</summary>
    public bool IsOff(string key) => values[key].Any(entry => entry.Value.ToUpperInvariant() is "N" or "NO");

    public void Warn(string key, string message) => log.Warn(new(Name, values[key].First().Line, key, message));

    private static string WithoutKeyword(string cell) =>
        cell.StartsWith("file ", StringComparison.OrdinalIgnoreCase) ? cell[5..].Trim() : cell;
}
