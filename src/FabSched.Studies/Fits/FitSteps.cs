using System.Text;
using FabSched.History;
using FabSched.History.Records;
using FabSched.History.Replays;
using FabSched.History.Writing;
using FabSched.Simulation;
using FabSched.Simulation.Problems;
using FabSched.Simulation.Stages;
using FabSched.Studies.Reports;

namespace FabSched.Studies.Fits;

/// <summary>What <c>fit.json</c> holds.</summary>
internal sealed record FitResult(string Fab, string Summary, IReadOnlyList<string> Warnings, FitAccount History)
{
    public int FormatVersion { get; init; } = ResultJson.FormatVersion;

    public IReadOnlyList<string> CannotShow { get; init; } = FitAccount.BlindSpots;

    /// <summary>The history's starts in the new model. Null, with a warning, if they could not be replayed.</summary>
    public Replay? Replay { get; init; }
}

/// <summary>A finished fit, with all of its files but <c>fit.json</c>.</summary>
internal sealed record FitReport(FitResult Result, IReadOnlyDictionary<string, byte[]> OtherFiles) : IReport
{
    public const string JsonFile = "fit.json";
    public const string FabFolderName = "fab";
    public const string StateFolderName = "state";

    /// <summary>The tables without a person's corrections. The next fit compares them with the folder <c>fab</c>.</summary>
    public const string AsFittedFile = "as-fitted.json";

    IEnumerable<string> IReport.Warnings => Result.Warnings;

    /// <param name="asFitted">An earlier fit's <see cref="AsFittedFile"/>.</param>
    /// <param name="corrected">That fab's files as they are now.</param>
    public static EarlierFit Earlier(byte[] asFitted, FabFolder corrected) =>
        new(new(ResultJson.Parse<StoredTables>(asFitted).Files
            .Select(file => KeyValuePair.Create(file.Key, Encoding.UTF8.GetBytes(file.Value)))), corrected);

    public byte[] ToJson() => ResultJson.Write(Result);

    public IEnumerable<(string Name, byte[] Content)> Files() =>
        [.. OtherFiles.Select(file => (file.Key, file.Value)), (JsonFile, ToJson())];
}

/// <summary>Tables as text, by file.</summary>
internal sealed record StoredTables(int FormatVersion, IReadOnlyDictionary<string, string> Files);

/// <summary>Fits a fab to a history, and reports on it.</summary>
internal static class FitSteps
{
    private const string PoorModel = "The model is poor: it does not reproduce the history. The report shows where it differs.";

    /// <summary>For the service. Reading the history is the slow part, so all the work is one task.</summary>
    public static FitReport Run(IStages stages, Func<CancellationToken, FabHistory> read, FitOptions options) => stages.Run(
        new StudyStage<FitReport>("fit", "testbed", 1, (_, stop) => Fit(read(stop), options with { Cancellation = stop }))
        {
            Label = ("Fitting", "fits"),
        })[0];

    /// <summary>Ends with a replay. <paramref name="replayed"/> is told how many of its runs are done, and of how many.</summary>
    public static FitReport Fit(FabHistory history, FitOptions options, Action<int, int>? replayed = null)
    {
        FittedFab fitted = FittedFab.Of(history, options);
        FitAccount account = fitted.Account;
        (Replay? replay, IEnumerable<string> doubts) = Check(fitted.Fab, history, new(options.Threads, replayed, options.Cancellation));
        FitResult result = new(
            options.Name,
            $"From {Phrase.Count(Math.Round((account.Until - account.From).TotalDays), "day")} of history and "
                + $"{Phrase.Count(account.Stays, "track-in")}, the model has {Phrase.Count(account.Products, "product")} and "
                + $"{Phrase.Count(account.Tools, "tool")} in {Phrase.Count(account.ToolGroups, "group")}."
                + (replay is null ? "" : $" {replay.Summary}"),
            [.. doubts, .. Warnings(account)],
            account)
        {
            Replay = replay,
        };
        StoredTables asFitted =
            new(ResultJson.FormatVersion, fitted.AsFitted.ToDictionary(file => file.Key, file => Encoding.UTF8.GetString(file.Value)));
        (string Name, byte[] Content)[] files =
        [
            .. fitted.Files.Select(file => ($"{FitReport.FabFolderName}/{file.Key}", file.Value)),
            (FitReport.AsFittedFile, ResultJson.Write(asFitted)),
            .. StateCsv.Files(fitted.State).Select(file => ($"{FitReport.StateFolderName}/{file.Name}", file.Content)),
            (Report.HtmlFile, Encoding.UTF8.GetBytes(FitPage.Write(result))),
        ];
        return new(result, files.ToDictionary());
    }

    /// <summary>A model that cannot be replayed is still worth having, since a person can correct it.</summary>
    private static (Replay?, IEnumerable<string> Warnings) Check(Fab fab, FabHistory history, LocalStages stages)
    {
        try
        {
            Replay replay = new ReplaySteps(fab, history, Rules.Own, new()).Run(stages);
            return (replay, replay.Trust == Trust.Poor ? [PoorModel, .. replay.Warnings] : replay.Warnings);
        }
        catch (InputException failure)
        {
            return (null, [$"Do not rely on this model: the history could not be replayed in it. {failure.Message}"]);
        }
    }

    private static IEnumerable<string> Warnings(FitAccount account) =>
    [
        .. account.Warnings,
        .. account.LeftOut.Where(rows => rows.Rows > 0.001 * account.Rows && rows.Cause != LeftOut.Repeated)
            .Select(rows => $"{Phrase.CountIs(rows.Rows, "row")} left out. {rows.Cause} For example, {rows.Examples[0]}"),
        .. account.Corrections.Where(correction => !correction.IsKept)
            .Select(correction =>
                $"A correction is dropped, since {correction.File} no longer has the row {correction.Row}. {correction.Change}"),
    ];
}
