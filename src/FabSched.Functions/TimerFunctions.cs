using FabSched.Service.Nightly;
using FabSched.Service.Runs;
using FabSched.Service.Settings;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace FabSched.Functions;

internal sealed class TimerFunctions(NightlyEvaluation nightly, RunControl runs, TimeProvider clock)
{
    /// <summary>A timer can fire a moment early. This margin keeps a midnight run from getting the previous day's date.</summary>
    private static readonly TimeSpan Earliness = TimeSpan.FromSeconds(5);

    /// <summary><see cref="NightlyTimer"/> sets its schedule.</summary>
    [Function(nameof(Nightly))]
    [FixedDelayRetry(maxRetryCount: 5, delayInterval: "00:01:00")]
    public Task Nightly([TimerTrigger($"%{ServiceSettings.NightlyVariable}%")] TimerInfo timer, [DurableClient] DurableTaskClient client) =>
        nightly.StartAsync(DateOnly.FromDateTime(clock.GetUtcNow().UtcDateTime + Earliness), new DurableClientEngine(client));

    [Function(nameof(Recover))]
    public Task Recover(
        [TimerTrigger("0 */5 * * * *")] TimerInfo timer, [DurableClient] DurableTaskClient client, CancellationToken cancellation) =>
        runs.RecoverAsync(new DurableClientEngine(client), cancellation);

    [Function(nameof(Purge))]
    public Task Purge([TimerTrigger("0 30 */6 * * *")] TimerInfo timer, [DurableClient] DurableTaskClient client) =>
        new DurableClientEngine(client).PurgeAsync(clock.GetUtcNow() - IRunEngine.HistoriesKept);
}
