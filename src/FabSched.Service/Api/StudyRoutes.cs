using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Nodes;
using FabSched.Service.Registry;
using FabSched.Service.RunKinds;
using FabSched.Service.Runs;
using FabSched.Studies.Artifacts;

namespace FabSched.Service.Api;

/// <summary>What the API says of a study with these settings.</summary>
internal sealed record View<TSettings> : RunView
{
    [SetsRequiredMembers]
    public View(RunView run, Asked asked) : base(run)
    {
        (Fab, Dispatcher, Dispatchers, Settings) =
            (asked.Fab, asked.Dispatcher?.Name, asked.Dispatchers?.Select(chosen => chosen.Name), (TSettings)asked.Settings);
        IEnumerable<ChosenDispatcher> all = asked.Dispatcher is { } one ? [one] : asked.Dispatchers ?? [];
        Tested = [.. all.Where(chosen => chosen.Policy is not null || chosen.Rule is not null)];
    }

    public string Fab { get; }

    public string? Dispatcher { get; }

    public IEnumerable<string>? Dispatchers { get; }

    /// <summary>The version of each policy among them, and the text of each typed rule.</summary>
    public IReadOnlyList<ChosenDispatcher> Tested { get; }

    public TSettings Settings { get; }

    /// <summary>What the command prints with <c>--json</c>. Left out of lists.</summary>
    public JsonNode? Result { get; init; }

    /// <summary>The version of the fab that a fit made, with its warnings. Left out of lists.</summary>
    public FabView? Made { get; init; }
}

/// <summary>The routes of every kind of study.</summary>
internal sealed class StudyRoutes(RunRoutes runs, IEnumerable<IRunKind> kinds, LiveWarnings warnings) : IRoutes
{
    public IEnumerable<Route> Routes => kinds.OfType<StudyRuns>().SelectMany(kind => runs
        .For(
            kind.Kind,
            new(Reply.JsonType, kind.Body.Request, kind.Body.Settings),
            typeof(View<>).MakeGenericType(kind.Body.Settings),
            call => StartAsync(kind, call),
            (run, files, full) => DescribeAsync(kind, run, files, full))
        .Select(route => route.Takes is null ? route : route with { BodyBytes = kind.BodyBytes }));

    private async Task<View<object>> DescribeAsync(StudyRuns kind, RunView run, IArtifactStore files, bool full)
    {
        View<object> view = new(run, (await kind.DefinitionAsync(files)).Asked());
        return !full || run.Status != RunStatus.Completed ? view : view with
        {
            Result = JsonNode.Parse(await files.RequireAsync(kind.ResultFile)),
            Made = await kind.MadeAsync(files) is { } made ? await warnings.WeighAsync(made) : null,
        };
    }

    private static object Given(Asked asked) => new
    {
        asked.Fab,
        Dispatcher = asked.Dispatcher?.Asked(),
        Dispatchers = asked.Dispatchers?.Select(chosen => chosen.Asked()),
        asked.Settings,
        asked.State,
    };

    private async Task<RunId> StartAsync(StudyRuns kind, ApiCall call)
    {
        Dictionary<string, byte[]> inputs = [];
        (string? id, StudyDefinition definition) = await kind.ReadRequestAsync(await call.BodyAsync(), inputs);
        RunId run = new(kind.Kind, ArtifactName.Check(id ?? runs.NewId(), "id"));
        return await runs.SubmitAsync(
            run, StudyDefinition.File, definition, kind.DefinitionAsync, each => Given(each.Asked()), call, inputs);
    }
}
