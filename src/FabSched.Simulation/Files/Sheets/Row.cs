using FabSched.Simulation.Fabs;
using static FabSched.Simulation.Problems.Spelling;

namespace FabSched.Simulation.Files.Sheets;

/// <summary>One row of a table. A cell that is blank or faulty reads as null; a fault is logged with its place.</summary>
internal sealed class Row(Table table, int line, string[] cells)
{
    public Table Table => table;

    public int Line => line;

    /// <summary>The cell's text; empty if the row or the file lacks the column.</summary>
    public string this[string column] => table.Position(column) is var position and >= 0 ? cells[position] : "";

    public bool Has(string column) => this[column] != "";

    public void Error(string column, string message) => table.Log.Error(new(table.File, line, table.Label(column), message));

    public void Warn(string column, string message) => table.Log.Warn(new(table.File, line, table.Label(column), message));

    /// <summary>Logs each of the columns that is blank, and says whether none is.</summary>
    public bool Require(params ReadOnlySpan<string> columns)
    {
        bool complete = true;
        foreach (string column in columns)
        {
            if (!Has(column))
            {
                Error(column, "a value is needed here");
                complete = false;
            }
        }

        return complete;
    }

    /// <summary>Stops all reading if this row takes a count past its limit.</summary>
    public void Limit(long count, int limit, string what)
    {
        if (count > limit)
        {
            throw table.Log.Stop(new(table.File, line, null, $"the fab has more than the limit of {limit:N0} {what}"));
        }
    }

    public string? Name(string column)
    {
        string name = this[column];
        if (name.Length > FabLimits.NameCharacters)
        {
            Error(column, $"{Quote(name)} is longer than the limit of {FabLimits.NameCharacters} characters");
            return name[..FabLimits.NameCharacters];
        }

        if (name.Contains('\ufffd'))
        {
            Error(column, $"{Quote(name)} is not in UTF-8 or UTF-16; save the file in one of them");
        }
        else if (name.Any(char.IsControl))
        {
            Error(column, $"{Quote(name)} holds a line break or another control character");
        }

        return name == "" ? null : name;
    }

    /// <summary>A name as the table's map gives it. <paramref name="kind"/> is the column, unless that is only called <c>id</c>.</summary>
    public string? Renamed(string column, string? kind = null) => Name(column) is { } name ? table.Map.Name(kind ?? column, name) : null;

    /// <summary>The meaning of a keyword, in any letter case.</summary>
    public T? Keyword<T>(string column, params ReadOnlySpan<(string Word, T Meaning)> keywords) where T : struct
    {
        string text = this[column];
        foreach (var (word, meaning) in keywords)
        {
            if (word.Equals(text, StringComparison.OrdinalIgnoreCase))
            {
                return meaning;
            }
        }

        if (text != "")
        {
            string[] words = [.. keywords.ToArray().DistinctBy(keyword => keyword.Meaning).Select(keyword => keyword.Word)];
            Error(column, $"{Quote(text)} is not supported; use {string.Join(" or ", words)}{Suggestion(text, words)}");
        }

        return null;
    }

    public bool IsYes(string column) =>
        Keyword(column, ("yes", true), ("no", false), ("y", true), ("n", false), ("true", true), ("false", false)) ?? false;

    /// <summary>Warns of a setting unless it is blank or one of those that the simulator follows anyway.</summary>
    public void WarnUnless(string column, string consequence, params string[] modelled)
    {
        if (Has(column) && !modelled.Contains(this[column], StringComparer.OrdinalIgnoreCase))
        {
            Warn(column, $"{Quote(this[column])} is not modelled: {consequence}");
        }
    }

    public double? Number(string column, double least, double most) => Number(column, this[column], least, most);

    /// <summary>A percentage, as a chance from 0 to 1.</summary>
    public double? Chance(string column) =>
        Number(column, this[column] is [_, .., '%'] ? this[column][..^1].TrimEnd() : this[column], 0, 100) / 100;

    public int? Integer(string column, int least, int most)
    {
        double? value = Number(column, least, most);
        if (value is { } number && !double.IsInteger(number))
        {
            Error(column, $"{Quote(this[column])} is not a whole number");
            return null;
        }

        return (int?)value;
    }

    /// <summary>A number that is a part of a cell.</summary>
    public double? Number(string column, string text, double least, double most)
    {
        if (text == "")
        {
            return null;
        }

        Readings<double> number = text.Length <= FabLimits.NameCharacters ? NumberText.Parse(text) : default;
        double? value = number.IsAmbiguous ? Resolve(column, text, number) : number.Native ?? number.Foreign;
        if (value is null)
        {
            Error(column, $"{Quote(text)} is not a number");
        }
        else if (value < least || value > most)
        {
            Error(column, Quote(text) + (value < least ? $" must be at least {least:N0}" : $" is above the limit of {most:#,0.#}"));
            return null;
        }

        return value;
    }

    /// <summary>Reads 1.234 or 1,234 as the file's other numbers suggest.</summary>
    private double? Resolve(string column, string text, Readings<double> number)
    {
        bool hasPoint = text.Contains('.');
        bool looksNative = table.Numbers == Convention.Unknown && hasPoint && table.Separator != ';';
        Convention convention = looksNative ? Convention.Native : table.Numbers;
        if (convention is Convention.Unknown or Convention.Mixed)
        {
            Error(column, $"{Quote(text)} could be {number.Native} or {number.Foreign}, and the file's other numbers do not settle it; "
                + "leave out separators between thousands, or add a fourth decimal");
            return null;
        }

        if (hasPoint == (convention == Convention.Foreign))
        {
            Warn(column, $"'{(hasPoint ? '.' : ',')}' is read as separating thousands, since the file has the other decimal mark");
        }

        return convention == Convention.Native ? number.Native : number.Foreign;
    }
}
