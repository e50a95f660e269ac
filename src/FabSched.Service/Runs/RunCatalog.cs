using FabSched.Service.Settings;
using FabSched.Studies.Artifacts;
using FabSched.Studies.Stages;

namespace FabSched.Service.Runs;

/// <summary>Opens the work of a run of any kind, and publishes what the work made.</summary>
internal sealed class RunCatalog(IArtifactStore store, IEnumerable<IRunKind> kinds, IEnumerable<IRunPublisher> publishers)
{
    /// <summary>An open run holds its fab, its snapshots and a simulator for each thread. A stage's tasks come together.</summary>
    private const int RunsKeptOpen = 4;

    /// <summary>Summaries are cached, because lists are requested often and each summary is read from a large file.</summary>
    private const int SummariesKept = 2_000;

    private readonly Recent<RunId, string> summaries = new(SummariesKept);
    private readonly Recent<RunId, IStagedWork> open = new(RunsKeptOpen) { IsMemoryShort = () => ServiceLimits.IsMemoryShort };

    public Task<IStagedWork> OpenAsync(RunId run) => open.GetAsync(run, () => KindOf(run).OpenAsync(store.Within(run.Folder())));

    public Task<string> SummaryAsync(RunId run) => summaries.GetAsync(run, () => KindOf(run).SummariseAsync(store.Within(run.Folder())));

    public Task PublishAsync(RunId run) =>
        Task.WhenAll(publishers.Select(publisher => publisher.PublishAsync(run, store.Within(run.Folder()))));

    private IRunKind KindOf(RunId run) => kinds.Single(kind => kind.Kind == run.Kind);
}
