using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Documents;

namespace FabSched.Service.Settings;

/// <summary>The service's own limits, on top of those of fabs, policies, settings and dispatch requests. See docs/operating.md.</summary>
internal static class ServiceLimits
{
    public const int SettingsBytes = 64 << 10;

    /// <summary>A warm-up or a rollout is never split, and has to end well inside the function timeout.</summary>
    public const int Days = 3_650;

    /// <summary>One activity reads them all, to sum them up.</summary>
    public const int EvaluationRollouts = 10_000;

    /// <summary>Also the stride between the first seeds of two nights.</summary>
    public const int NightlySeeds = 1_000;

    public const int PageItems = 100;

    /// <summary>All the uploads of one history are in memory while it is read.</summary>
    private const long HistoryBytes = 512 << 20;
    private const int HistoryUploads = 1_000;

    /// <summary>Leaves an instance of 2 GB room for the Functions host, for the work in hand and for garbage.</summary>
    private const long CacheBytes = 768 << 20;

    /// <summary>Whether caches of large things should let go of what they hold.</summary>
    public static bool IsMemoryShort => GC.GetTotalMemory(forceFullCollection: false) > CacheBytes;

    public static void CheckSize(EvaluationSettings settings, int rollouts)
    {
        CheckDays(settings.Warmup, "warmup");
        CheckDays(settings.Days, "days");
        CheckDays(settings.RolloutDays, "settle", "plus days must");
        if (rollouts > EvaluationRollouts)
        {
            string field = settings.Precision is null ? "seeds" : "mostSeeds";
            throw StrictJson.Fault(field, $"times dispatchers times scenarios must be at most {EvaluationRollouts:N0}");
        }
    }

    public static void CheckHistory(int uploads, long bytes)
    {
        if (uploads > HistoryUploads || bytes > HistoryBytes)
        {
            throw StrictJson.Fault(
                "history", $"may have at most {HistoryUploads:N0} uploads and {HistoryBytes >> 20} MiB. Remove the oldest, and send zips");
        }
    }

    public static void CheckDays(double days, string field, string verb = "must")
    {
        if (days > Days)
        {
            throw StrictJson.Fault(field, $"{verb} be at most {Days} in the service, not {days}");
        }
    }
}
