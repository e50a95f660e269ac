using System.Text.Json.Nodes;
using FabSched.Service.Registry;
using FabSched.Service.Runs;
using FabSched.Service.Settings;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Stages;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Reports;
using FabSched.Studies.Stages;

namespace FabSched.Service.RunKinds;

/// <summary>The fields of a request that are not settings. The settings stand beside them, so a request skips unmapped members.</summary>
internal abstract record StudyRequest(string Fab, string? Id);

/// <summary>All that decides a study, with the versions that its names stood for. It is stored first, and never changes.</summary>
internal abstract record StudyDefinition
{
    public const string File = "definition.json";

    public abstract Asked Asked();
}

/// <summary>What the caller asked for. The API shows it. An id may be used again only with the same request.</summary>
internal sealed record Asked(string Fab, object Settings, IReadOnlyList<ChosenDispatcher>? Dispatchers = null)
{
    public ChosenDispatcher? Dispatcher { get; init; }

    /// <summary>Names its data, such as a live state, by content.</summary>
    public object? State { get; init; }
}

/// <summary>A kind of study, as the routes that all kinds share see it.</summary>
internal abstract class StudyRuns(RunKind kind, string resultFile, Type request, Type settings) : IRunKind
{
    public RunKind Kind => kind;

    public string ResultFile => resultFile;

    public (Type Request, Type Settings) Body => (request, settings);

    public virtual int BodyBytes => ServiceLimits.SettingsBytes;

    /// <summary>Reads a request, and refuses one that could not run. Adds the files that it sent to <paramref name="inputs"/>.</summary>
    public abstract Task<(string? Id, StudyDefinition Definition)> ReadRequestAsync(byte[] body, Dictionary<string, byte[]> inputs);

    public abstract Task<StudyDefinition> DefinitionAsync(IArtifactStore files);

    public abstract Task<IStagedWork> OpenAsync(IArtifactStore files);

    /// <summary>The version of a fab that a completed run has added, if its kind adds one.</summary>
    public virtual Task<FabDescription?> MadeAsync(IArtifactStore files) => Task.FromResult<FabDescription?>(null);

    public virtual async Task<string> SummariseAsync(IArtifactStore files) =>
        await files.ReadAsync(resultFile) is { } json ? (string)JsonNode.Parse(json)!["summary"]! : "";
}

/// <summary>A kind of study says only how a request becomes a definition, and how a definition becomes the study.</summary>
internal abstract class StudyRuns<TRequest, TSettings, TDefinition>(RunKind kind, string resultFile)
    : StudyRuns(kind, resultFile, typeof(TRequest), typeof(TSettings))
    where TRequest : StudyRequest
    where TDefinition : StudyDefinition
{
    public sealed override async Task<(string?, StudyDefinition)> ReadRequestAsync(byte[] body, Dictionary<string, byte[]> inputs)
    {
        (TRequest request, byte[] settings) = FlatBody.Split<TRequest>(body);
        TDefinition definition = await DefineAsync(request, StrictJson.Parse<TSettings>(settings), inputs);

        // What does not fit the fab is a 400 now, and not a failed run later.
        _ = await OpenAsync(definition, path => Task.FromResult(inputs[path]));
        return (request.Id, definition);
    }

    public sealed override async Task<StudyDefinition> DefinitionAsync(IArtifactStore files) =>
        await files.RequireJsonAsync<TDefinition>(StudyDefinition.File);

    public sealed override async Task<IStagedWork> OpenAsync(IArtifactStore files) =>
        new StoredStudy(files, ResultFile, await OpenAsync((TDefinition)await DefinitionAsync(files), files.RequireAsync));

    protected abstract Task<TDefinition> DefineAsync(TRequest request, TSettings settings, Dictionary<string, byte[]> inputs);

    protected abstract Task<Func<IStages, IReport>> OpenAsync(TDefinition definition, Func<string, Task<byte[]>> readInput);
}
