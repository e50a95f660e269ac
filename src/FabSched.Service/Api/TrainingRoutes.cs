using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using FabSched.Learning.Pretext;
using FabSched.Learning.Training;
using FabSched.Service.Registry;
using FabSched.Service.RunKinds;
using FabSched.Service.Runs;
using FabSched.Service.Settings;
using FabSched.Simulation.Documents;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Evaluations;
using FabSched.Studies.Fabs;
using FabSched.Studies.Training;

namespace FabSched.Service.Api;

/// <summary>Beside these fields, the body holds any of <see cref="TrainingSettings"/>.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
internal sealed record TrainingRequest(string Fab, string? Id = null, IReadOnlyList<string>? Rule = null, bool? Use = null);

internal sealed record TrainingView : RunView
{
    [SetsRequiredMembers]
    public TrainingView(RunView run, TrainingDefinition definition) : base(run) =>
        (Fab, Settings) = (definition.Fab.Name, definition.Settings);

    public string Fab { get; }

    public TrainingSettings Settings { get; }

    /// <summary>Left out of lists, as is the verdict.</summary>
    public IReadOnlyList<CurvePoint>? Curve { get; init; }

    /// <summary>How the policy compares with the rules, once that is known.</summary>
    public string? Verdict { get; init; }

    /// <summary>The version that it made, once it has completed. Left out of lists.</summary>
    public PolicyView? Policy { get; init; }
}

internal sealed class TrainingRoutes(
    RunRoutes runs, FabRegistry fabs, PolicyRegistry policies, DispatcherChoice choice, LiveWarnings warnings) : IRoutes
{
    private static readonly Content Body = new(Reply.JsonType, typeof(TrainingRequest), typeof(TrainingSettings));

    public IEnumerable<Route> Routes => runs.For<TrainingView>(RunKind.Training, Body, typeof(TrainingView), StartAsync, DescribeAsync);

    private static Task<TrainingDefinition> DefinitionAsync(IArtifactStore files) =>
        files.RequireJsonAsync<TrainingDefinition>(TrainingDefinition.File);

    private async Task<TrainingView> DescribeAsync(RunView run, IArtifactStore files, bool full)
    {
        TrainingView view = new(run, await DefinitionAsync(files));
        if (!full)
        {
            return view;
        }

        bool goesLive = await TrainingRuns.GoesLiveAsync(files);
        int? live = (await policies.FindAsync(new(run.Id)))?.Version;
        view = view with { Curve = await StoredTraining.CurveAsync(files) };
        if (run.Status != RunStatus.Completed)
        {
            string threat =
                $"When this training ends, its policy will dispatch in place of version {live} of {run.Id}, whatever its result. " +
                "With \"use\": false, a training only stores its policy.";
            bool willReplace = goesLive && live is not null && run.Status != RunStatus.Cancelled;
            return willReplace ? view with { Warnings = [.. run.Warnings!, threat] } : view;
        }

        PolicyVersion made = (await policies.VersionsAsync(run.Id)).Last(version => version.Origin.Training == run.Id);
        int[] usedEarlier = [.. (await policies.UsesAsync(run.Id)).TakeWhile(number => number != made.Version)];
        string[] replaced = goesLive && usedEarlier is [.., int before]
            ? [$"This training's policy took the place of version {before} of {run.Id}, to which you can roll back."]
            : [];
        return view with
        {
            Verdict = (await StoredEvaluation.ResultAsync(files))?.Verdict,
            Policy = new(made, live == made.Version),
            Warnings = [.. run.Warnings!, .. replaced, .. await warnings.OfAsync(made)],
        };
    }

    private async Task<RunId> StartAsync(ApiCall call)
    {
        (TrainingRequest request, byte[] overrides) = FlatBody.Split<TrainingRequest>(await call.BodyAsync());
        RunId run = new(RunKind.Training, PolicyRegistry.CheckName(request.Id ?? runs.NewId(), "id"));
        // Read as settings first, since a JsonObject cannot even hold a field that is given twice.
        _ = StrictJson.Parse<TrainingSettings>(overrides);
        TrainingSettings settings = TrainingSettings.Resolve(JsonNode.Parse(overrides)!.AsObject());
        ServiceLimits.CheckDays(settings.Warmup, "warmup");
        ServiceLimits.CheckDays(settings.Days, "days");
        ServiceLimits.CheckDays(settings.Cases().Max(each => each.Days) * settings.Repeats, "repeats", "times days must");
        ServiceLimits.CheckDays(settings.TestDays, "testDays");
        ServiceLimits.CheckDays(settings.Settle + Math.Max(settings.Warmup, settings.TestDays), "settle", "plus warmup or testDays must");
        ServiceLimits.CheckDays(settings.SampleDays, "sampleDays");
        _ = Encoders.Named(settings.Encoder);

        TrainingDefinition definition = await DefineAsync(request, settings);
        return await runs.SubmitAsync(
            run, TrainingDefinition.File, definition, DefinitionAsync, it => new { Fab = it.Fab.Name, it.Settings }, call, []);
    }

    private async Task<TrainingDefinition> DefineAsync(TrainingRequest request, TrainingSettings settings)
    {
        FabVersion fab = await fabs.RequireAsync(request.Fab);
        Dictionary<string, FabVersion> others = [];
        foreach (string name in TrainingDefinition.OtherFabNames(settings))
        {
            others[name] = await fabs.RequireAsync(name);
        }

        ChosenDispatcher? from = settings.From is null ? null : await choice.ChooseAsync(settings.From, fab, "from", new(request.Rule));
        TrainingDefinition definition = new(fab, settings)
        {
            OtherFabs = others.Count == 0 ? null : others,
            FromFile = from is null ? null : TrainingDefinition.FileOf(await choice.OpenAsync(from)),
        };
        _ = (await definition.OpenAsync(fabs.LoadAsync)).SimulatedFabs(settings);
        return definition;
    }
}
