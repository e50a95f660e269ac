using System.Text;
using FabSched.Simulation.Files;
using FabSched.Simulation.Files.Sources;

namespace FabSched.Simulation.Tests;

/// <summary>A fab's files as text, by name, to edit and load without a disk.</summary>
internal sealed class FabText : Dictionary<string, string>
{
    public static FabText Demo()
    {
        FabText demo = [];
        foreach (SourceFile file in Listings.Embedded("demo/"))
        {
            using StreamReader reader = new(file.Open());
            demo[file.Name] = reader.ReadToEnd();
        }

        return demo;
    }

    public static Fab Load(IEnumerable<KeyValuePair<string, byte[]>> files) =>
        FabReader.Read(new("fab", files.Select(file => SourceFile.Of(file.Key, file.Value))));

    /// <summary>The files as saved in an encoding, with its byte-order mark if it has one; by default UTF-8 without.</summary>
    public Dictionary<string, byte[]> Bytes(Encoding? encoding = null) =>
        this.ToDictionary(
            file => file.Key, file => (byte[])[.. encoding?.GetPreamble() ?? [], .. (encoding ?? Encoding.UTF8).GetBytes(file.Value)]);

    public Fab Load(Encoding? encoding = null) => Load(Bytes(encoding));

    public string[] Problems() => [.. Assert.Throws<FabFileException>(() => Load()).Problems.Select(problem => problem.ToString())];

    public string[] Warnings() => [.. Load().Warnings.Select(warning => warning.ToString())];

    public FabText Edit(Func<string, string> change) => Keys.ToArray().Aggregate(this, (fab, file) => fab.Edit(file, change));

    public FabText Edit(string file, Func<string, string> change)
    {
        this[file] = change(this[file]);
        return this;
    }

    /// <summary>Rewrites every row of every file, headers included.</summary>
    public FabText EditRows(Func<string[], IEnumerable<string>> change, char separator = '\t') =>
        Edit(text => string.Concat(Rows(text).Select(row => string.Join(separator, change(row)) + "\n")));

    /// <summary>Sets one cell, adding its column if need be. The header is line 1.</summary>
    public FabText Set(string file, int line, string column, string value) => Edit(file, text =>
    {
        List<string>[] rows = [.. Rows(text).Select(row => row.Append("").ToList())];
        int position = rows[0].Contains(column) ? rows[0].IndexOf(column) : rows[0].Count - 1;
        (rows[0][position], rows[line - 1][position]) = (column, value);
        return string.Concat(rows.Select(row => string.Join('\t', row).TrimEnd('\t') + "\n"));
    });

    public FabText Rename(Func<string, string> change)
    {
        FabText renamed = [];
        foreach (var (name, text) in this)
        {
            renamed[change(name)] = text;
        }

        return renamed;
    }

    /// <summary>A table's cells, with short rows filled out to the header's width.</summary>
    public static string[][] Rows(string text)
    {
        string[][] rows = [.. text.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('\t'))];
        return [.. rows.Select(row => (string[])[.. row, .. Enumerable.Repeat("", Math.Max(0, rows[0].Length - row.Length))])];
    }
}
