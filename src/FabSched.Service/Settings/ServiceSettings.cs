using System.Globalization;
using FabSched.Simulation;
using FabSched.Simulation.Documents;
using NCrontab;

namespace FabSched.Service.Settings;

/// <summary>What an operator can set. Both hosts read it from environment variables, which on Azure are the app settings.</summary>
internal sealed record ServiceSettings
{
    public const string NightlyVariable = "FABSCHED_NIGHTLY";
    public const string RecoveryVariable = "FABSCHED_RECOVERY_SECONDS";
    public const string DeadlineVariable = "FABSCHED_ACTIVITY_SECONDS";

    private const string Off = "off";

    public int ConcurrentRuns { get; init; } = 16;

    /// <summary>
    /// How long a worker may be silent before its work goes to another. Under about 10 seconds, a busy worker looks silent too.
    /// </summary>
    public TimeSpan Recovery { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>
    /// How long one activity may take. It must be below host.json's <c>functionTimeout</c>. At that timeout, the Durable extension would
    /// queue the activity again for ever, without telling the orchestration.
    /// </summary>
    public TimeSpan ActivityDeadline { get; init; } = TimeSpan.FromMinutes(50);

    /// <summary>In UTC; null for never. The Functions host reads it with the same library.</summary>
    public string? NightlyCron { get; init; } = "0 0 2 * * *";

    public CrontabSchedule? NightlySchedule => NightlyCron is null ? null : ParseSchedule(NightlyCron);

    /// <summary>The rule that a policy must not fall behind.</summary>
    public string NightlyBaseline { get; init; } = "odd";

    public int NightlySeeds { get; init; } = 20;

    public int NightlyDays { get; init; } = 180;

    public int NightlyWarmup { get; init; } = 365;

    /// <summary>How far back in a history the nightly backtest begins.</summary>
    public int NightlyWeeks { get; init; } = 4;

    public static ServiceSettings Read(Func<string, string?> variable)
    {
        ServiceSettings standard = new();
        return new()
        {
            ConcurrentRuns = Number("FABSCHED_CONCURRENT_RUNS", 1, 1_000) ?? standard.ConcurrentRuns,
            Recovery = Number(RecoveryVariable, 3, 3_600) is { } seconds ? TimeSpan.FromSeconds(seconds) : standard.Recovery,
            ActivityDeadline = Number(DeadlineVariable, 1, 86_400) is { } most ? TimeSpan.FromSeconds(most) : standard.ActivityDeadline,
            NightlyCron = Text(NightlyVariable) is { } cron ? CheckSchedule(cron) : standard.NightlyCron,
            NightlyBaseline = Rule("FABSCHED_NIGHTLY_BASELINE") ?? standard.NightlyBaseline,
            NightlySeeds = Number("FABSCHED_NIGHTLY_SEEDS", 2, ServiceLimits.NightlySeeds) ?? standard.NightlySeeds,
            NightlyDays = Number("FABSCHED_NIGHTLY_DAYS", 1, ServiceLimits.Days) ?? standard.NightlyDays,
            NightlyWarmup = Number("FABSCHED_NIGHTLY_WARMUP", 0, ServiceLimits.Days) ?? standard.NightlyWarmup,
            NightlyWeeks = Number("FABSCHED_NIGHTLY_WEEKS", 2, 52) ?? standard.NightlyWeeks,
        };

        string? Text(string name) => variable(name)?.Trim() is { Length: > 0 } text ? text : null;

        string? Rule(string name) => Text(name) is not { } text
            ? null
            : Rules.Find(text)?.Name ?? throw StrictJson.Fault(name, $"must be a rule ({string.Join(", ", Rules.All)}), not '{text}'");

        int? Number(string name, int least, int most) => Text(name) switch
        {
            null => null,
            var text when int.TryParse(text, CultureInfo.InvariantCulture, out int number) && number >= least && number <= most => number,
            var text => throw StrictJson.Fault(name, $"must be a whole number from {least} to {most}, not '{text}'"),
        };
    }

    /// <summary>
    /// These settings for a host that ends a function after <paramref name="timeout"/>, or never if that is negative. A tenth of the time
    /// is left for the activity to stop and report.
    /// </summary>
    public ServiceSettings Under(TimeSpan timeout) =>
        timeout > TimeSpan.Zero && ActivityDeadline > timeout * 0.9 ? this with { ActivityDeadline = timeout * 0.9 } : this;

    private static string? CheckSchedule(string cron) =>
        cron.Equals(Off, StringComparison.OrdinalIgnoreCase) ? null
        : ParseSchedule(cron) is not null ? cron
        : throw StrictJson.Fault(NightlyVariable, $"must be a cron expression such as '0 0 2 * * *' (02:00 UTC), or off, not '{cron}'");

    private static CrontabSchedule? ParseSchedule(string cron) =>
        CrontabSchedule.TryParse(cron, new() { IncludingSeconds = cron.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length == 6 });
}
