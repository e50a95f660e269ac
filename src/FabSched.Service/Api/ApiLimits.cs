using FabSched.Simulation.Documents;

namespace FabSched.Service.Api;

/// <summary>The service's own limits, on top of those of fabs, policies, settings and dispatch requests. See docs/operating.md.</summary>
internal static class ApiLimits
{
    public const int SettingsBytes = 64 << 10;

    /// <summary>A warm-up or a rollout is never split, and has to end well inside the function timeout.</summary>
    public const int Days = 3_650;

    /// <summary>They are one stage, and so one orchestration history.</summary>
    public const int EvaluationRollouts = 10_000;

    public const int PageItems = 100;

    public static void CheckDays(double days, string field, string verb = "must")
    {
        if (days > Days)
        {
            throw StrictJson.Fault(field, $"{verb} be at most {Days} in the service, not {days}");
        }
    }
}
