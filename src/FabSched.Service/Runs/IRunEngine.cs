namespace FabSched.Service.Runs;

/// <summary>The Durable engine, whether it is in our process or in the Functions host.</summary>
internal interface IRunEngine
{
    /// <summary>Schedules the orchestration that drives an attempt.</summary>
    Task StartAsync(Attempt attempt);

    /// <summary>Whether the attempt's orchestration exists and can still make progress.</summary>
    Task<bool> IsDrivingAsync(Attempt attempt);
}
