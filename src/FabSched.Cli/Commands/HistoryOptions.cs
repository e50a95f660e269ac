using System.CommandLine;
using FabSched.Cli.Terminal;
using FabSched.History.Reading;
using FabSched.History.Records;
using FabSched.Simulation;
using FabSched.Simulation.Clocks;

namespace FabSched.Cli.Commands;

/// <summary>The options that say how a history is read.</summary>
internal sealed class HistoryOptions
{
    public const string Description =
        "What the MES recorded: a table of moves or events, or a folder, zip or workbook that also has holds and states.";

    private readonly ExportOptions export = new();

    public IEnumerable<Option> All => export.All;

    /// <summary>A time on the command line. One without an offset is in the history's zone.</summary>
    public static Stamp? Time(ParseResult line, Option<string> option) => line.GetValue(option) is not { } text ? null
        : Stamp.Parse(text)
            ?? throw new InputException($"{option.Name} must be such as 2026-03-01 or 2026-03-01T08:30, not '{text}'.", option.Name[2..]);

    /// <summary>Reads a history to compare with a model, in that model's time zone by default.</summary>
    public Task<FabHistory> ReadForAsync(Fab fab, ParseResult line, string path, CancellationToken cancellation) =>
        ProgressDisplay.RunAsync(progress => Task.FromResult(Read(line, path, progress, cancellation, fab.Definition.Zone)));

    /// <summary>Without <c>--zone</c>, times that give none are in <paramref name="fabZone"/>, or else in UTC.</summary>
    public FabHistory Read(ParseResult line, string path, ProgressDisplay progress, CancellationToken cancellation, Zone? fabZone = null) =>
        HistoryReader.Load(path, new(export.Map(line), export.Zone(line) ?? fabZone)
        {
            Progress = share => progress.Report("Reading the history", share, 1),
            Cancellation = cancellation,
        });
}
