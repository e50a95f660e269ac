using FabSched.Service.Refusals;
using FabSched.Service.Registry;
using FabSched.Service.RunKinds;
using FabSched.Service.Runs;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Fabs;
using FabSched.Studies.Training;
using Microsoft.AspNetCore.Http;

namespace FabSched.Service.Api;

/// <summary>The routes and the handling that every kind of run shares.</summary>
internal sealed class RunRoutes(
    IArtifactStore store,
    RunLedger ledger,
    RunControl control,
    RunCatalog catalog,
    FabRegistry fabs,
    LiveWarnings warnings,
    TimeProvider clock)
{
    private static readonly Dictionary<string, string> MediaTypes = new()
    {
        [".json"] = Reply.JsonType,
        [".csv"] = "text/csv; charset=utf-8",
        [".html"] = "text/html; charset=utf-8",
        [".zip"] = "application/zip",
        [".rule"] = "text/plain; charset=utf-8",
    };

    /// <summary>Describes a run for a list, or in <paramref name="full"/>.</summary>
    public delegate Task<TView> Describe<TView>(RunView run, IArtifactStore files, bool full);

    /// <summary>An id that sorts by time, for a request that gave none.</summary>
    public string NewId() => $"{clock.GetUtcNow():yyyyMMdd-HHmmss}-{Guid.NewGuid().ToString("N")[..6]}";

    /// <summary><paramref name="shape"/> is the view as OpenAPI describes it.</summary>
    public IEnumerable<Route> For<TView>(
        RunKind kind, Content request, Type shape, Func<ApiCall, Task<RunId>> start, Describe<TView> describe) where TView : RunView
    {
        string folder = RunId.FolderOf(kind);
        Content[] view = [new(Reply.JsonType, shape)], page = [new(Reply.JsonType, typeof(Page<>).MakeGenericType(shape))];
        return
        [
            new("POST", folder, "Start one. The same id and body again is the same run.", StartAsync)
            {
                Takes = request,
                Gives = view,
                Statuses = [StatusCodes.Status202Accepted],
            },
            new("GET", folder, $"List the {folder}.", ListAsync) { Gives = page, Query = [Page.After] },
            new("GET", $"{folder}/{{id}}", "Get its status and its result.", call => ReplyAsync(RunIn(call))) { Gives = view },
            Command("pause", "Start no more of its rollouts until it is resumed.", (run, _) => control.PauseAsync(run)),
            Command("resume", "Carry on with one that is paused or has failed.", (run, call) => control.ResumeAsync(run, call.Engine)),
            Command("cancel", "End it for good.", (run, _) => control.CancelAsync(run)),
            new("GET", $"{folder}/{{id}}/{{file}}", "Get one of its `files`, such as report.html.", call => FileAsync(RunIn(call), call))
            {
                Gives = [.. MediaTypes.Values.Select(mediaType => new Content(mediaType.Split(';')[0]))],
            },
        ];

        RunId RunIn(ApiCall call) => new(kind, call.Name("id"));

        Route Command(string verb, string summary, Func<RunId, ApiCall, Task> act) =>
            new("POST", $"{folder}/{{id}}/{verb}", summary, call => ActAsync(call, act)) { Gives = view };

        async Task<Reply> ActAsync(ApiCall call, Func<RunId, ApiCall, Task> act)
        {
            await act(RunIn(call), call);
            return await ReplyAsync(RunIn(call));
        }

        async Task<Reply> StartAsync(ApiCall call)
        {
            RunId run = await RepeatedAsync(kind, await call.BodyAsync()) ?? await start(call);
            return (await ReplyAsync(run)).With("Location", $"/api/{run.Folder()}") with { Status = StatusCodes.Status202Accepted };
        }

        async Task<Reply> ReplyAsync(RunId run) =>
            Reply.Json(await ViewAsync(run, describe, full: true) ?? throw Refusal.NotFound($"There is no {run}.", "id"));

        async Task<Reply> ListAsync(ApiCall call) => await Page.ReplyAsync(
            call,
            (await store.ListAsync(folder)).Where(id => !new RunId(kind, id).IsNightly()),
            id => ViewAsync(new(kind, id), describe, full: false));
    }

    /// <summary>Stores a run's definition and starts it, unless the same <paramref name="request"/> has done so before.</summary>
    /// <param name="run">The run.</param>
    /// <param name="file">The name of its definition.</param>
    /// <param name="definition">The definition.</param>
    /// <param name="read">Reads the definition that is stored.</param>
    /// <param name="request">The part of a definition that the caller gave, without the versions that its names stood for.</param>
    /// <param name="call">The request.</param>
    /// <param name="inputs">The files that the definition refers to.</param>
    public async Task<RunId> SubmitAsync<T>(
        RunId run,
        string file,
        T definition,
        Func<IArtifactStore, Task<T>> read,
        Func<T, object> request,
        ApiCall call,
        Dictionary<string, byte[]> inputs)
        where T : class
    {
        (IArtifactStore files, RunReceipt receipt) = (store.Within(run.Folder()), RunReceipt.Of(await call.BodyAsync()));
        if (await ledger.FirstAsync(run) is not null)
        {
            await RequireSameAsync();
            return run;
        }

        await control.AdmitAsync(run, async () =>
        {
            foreach ((string path, byte[] content) in inputs)
            {
                await files.TryCreateAsync(path, content);
            }

            await files.TryCreateJsonAsync<object>(file, definition);
            await RequireSameAsync();
            await files.TryCreateJsonAsync(RunReceipt.File, receipt);
            return await control.StartAsync(run, call.Engine);
        });
        return run;

        async Task RequireSameAsync()
        {
            bool? use = (await files.ReadJsonAsync<RunReceipt>(RunReceipt.File) ?? receipt).Use;
            string[] differences =
            [
                .. Differences.Between(request(await read(files)), request(definition)),
                .. Differences.Between(new { Use = use }, new { receipt.Use }),
            ];
            if (differences is not [])
            {
                throw Refusal.Conflict($"The id is taken by a {run} where {string.Join("; ", differences)}.", "id");
            }
        }
    }

    /// <summary>
    /// The run that the same body started before, if any. We look before checking the body, because its fab or policies may since have been
    /// replaced with ones that it does not fit.
    /// </summary>
    private async Task<RunId?> RepeatedAsync(RunKind kind, byte[] body) =>
        RunReceipt.Identify(body) is var (id, hash)
        && new RunId(kind, ArtifactName.Check(id, "id")) is var run
        && (await store.Within(run.Folder()).ReadJsonAsync<RunReceipt>(RunReceipt.File))?.Sha256 == hash
        && await ledger.FirstAsync(run) is not null
            ? run
            : null;

    private async Task<IReadOnlyList<string>> WarningsAsync(RunId run, RunState state, IArtifactStore files)
    {
        IReadOnlyList<string> asked = (await files.ReadJsonAsync<RunReceipt>(RunReceipt.File))?.Warnings ?? [];
        OnFab? definition = await files.ReadJsonAsync<OnFab>(run.Kind == RunKind.Training ? TrainingDefinition.File : StudyDefinition.File);
        if (definition?.Fab is not { } fab || await fabs.FindAsync(fab.Name) is not { } live)
        {
            return asked;
        }

        return !live.Is(fab)
            ? [.. asked, $"This run does not use the version of the fab {fab.Name} that is in use now, which is version {live.Version}."]
            : state.Status == RunStatus.Completed ? [.. asked, .. await warnings.DoubtsAsync(live)] : asked;
    }

    private async Task<TView?> ViewAsync<TView>(RunId run, Describe<TView> describe, bool full) where TView : RunView
    {
        if (await ledger.CurrentAsync(run) is not { } state)
        {
            return null;
        }

        IArtifactStore files = store.Within(run.Folder());
        RunProgress? progress = await ledger.ProgressAsync(run);
        bool isRunning = state.Status == RunStatus.Running;
        RunView view = new()
        {
            Id = run.Name,
            Status = isRunning && progress is null ? RunStatus.Pending : state.Status,
            Error = state.Status == RunStatus.Failed ? state.Reason : null,
            Summary = state.Status == RunStatus.Completed ? await catalog.SummaryAsync(run) : null,
            Warnings = full ? await WarningsAsync(run, state, files) : null,
            Created = (state.Number == 1 ? state : await ledger.FirstAsync(run) ?? state).Since,
            Since = state.Since,
            Stage = state.Status == RunStatus.Completed ? null : progress?.Stage,
            Generation = run.Kind == RunKind.Training ? progress?.Number ?? 0 : 0,
            SecondsLeft = isRunning && progress?.ExpectedEnd - clock.GetUtcNow() is { } left ? Math.Max(0, (long)left.TotalSeconds) : null,
            Files = full ? [.. (await store.ListAsync(run.Folder())).Where(IsServed)] : null,
        };
        return await describe(view, files, full);
    }

    private static bool IsServed(string file) => MediaTypes.ContainsKey(Path.GetExtension(file)) && file != RunProgress.File;

    private async Task<Reply> FileAsync(RunId run, ApiCall call) =>
        call.Name("file") is var file && IsServed(file) && await store.Within(run.Folder()).ReadAsync(file) is { } content
            ? new(MediaTypes[Path.GetExtension(file)], content)
            : throw Refusal.NotFound($"There is no {run} with a file '{file}'. An id may not hold a slash.", "file");

    /// <summary>The part that the definitions of all kinds of run share.</summary>
    private sealed record OnFab(FabVersion? Fab = null);
}
