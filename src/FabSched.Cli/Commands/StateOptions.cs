using System.CommandLine;
using FabSched.Simulation;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Live;

namespace FabSched.Cli.Commands;

/// <summary>The options that say how a live state is read.</summary>
internal sealed class StateOptions
{
    public const string Description =
        "The lots and tools now: JSON, or a folder, zip or workbook with the tables lots and tools; - is standard input.";

    private readonly Option<string> time =
        new("--time") { HelpName = "TIME", Description = "When the state was taken, instead of what it says itself." };

    private readonly Option<bool> skipInvalid =
        new("--skip-invalid") { Description = "Leave out the lots and tools that cannot be used, and list them." };

    private readonly ExportOptions export = new();

    public IEnumerable<Option> All => [time, .. export.All, skipInvalid];

    public Zone? Zone(ParseResult line) => export.Zone(line);

    public static Option<double?> MaintenanceWindow() => new("--maintenance-window")
    {
        HelpName = "W",
        Description = "How many periods early or late a maintenance may start, from 0 to 0.5. By default, the state's.",
        CustomParser = result => SharedOptions.Parse<double>("--maintenance-window", result),
    };

    /// <summary>Reads a state and uses it. A fault of the state, at either step, is given with its path.</summary>
    public T Use<T>(ParseResult line, string path, Func<LiveState, T> use)
    {
        Stamp? taken = line.GetValue(time) is not { } text ? null
            : Stamp.Parse(text) ?? throw new InputException($"--time must be such as 2026-03-01T08:30:00Z, not '{text}'.", "time");
        StateReading reading = new(taken, export.Zone(line), export.Map(line)) { SkipInvalid = line.GetValue(skipInvalid) ? true : null };
        string name = path == "-" ? "standard input" : path;
        try
        {
            return use(path == "-" ? LiveState.Read(name, Console.OpenStandardInput(), reading) : LiveState.Open(path, reading));
        }
        catch (InputException fault) when (!fault.Message.StartsWith(name, StringComparison.Ordinal) && !IsOfSettings(fault.Field))
        {
            throw new InputException($"{name}: {fault.Message}", fault.Field);
        }
    }

    private static bool IsOfSettings(string? field) => field?.Split('[')[0] is "seeds" or "hours" or "whatIf" or "plans" or "nextUp";
}
