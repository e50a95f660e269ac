using System.Text.Json;
using System.Text.Json.Serialization;
using FabSched.History;
using FabSched.History.Records;
using FabSched.History.Replays;
using FabSched.History.Writing;
using FabSched.Service.Refusals;
using FabSched.Service.Registry;
using FabSched.Service.Runs;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Stages;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Fabs;
using FabSched.Studies.Fits;
using FabSched.Studies.Reports;

namespace FabSched.Service.RunKinds;

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
internal sealed record FitRequest(string Fab, string? Id = null, bool? Use = null) : StudyRequest(Fab, Id);

/// <summary>How to fit.</summary>
/// <param name="Until">Only what was known at this time is used.</param>
/// <param name="KeepCorrections">Whether to keep what a person has changed in the fab since it was fitted.</param>
internal sealed record FitSettings(Stamp? Until = null, bool KeepCorrections = true);

/// <summary>All that decides a fit.</summary>
/// <param name="History">What is fitted. The new version goes by the name of its fab.</param>
/// <param name="Settings">As the request gave them.</param>
/// <param name="Corrected">The version whose corrections are kept, if there is one.</param>
/// <param name="Fitted">The latest version before that which a fit made, for a zip that has lost its own record of the fit.</param>
internal sealed record FitDefinition(ChosenHistory History, FitSettings Settings, FabVersion? Corrected = null, FabVersion? Fitted = null)
    : StudyDefinition
{
    public override Asked Asked() => new(History.Fab, Settings);
}

/// <summary>Fits in the service. A finished one becomes a version of its fab, and by default goes live only if that has none.</summary>
internal sealed class FitRuns(FabRegistry fabs, HistoryRegistry histories)
    : StudyRuns<FitRequest, FitSettings, FitDefinition>(RunKind.Fit, FitReport.JsonFile), IRunPublisher
{
    private const string MadeFile = "made/fab.json";

    public override Task<FabDescription?> MadeAsync(IArtifactStore files) => files.ReadJsonAsync<FabDescription>(MadeFile);

    public async Task PublishAsync(RunId run, IArtifactStore files)
    {
        // This may be called again, and must not undo a roll-back that was made in between.
        if (run.Kind != Kind || await files.ExistsAsync(MadeFile))
        {
            return;
        }

        string name = (await DefinitionAsync(files)).Asked().Fab;
        bool isProven = ResultJson.Parse<FitResult>(await files.RequireAsync(ResultFile)).Replay?.Trust is Trust.Good or Trust.Fair;
        FabDescription made = await fabs.AddAsync(name, await files.RequireAsync(FitZips.FabFile), fit: (run.Name, isProven));
        if ((await files.ReadJsonAsync<RunReceipt>(RunReceipt.File))?.Use ?? await fabs.FindAsync(name) is null)
        {
            await fabs.UseAsync(made);
        }
        await files.TryCreateJsonAsync(MadeFile, made);
    }

    protected override async Task<FitDefinition> DefineAsync(FitRequest request, FitSettings settings, Dictionary<string, byte[]> inputs)
    {
        FitDefinition definition = new(await histories.ChooseAsync(request.Fab), settings);
        IReadOnlyList<FabDescription> versions = await fabs.VersionsAsync(request.Fab);
        FabDescription? live = await fabs.FindAsync(request.Fab) ?? (versions is [.., var latest] ? latest : null);
        return settings.KeepCorrections && live is { Version: not FabDescription.BuiltIn }
            ? definition with
            {
                Corrected = live.Content(),
                Fitted = versions.LastOrDefault(fab => fab.Version <= live.Version && fab.Fit is not null)?.Content(),
            }
            : definition;
    }

    protected override async Task<Func<IStages, IReport>> OpenAsync(FitDefinition definition, Func<string, Task<byte[]>> readInput)
    {
        FitOptions options = new(definition.History.Fab, await EarlierAsync(definition));
        FabHistory history = await histories.LoadAsync(definition.History);
        if (definition.Settings.Until is { } until)
        {
            history = Clock.Seconds(until.In(history.Zone)) is var seconds && seconds > history.Begin
                ? history.Until(seconds)
                : throw Refusal.Invalid($"until must be after the history begins, at {Clock.Text(history.Begin)}.", "until");
        }
        return stages => new FitZips(FitSteps.Run(stages, _ => history, options));
    }

    /// <summary>Null for a fab that does not stem from a fit.</summary>
    private async Task<EarlierFit?> EarlierAsync(FitDefinition definition)
    {
        if (definition.Corrected is null)
        {
            return null;
        }

        (FabFolder Tables, byte[]? AsFitted)? corrected = FitZips.Open(await fabs.ZipAsync(definition.Corrected));
        byte[]? asFitted =
            corrected?.AsFitted ?? (definition.Fitted is { } fitted ? FitZips.Open(await fabs.ZipAsync(fitted))?.AsFitted : null);
        try
        {
            return asFitted is null ? null
                : FitReport.Earlier(asFitted, corrected?.Tables ?? throw Unreadable("is not a zip of one fab's tables"));
        }
        catch (Exception damage) when (damage is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            throw Unreadable($"has a damaged {FitReport.AsFittedFile}");
        }

        Refusal Unreadable(string cause) => Refusal.Invalid(
            $"The version of {definition.History.Fab} that is in use {cause}, so your corrections cannot be found. " +
            "Upload it again, or set keepCorrections to false.",
            "keepCorrections");
    }
}
