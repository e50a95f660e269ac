using System.CommandLine;
using System.CommandLine.Parsing;
using FabSched.Simulation.Problems;

namespace FabSched.Cli.Terminal;

/// <summary>
/// Finds the one word that is wrong on a command line. The parser takes a misspelt option for an argument, and then blames the
/// words that follow it.
/// </summary>
internal static class Typos
{
    /// <summary>A message about the first word that the command does not know, or null if there is none.</summary>
    public static string? Find(ParseResult line)
    {
        Command command = line.CommandResult.Command;
        string? extra = line.UnmatchedTokens is [var first, ..] ? first : null;
        if (extra is not null && command.Subcommands.Count > 0 && !LooksLikeOption(extra))
        {
            return $"There is no command {Spelling.Quote(extra)}{Ending(extra, command.Subcommands.Select(known => known.Name))}";
        }

        if (StrayOption(line) is { } stray)
        {
            string name = stray.Split('=', ':')[0];
            IEnumerable<string> names = command.Options.Where(option => !option.Hidden).Select(option => option.Name).Append("--help");
            return $"{command.Name} has no option {Spelling.Quote(name)}{Ending(name, names.Distinct())}";
        }

        return extra is null
            ? null
            : $"{Spelling.Quote(extra)} is one argument too many. Join a list with commas, and quote a value that holds a space.";
    }

    private static string? StrayOption(ParseResult line)
    {
        Token[] values = [.. line.CommandResult.Children.OfType<OptionResult>().SelectMany(option => option.Tokens)];
        return line.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .Where(token => token.Type == TokenType.Argument && !values.Any(value => ReferenceEquals(value, token)))
            .Select(token => token.Value)
            .FirstOrDefault(LooksLikeOption);
    }

    /// <summary>A lone dash is standard input, and a file's name may start with one.</summary>
    private static bool LooksLikeOption(string word) => word is ['-', not (>= '0' and <= '9'), ..] && !Path.Exists(word);

    /// <summary>
    /// Suggests the nearest name, or else the only name with this prefix. Dashes are ignored, since they make short names look alike.
    /// </summary>
    private static string Ending(string written, IEnumerable<string> known)
    {
        Dictionary<string, string> names = known.ToDictionary(name => name.TrimStart('-'));
        string bare = written.TrimStart('-');
        string? meant = Spelling.Nearest(bare, names.Keys)
            ?? (names.Keys.Where(name => name.StartsWith(bare, StringComparison.OrdinalIgnoreCase)).ToArray() is [var only] ? only : null);
        return meant is null ? "." : $"; did you mean '{names[meant]}'?";
    }
}
