using FabSched.Simulation.Clocks;

namespace FabSched.History.Records;

/// <summary>A history's times are seconds since 1970, in UTC.</summary>
internal static class Clock
{
    public static double Seconds(DateTime utc) => (double)(utc.Ticks - DateTime.UnixEpoch.Ticks) / TimeSpan.TicksPerSecond;

    /// <summary>To the millisecond.</summary>
    public static DateTime Date(double seconds) =>
        DateTime.UnixEpoch.AddTicks((long)Math.Round(seconds * 1_000) * TimeSpan.TicksPerMillisecond);

    public static string Text(double seconds, Zone? zone = null) => $"{(zone ??= Zone.Utc).Show(Date(seconds))} {zone.Id}";
}
