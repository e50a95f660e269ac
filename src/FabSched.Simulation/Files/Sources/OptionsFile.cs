using FabSched.Simulation.Clocks;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files.Sources;

/// <summary>AutoSched's <c>options.def</c>: switches, and what files hold each table. A line with no key continues the last.</summary>
internal sealed class OptionsFile
{
    public const string Name = "options.def";
    private const string ZoneKey = "TIME_ZONE";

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
                string[] cells = WithTabAfterZoneKey(line).Split('~')[0].Split('\t', StringSplitOptions.TrimEntries);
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

    /// <summary>The zone of the fab's clocks; null if none is given or, with an error, if there is no such zone.</summary>
    public Zone? ReadZone()
    {
        (string? name, int line) = log.ReadsAsSecondRelease ? default : values[ZoneKey].FirstOrDefault();
        Zone? zone = name is null ? null : Zone.Find(name);
        if (name is not null && (zone is null || values[ZoneKey].Any(other => other.Value != name)))
        {
            log.Error(new(Name, line, ZoneKey, zone is null ? Zone.Unknown(name) : "more than one zone is given"));
        }

        return zone;
    }

    public void Warn(string key, string message) => log.Warn(new(Name, values[key].First().Line, key, message));

    /// <summary>Accepts any separator between the key and the value, since people type this line by hand.</summary>
    private static string WithTabAfterZoneKey(string line) => line.TrimStart(' ').StartsWith(ZoneKey, StringComparison.OrdinalIgnoreCase)
        ? $"{ZoneKey}\t{line.TrimStart(' ')[ZoneKey.Length..].Trim(' ', '\t', '=', ':', ',', ';', '"')}"
        : line;

    private static string WithoutKeyword(string cell) =>
        cell.StartsWith("file ", StringComparison.OrdinalIgnoreCase) ? cell[5..].Trim() : cell;
}
