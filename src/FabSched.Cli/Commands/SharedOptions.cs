using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace FabSched.Cli.Commands;

/// <summary>Arguments and options that mean the same in every command that takes them.</summary>
internal static class SharedOptions
{
    public const string FabDescription =
        "A folder, zip or workbook (PATH#3 picks one of several), or a known name: demo, foundry, smt2020-hvlm, smt2020-lvhm.";

    private const int MaximumThreads = 1_024;

    public static Argument<string> Fab() => new("FAB") { Description = FabDescription };

    public static Option<bool> Json() => new("--json") { Description = "Print one JSON document to stdout instead of tables." };

    public static Option<string> Out(string helpName, string description, bool required = true) =>
        new("--out") { HelpName = helpName, Description = description, Required = required };

    public static Option<int> Threads()
    {
        Option<int> option = Value("--threads", "N", "Rollouts to run at once. Results do not depend on it.", Environment.ProcessorCount);
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var token] && int.TryParse(token.Value, out int threads) && threads is < 1 or > MaximumThreads)
            {
                result.AddError($"--threads must be from 1 to {MaximumThreads}, not {threads}.");
            }
        });
        return option;
    }

    /// <summary>An option with a default, which the help shows.</summary>
    public static Option<T> Value<T>(string name, string helpName, string description, T fallback)
        where T : IParsable<T> => new(name)
        {
            HelpName = helpName,
            Description = description,
            DefaultValueFactory = _ => fallback,
            CustomParser = result => Parse<T>(name, result),
        };

    /// <summary>Parses a value with our own error message, because the standard parser's messages name .NET types.</summary>
    public static T? Parse<T>(string name, ArgumentResult result)
        where T : IParsable<T>
    {
        // Refuse commas. .NET would take one for a thousands separator, and read 1,5 as 15.
        string text = result.Tokens[^1].Value;
        if (T.TryParse(text, CultureInfo.InvariantCulture, out T? value)
            && (value is not double number || (double.IsFinite(number) && !text.Contains(','))))
        {
            return value;
        }

        result.AddError($"{name} must be {(typeof(T) == typeof(double) ? "a number such as 1.5" : "a whole number")}, not '{text}'.");
        return default;
    }

    /// <summary>The items of a comma-separated value.</summary>
    public static string[] List(string text) => text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}
