using System.Text.RegularExpressions;

namespace FabSched.Cli.Commands;

/// <summary>Quotes the definitions of features from docs/method.md, which the tool carries, so that they are written only once.</summary>
internal static partial class FeatureDefinitions
{
    private const int Width = 120;

    /// <summary>The table rows that define these names, and the text that explains their symbols, as a rule's comments.</summary>
    public static IEnumerable<string> Of(IReadOnlyCollection<string> names)
    {
        using StreamReader page = new(typeof(FeatureDefinitions).Assembly.GetManifestResourceStream("method.md")!);
        string[] blocks = page.ReadToEnd().ReplaceLineEndings("\n").Split("\n\n", StringSplitOptions.TrimEntries);
        List<string> symbols = [];
        foreach (string block in blocks.SkipWhile(block => block != "## Features").SkipWhile(block => !block.StartsWith('|')))
        {
            if (!block.StartsWith('|'))
            {
                symbols.AddRange(block.StartsWith('#') ? [] : [block]);
                continue;
            }

            string[][] rows = [.. block.Split('\n').Select(row => row.Split('|', StringSplitOptions.TrimEntries))
                .Where(cells => names.Any(name => cells[1].Contains($"`{name}`", StringComparison.Ordinal)))];
            if (rows.Length > 0)
            {
                // A later table may use the symbols of an earlier one, so none is left out.
                foreach (string line in symbols.Concat(rows.Select(cells => $"{cells[1]}: {cells[2]}")).SelectMany(Comment))
                {
                    yield return line;
                }

                symbols.Clear();
            }
        }
    }

    private static IEnumerable<string> Comment(string markdown)
    {
        string line = "#";
        foreach (string word in Markup().Replace(markdown, "$1").Split((char[])[' ', '\n'], StringSplitOptions.RemoveEmptyEntries))
        {
            if (line.Length + word.Length >= Width)
            {
                yield return line;
                line = "#  ";
            }

            line += $" {word}";
        }

        yield return line;
    }

    [GeneratedRegex(@"\[([^\]]*)\]\([^)]*\)|\*\*|`")]
    private static partial Regex Markup();
}
