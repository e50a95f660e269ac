using FabSched.Service.Nightly;
using FabSched.Service.Runs;
using FabSched.Service.Settings;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace FabSched.Service.Hosting;

/// <summary>What timer triggers do in the Functions app, for <c>serve</c>: the nightly evaluation, recovery and purging.</summary>
internal sealed class Chores(
    NightlyEvaluation nightly, RunControl runs, IRunEngine engine, ServiceSettings settings, TimeProvider clock, ILogger<Chores> log)
    : BackgroundService
{
    /// <summary>A timer does not count the time that a machine sleeps, so the wall clock is read again this often.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(1);

    private static readonly TimeSpan PurgeInterval = TimeSpan.FromHours(6);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(NightsAsync(stoppingToken), RecoveryAsync(stoppingToken), PurgesAsync(stoppingToken));

    private async Task NightsAsync(CancellationToken stopping)
    {
        while (clock.GetUtcNow().UtcDateTime is var now && settings.NightlySchedule?.GetNextOccurrence(now) is { } due)
        {
            await TryAsync("search for missed nights", () => nightly.NoteMissedAsync(now), stopping);
            while (due - clock.GetUtcNow().UtcDateTime is { Ticks: > 0 } left)
            {
                await Task.Delay(left < LongestWait ? left : LongestWait, clock, stopping);
            }

            while (!await TryAsync("nightly evaluation", () => nightly.StartAsync(DateOnly.FromDateTime(due), engine), stopping))
            {
                await Task.Delay(settings.Recovery, clock, stopping);
            }
        }
    }

    private async Task RecoveryAsync(CancellationToken stopping)
    {
        while (true)
        {
            await TryAsync("search for lost runs", () => runs.RecoverAsync(engine, stopping), stopping);
            await Task.Delay(settings.Recovery / 2, clock, stopping);
        }
    }

    private async Task PurgesAsync(CancellationToken stopping)
    {
        while (true)
        {
            await TryAsync("purge of old histories", () => engine.PurgeAsync(clock.GetUtcNow() - IRunEngine.HistoriesKept), stopping);
            await Task.Delay(PurgeInterval, clock, stopping);
        }
    }

    private async Task<bool> TryAsync(string name, Func<Task> chore, CancellationToken stopping)
    {
        try
        {
            await chore().WaitAsync(stopping);
            return true;
        }
        catch (Exception failure) when (!stopping.IsCancellationRequested)
        {
            log.ChoreFailed(name, failure.Message);
            return false;
        }
    }
}
