using System.Diagnostics;

namespace FabSched.Benchmarks;

/// <summary>Times the whole command, start-up included, on a week of LV/HM.</summary>
internal static class ForecastRace
{
    public static void Run(string tool, string fab)
    {
        DirectoryInfo state = Directory.CreateTempSubdirectory("fabsched-forecast-");
        try
        {
            Measure(tool, "request", fab, "--dispatcher", "odd", "--days", "30", "--out", state.FullName);
            (double wall, double cpu, long bytes) =
                Measure(tool, "forecast", fab, "--state", state.FullName, "--dispatcher", "odd", "--days", "7", "--seeds", "100", "--json");
            Console.WriteLine($"{wall:F1} s, {cpu:F1} s of CPU time, at most {bytes >> 20} MB");
        }
        finally
        {
            state.Delete(recursive: true);
        }
    }

    /// <summary>A process's counters go with it, so they are read until it ends.</summary>
    public static (double WallSeconds, double CpuSeconds, long PeakBytes) Measure(params string[] arguments)
    {
        Stopwatch clock = Stopwatch.StartNew();
        using Process process = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!;
        process.BeginOutputReadLine();
        (double cpu, long bytes) = (0, 0);
        while (!process.WaitForExit(TimeSpan.FromMilliseconds(20)))
        {
            try
            {
                process.Refresh();
                (cpu, bytes) = (process.TotalProcessorTime.TotalSeconds, Math.Max(bytes, process.PeakWorkingSet64));
            }
            catch (Exception ended) when (ended is InvalidOperationException or System.ComponentModel.Win32Exception)
            {
                // The last reading stands.
            }
        }

        return process.ExitCode == 0
            ? (clock.Elapsed.TotalSeconds, cpu, bytes)
            : throw new InvalidOperationException($"{arguments[1]} ended with exit code {process.ExitCode}.");
    }
}
