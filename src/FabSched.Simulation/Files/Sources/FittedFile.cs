using System.Globalization;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files.Sources;

/// <summary>
/// <c>fitted.def</c>: the days of history that a fab was fitted on. It is apart from <c>options.def</c>, because a person's change to that
/// file is kept whole by the next fit.
/// </summary>
internal static class FittedFile
{
    public const string Name = "fitted.def";

    public static string Text(DateTime from, DateTime until) =>
        string.Create(CultureInfo.InvariantCulture, $"FROM\t{from:O}\nUNTIL\t{until:O}\n");

    /// <summary>In UTC. Null if there is no such file or, with a warning, if it lacks either time.</summary>
    public static (DateTime From, DateTime Until)? Read(FabSource source, ProblemLog log)
    {
        if (source.Find(Name) is not { } file)
        {
            return null;
        }

        using TableText text = new(source.Read(file));
        string[] lines = text.Head().Split('\n', StringSplitOptions.TrimEntries);
        if ((Time("FROM\t"), Time("UNTIL\t")) is ({ } from, { } until))
        {
            return (from, until);
        }

        log.Warn(new(Name, 1, "UNTIL", "FROM or UNTIL is not a time, so a backtest cannot tell which days the fab was fitted on"));
        return null;

        DateTime? Time(string key) =>
            Array.Find(lines, line => line.StartsWith(key, StringComparison.OrdinalIgnoreCase)) is { } line
                ? Stamp.Parse(line.AsSpan(key.Length))?.In(Zone.Utc)
                : null;
    }
}
