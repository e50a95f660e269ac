namespace FabSched.Service.Runs;

/// <summary>The Durable engine, whether it is in our process or in the Functions host. It fails as storage does.</summary>
internal interface IRunEngine
{
    /// <summary>Long enough to look into a failure.</summary>
    static readonly TimeSpan HistoriesKept = TimeSpan.FromDays(1);

    /// <summary>What a purge does not finish in this time is left to the next.</summary>
    static readonly TimeSpan PurgePatience = TimeSpan.FromMinutes(10);

    /// <summary>Schedules the orchestration that drives an attempt.</summary>
    Task StartAsync(Attempt attempt);

    /// <summary>Whether the attempt's orchestration exists and can still make progress.</summary>
    Task<bool> IsDrivingAsync(Attempt attempt);

    /// <summary>Deletes the histories of orchestrations that have ended, and began before then. No run's status depends on one.</summary>
    Task PurgeAsync(DateTimeOffset before);
}
