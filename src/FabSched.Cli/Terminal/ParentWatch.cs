using System.Diagnostics;

namespace FabSched.Cli.Terminal;

/// <summary>Ends this process when the one that <c>FABSCHED_PARENT</c> names has gone, however that went.</summary>
internal static class ParentWatch
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    /// <summary>Null if no process is named.</summary>
    public static Timer? Start() => int.TryParse(Environment.GetEnvironmentVariable("FABSCHED_PARENT"), out int id)
        ? new(_ => ExitWithout(id), null, Interval, Interval)
        : null;

    private static void ExitWithout(int id)
    {
        try
        {
            Process.GetProcessById(id).Dispose();
        }
        catch (ArgumentException)
        {
            Environment.Exit(CommandRunner.Failure);
        }
    }
}
