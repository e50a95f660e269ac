using System.Text;
using FabSched.History.Drafts;
using FabSched.History.Records;
using FabSched.History.Tracking;
using FabSched.History.Writing;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Files.Sources;
using FabSched.Simulation.Live;
using FabSched.Simulation.Problems;

namespace FabSched.History;

/// <summary>How to fit. Only the name and the corrections bear on the result.</summary>
/// <param name="Name">What the fab is called in results.</param>
/// <param name="Earlier">The last fit, whose corrections are kept.</param>
internal sealed record FitOptions(string Name, EarlierFit? Earlier = null)
{
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Told the share that is done, from any thread.</summary>
    public Action<double>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }
}

/// <summary>A fab that was fitted to a history.</summary>
/// <param name="Files">Its tables, with a person's corrections.</param>
/// <param name="AsFitted">Its tables without them. The next fit needs these to find the corrections.</param>
/// <param name="Fab">The files, loaded.</param>
/// <param name="State">The live state at the end of the history.</param>
/// <param name="Account">Every guess, and every row that was left out.</param>
internal sealed record FittedFab(FabFolder Files, FabFolder AsFitted, Fab Fab, StateDocument State, FitAccount Account)
{
    /// <exception cref="InputException">The history cannot give a model, or the corrections do not suit the new one.</exception>
    public static FittedFab Of(FabHistory history, FitOptions options)
    {
        RequireEnough(history);
        FabDraft draft = Estimators.Run(
            history, new() { MaxDegreeOfParallelism = options.Threads, CancellationToken = options.Cancellation }, options.Progress);
        DraftTable[] tables = [.. FlowTables.Of(draft), .. EquipmentTables.Of(draft), .. DowntimeTables.Of(draft)];
        FabFolder asFitted = new(Settings(draft));
        asFitted.Put(tables);
        Corrections? corrections = options.Earlier is null ? null : new(options.Earlier);
        FabFolder files = corrections?.Apply(tables, asFitted) ?? asFitted;
        Fab fab = Load(options.Name, files, isCorrected: corrections?.Found.Count > 0);
        StateDocument state = StateAtEnd.Of(history, fab.Definition);
        return new(files, asFitted, fab, state, new()
        {
            From = Clock.Date(history.Begin),
            Until = Clock.Date(history.End),
            Zone = history.Zone.Id,
            Rows = history.Rows,
            Stays = history.Stays.Length,
            Lots = history.Journeys().Count(),
            Products = draft.Products.Count,
            Steps = draft.Steps.Count(),
            ToolGroups = draft.Groups.Count,
            Tools = fab.Definition.ToolCount,
            HasHolds = history.RecordsHolds,
            HasStateLog = history.RecordsStates,
            LeftOut = draft.LeftOut.Causes,
            Corrections = corrections?.Found ?? [],
            Warnings = [.. history.Warnings, .. state.Warnings],
            Guesses = [.. draft.Guesses, .. draft.Groups.SelectMany(group => group.Guesses)],
        });
    }

    private static void RequireEnough(FabHistory history)
    {
        string leftOut = history.LeftOut is [var most, ..]
            ? $" {Phrase.CountIs(most.Rows, "row")} left out. {most.Cause} For example, {most.Examples[0]}."
            : "";
        string? lack = history.Stays.IsEmpty ? "It has no stay of a lot on a tool. It needs the table moves or events."
            : history.End - history.Begin < Duration.Day
                ? "Its stays end within less than a day. A fit needs weeks, to see the rates of starts and outages."
            : null;
        if (lack is not null)
        {
            throw new InputException($"The history cannot give a model. {lack}{leftOut}", "history");
        }

        HistoryLimits.Require(history.Products.Count, FabLimits.Products, "products");
        HistoryLimits.Require(history.Tools.Count, FabLimits.Tools, "tools");
    }

    private static IEnumerable<KeyValuePair<string, byte[]>> Settings(FabDraft draft)
    {
        string lines = (draft.History.Zone.IsUtc ? "" : $"TIME_ZONE\t{draft.History.Zone.Id}\n")
            + (draft.Groups.Exists(group => group.IntervalExcludesSetup && group.Setups.Count > 0) ? "SEQ_ADDS_SETUP_DELAYS\tN\n" : "");
        string days = FittedFile.Text(Clock.Date(draft.History.Begin), Clock.Date(draft.History.End));
        return new Dictionary<string, string> { [OptionsFile.Name] = lines, [FittedFile.Name] = days }
            .Where(file => file.Value != "").Select(file => KeyValuePair.Create(file.Key, Encoding.UTF8.GetBytes(file.Value)));
    }

    private static Fab Load(string name, FabFolder files, bool isCorrected)
    {
        try
        {
            using Package package = new(name, [.. files.Select(file => SourceFile.Of(file.Key, file.Value))]);
            return FabReader.Read(package);
        }
        catch (FabFileException faulty)
        {
            throw new InputException(
                (isCorrected ? "With your corrections, the new fit is not a sound fab. Undo the ones at fault, or fit into a new folder."
                    : "The history gives a fab that cannot be simulated.") + $"\n{string.Join('\n', faulty.Problems)}",
                "history");
        }
    }
}
