using System.Globalization;
using System.Text.Json;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Live;

/// <summary>A lot or tool of a live state that could not be used, and was left out.</summary>
/// <param name="Id">Its id; empty if it had none.</param>
/// <param name="Kind"><c>lot</c>, <c>tool</c> or <c>reticle</c>.</param>
/// <param name="Cause">What is wrong with it, and where.</param>
public sealed record SkippedEntry(string Id, string Kind, string Cause);

/// <summary>Checks the fields of a state's entries one by one, and keeps every fault under its entry's id.</summary>
internal sealed class StateFaults(StateClock clock, bool skipsInvalid)
{
    /// <summary>Systems' clocks differ, so what has happened may be stamped this long after the state's time.</summary>
    public const double ClockSkewSeconds = 2 * Duration.Minute;
    public const double LongestSeconds = Simulator.MaximumDays * Duration.Day;
    private const int MostListed = 1_000;

    private readonly List<(string Kind, string Id, EntryFault[] Faults)> faulty = [];
    private readonly HashSet<(string Kind, string Id)> faultyIds = [];
    private readonly List<EntryFault> current = [];
    private (string Kind, int Index, LiveEntry? Entry) place;
    private (string List, int Index)? item;

    public SkippedEntry[] Skipped => [.. faulty.Select(entry =>
        new SkippedEntry(Shortened(entry.Id), entry.Kind, string.Join(' ', entry.Faults.Select(fault => fault.Message))))];

    /// <summary>Tables are read as forgivingly as fab files, so their names may be in any letter case.</summary>
    public bool IgnoresCase => place.Entry?.Row is not null;

    public bool EntryIsSound => current.Count == 0;

    public static void CheckCount(string kind, int count, int most)
    {
        if (count > most)
        {
            throw StrictJson.Fault(kind + "s", $"has more entries than the limit of {most:N0}");
        }
    }

    /// <summary>The entries that have no fault, each with what <paramref name="read"/> made of it.</summary>
    public List<(TEntry Entry, TState State)> ReadEach<TEntry, TState>(
        string kind, IReadOnlyList<TEntry?> entries, Func<TEntry, string> idOf, Func<TEntry, TState?> read, bool mayRepeat = false)
        where TEntry : LiveEntry
        where TState : class
    {
        List<(TEntry, TState)> sound = new(entries.Count);

        // A table's tools are looked up in any letter case.
        bool anyCase = kind == "tool" && entries is [{ Row: not null }, ..];
        HashSet<string> ids = new(entries.Count, anyCase ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal);
        HashSet<string> disputed = skipsInvalid && !mayRepeat ? Disputed(entries.OfType<TEntry>(), idOf, ids.Comparer) : [];
        foreach (var (index, entry) in entries.Index())
        {
            place = (kind, index, entry);
            current.AddRange(entry?.Faults ?? [new($"{kind}s[{index}]", $"{kind}s[{index}] must be an object, not null.")]);
            if (EntryIsSound)
            {
                CheckId(idOf(entry!), mayRepeat ? [] : ids, disputed);
                if (read(entry!) is { } state && EntryIsSound)
                {
                    sound.Add((entry!, state));
                }
            }

            if (!EntryIsSound)
            {
                faulty.Add((kind, entry is null ? "" : idOf(entry), [.. current]));
                faultyIds.Add((kind, faulty[^1].Id));
                current.Clear();
            }
        }

        faultyIds.ExceptWith(faultyIds.Count == 0 ? [] : sound.Select(entry => (kind, idOf(entry.Item1))));
        return sound;
    }

    /// <summary>The items of one of the present entry's lists. While one is being read, a fault's field is that item's.</summary>
    public IEnumerable<T> Items<T>(string list, IReadOnlyList<T?> items)
        where T : class
    {
        for (int index = 0; index < items.Count; index++)
        {
            item = (list, index);
            if (items[index] is { } given)
            {
                yield return given;
            }
            else
            {
                Add("", $"must be {(typeof(T) == typeof(string) ? "text" : "an object")}, not null");
            }
        }

        item = null;
    }

    public bool IsFaulty(string kind, string id) => faultyIds.Count > 0 && faultyIds.Contains((kind, id));

    public void Add(string field, string complaint)
    {
        field = item is var (list, index) ? $"{list}[{index}].{field}".TrimEnd('.') : field;
        string path = $"{place.Kind}s[{place.Index}].{field}";
        string where = place.Entry?.Row is var (file, line) ? $"{file}, line {line}, column {field.Split('[')[0]}:" : path;
        current.Add(new(path, StrictJson.Fault(where, complaint).Message));
    }

    /// <summary>The number of a name, or null with a fault.</summary>
    public int? Find(Dictionary<string, int> known, string name, string field, string kind)
    {
        if (known.TryGetValue(name, out int number))
        {
            return number;
        }

        if (IgnoresCase && FabNames.InAnyCase(known, name) is { } other)
        {
            return other;
        }

        Add(field, $"'{StrictJson.Excerpt(name)}' is not {kind}{Hint(name, known.Keys)}");
        return null;
    }

    // Suggests a name, but only for the first few faults. That is slow, and a request may have thousands.
    public string Hint(string name, IEnumerable<string> known) => faulty.Count < MostListed / 10 ? FabNames.Hint(name, known) : "";

    public void CheckRange(double? value, string field, double least, double most)
    {
        if (value is { } given && !(given >= least && given <= most))
        {
            Add(field, string.Create(CultureInfo.InvariantCulture, $"must be from {least:N0} to {most:N0}, not {given}"));
        }
    }

    /// <summary>Seconds from the state's time, for something that has happened.</summary>
    public double? Past(Stamp? time, string field)
    {
        double? seconds = Seconds(time, field);
        if (seconds > ClockSkewSeconds)
        {
            Add(field, "is after the request's time, by more than two minutes");
        }

        return seconds > 0 ? 0 : seconds;
    }

    // Seconds from the state's time. It refuses remote dates, such as the year 9999 for "unknown", which would distort every score.
    public double? Seconds(Stamp? time, string field)
    {
        double? seconds = time is { } given ? clock.SecondsTo(given) : null;
        if (seconds is < -LongestSeconds or > LongestSeconds)
        {
            Add(field, "is more than a hundred years from the request's time. Leave it out if it is not known");
            return null;
        }

        return seconds;
    }

    /// <exception cref="InputException">It lists every fault, and its field is the first one's.</exception>
    public void ThrowIfAny()
    {
        string[] lines =
        [
            .. from entry in faulty
               from fault in entry.Faults
               let subject = $"{char.ToUpperInvariant(entry.Kind[0])}{entry.Kind[1..]} '{StrictJson.Excerpt(entry.Id)}': "
               select (entry.Id == "" ? "" : subject) + fault.Message,
        ];
        if (lines.Length > 0)
        {
            string more = lines.Length > MostListed ? $", of which these are the first {MostListed:N0}" : "";
            string all = $"The state has {lines.Length:N0} problems{more}; skipInvalid would leave those entries out:\n"
                + string.Join('\n', lines.Take(MostListed));
            throw new InputException(lines.Length == 1 ? lines[0] : all, faulty[0].Faults[0].Field);
        }
    }

    private static string Shortened(string id) => id[..Math.Min(id.Length, StateDocument.MostIdLength)];

    /// <summary>
    /// The ids that have conflicting entries. We cannot tell which is right, so all are skipped. Of identical copies, one is kept.
    /// </summary>
    private static HashSet<string> Disputed<T>(IEnumerable<T> entries, Func<T, string> idOf, IEqualityComparer<string> comparer) => new(
        entries.GroupBy(idOf, comparer)
            .Where(same => same.Skip(1).Any() && same.Select(entry => JsonSerializer.Serialize(entry)).Distinct().Skip(1).Any())
            .Select(same => same.Key),
        comparer);

    private void CheckId(string id, HashSet<string> ids, HashSet<string> disputed)
    {
        if (id.Length is 0 or > StateDocument.MostIdLength)
        {
            Add("id", $"must have 1 to {StateDocument.MostIdLength} characters");
        }
        else if (!ids.Add(id) || disputed.Contains(id))
        {
            Add("id", $"repeats '{StrictJson.Excerpt(id)}'");
        }
    }
}
