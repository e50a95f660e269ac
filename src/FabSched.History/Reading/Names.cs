using FabSched.History.Records;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.History.Reading;

/// <summary>Numbers the names of one kind, such as lots. Letter case makes no difference, and the first spelling is kept.</summary>
internal sealed class Names(string kind, Func<string, string>? normalise = null)
{
    private readonly Dictionary<string, int> numbers = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, int> cells = [];
    private readonly List<string> names = [];

    public string this[int number] => names[number];

    /// <summary><see cref="Stay.Unknown"/> if the cell is blank or faulty. A fault is logged.</summary>
    public int Read(Row row, string column)
    {
        string cell = row[column];
        if (cell == "")
        {
            return Stay.Unknown;
        }

        if (cells.TryGetValue(cell, out int known))
        {
            return known;
        }

        string name = row.Renamed(column)!;
        if (row.Table.Log.HasErrors)
        {
            return Stay.Unknown;
        }

        // Our CSV files put an apostrophe before text that a spreadsheet would run as a formula.
        name = name is ['\'', '=' or '+' or '-' or '@', ..] ? name[1..] : name;
        name = normalise?.Invoke(name) ?? name;
        if (numbers.TryAdd(name, names.Count))
        {
            names.Add(name);
            HistoryLimits.Require(names.Count, HistoryLimits.Names, kind);
        }

        return cells[cell] = numbers[name];
    }

    /// <summary>The names in order, so that the order of rows changes nothing, and the way from a number to its place among them.</summary>
    public (string[] Names, Func<int, int> Place) Sorted()
    {
        int[] order = [.. Enumerable.Range(0, names.Count).OrderBy(number => NaturalOrder.Key(names[number]), StringComparer.Ordinal)];
        int[] places = new int[order.Length];
        foreach (var (place, number) in order.Index())
        {
            places[number] = place;
        }

        return ([.. order.Select(number => names[number])], number => number == Stay.Unknown ? number : places[number]);
    }
}
