using FabSched.History.Backtests;
using FabSched.Service.Monitoring;
using FabSched.Service.Registry;
using FabSched.Service.RunKinds;
using FabSched.Service.Runs;
using FabSched.Service.Settings;
using FabSched.Simulation;
using FabSched.Simulation.Stages;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Reports;
using Microsoft.Extensions.Logging;

namespace FabSched.Service.Nightly;

/// <summary>Backtests each fab on the last weeks of its history, and flags a fab whose model has drifted.</summary>
internal sealed class NightlyBacktests(
    IArtifactStore store,
    FabRegistry fabs,
    HistoryRegistry histories,
    NightlyHistory nights,
    ServiceSettings settings,
    ServiceMetrics metrics,
    ILogger<NightlyBacktests> log) : IRunPublisher
{
    private const string SubjectFile = "inputs/night.json";

    /// <summary>With fewer, a drift is hard to tell from chance.</summary>
    private const int LeastSeeds = 20;

    /// <summary>Stores the definition of the night's backtest of a fab. A new version of the fab or of its history gets another.</summary>
    /// <exception cref="InputException">The fab has no version in use, or its history has no moves.</exception>
    public async Task<RunId> DefineAsync(DateOnly night, HistoryVersion history)
    {
        FabDescription fab = await fabs.FindAsync(history.Fab)
            ?? throw new InputException("It has no model in use. Fit one to its history.");
        if (history is not { From: { } from, Until: { } until })
        {
            throw new InputException("Its history has no moves.");
        }

        // In a shorter history, the backtest chooses its own first moment.
        DateTime first = until.AddDays(-7 * settings.NightlyWeeks);
        BacktestSettings lastWeeks =
            new() { From = first > from ? $"{first:s}Z" : null, Seeds = Math.Max(LeastSeeds, settings.NightlySeeds) };
        ChosenHistory chosen = await histories.ChooseAsync(fab.Name) with { Version = history.Version };
        string key = NightlyKey.Of(night, NightlyKey.Model, history.Version, fab.Content());
        RunId run = new(RunKind.Backtest, NightlyKey.RunName(key));
        IArtifactStore files = store.Within(run.Folder());
        await files.TryCreateJsonAsync(StudyDefinition.File, new BacktestDefinition(fab.Content(), chosen, new(Rules.Own.Name), lastWeeks));
        await files.TryCreateJsonAsync(SubjectFile, new Subject(key, fab.Version, until));
        await nights.NoteAsync(key, new(night, NightlyStatus.Running, Version: fab.Version, Fab: fab.Name, Backtest: run.Name));
        return run;
    }

    public async Task PublishAsync(RunId run, IArtifactStore files)
    {
        if (run.Kind != RunKind.Backtest || !run.IsNightly())
        {
            return;
        }

        (string key, int version, DateTime until) = await files.RequireJsonAsync<Subject>(SubjectFile);
        Backtest found = ResultJson.Parse<Backtest>(await files.RequireAsync(BacktestReport.JsonFile));
        NightlyModel result = new(
            NightlyKey.NightOf(key),
            NightlyKey.FabOf(key),
            version,
            run.Name,
            until,
            found.InsidePercent,
            found.MeanErrorDays,
            found.UsualErrorDays,
            found.IsFittedOnTheseDays,
            found.HasDrifted,
            found.DriftedGroups);
        if (await nights.TryRecordAsync(key, result) && result.Flagged)
        {
            metrics.ModelDrifted();
            log.ModelDrifted(result.Fab, result.Night, string.Join(", ", result.ToolGroups));
        }
    }

    private sealed record Subject(string Key, int FabVersion, DateTime Until);
}
