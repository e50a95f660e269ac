namespace FabSched.Benchmarks;

/// <summary>Times the whole command, start-up included, on a shift of LV/HM.</summary>
internal static class ShiftRace
{
    public static void Run(string tool, string fab)
    {
        DirectoryInfo state = Directory.CreateTempSubdirectory("fabsched-shift-");
        try
        {
            ForecastRace.Measure(tool, "request", fab, "--dispatcher", "general", "--days", "30", "--out", state.FullName);
            Time("Without remedies", "--remedies", "0");
            Time("With remedies");
        }
        finally
        {
            state.Delete(recursive: true);
        }

        void Time(string title, params string[] flags)
        {
            (double wall, double cpu, long bytes) =
                ForecastRace.Measure([tool, "shift", fab, "--state", state.FullName, "--dispatcher", "general", "--json", .. flags]);
            Console.WriteLine($"{title}: {wall:F1} s, {cpu:F1} s of CPU time, at most {bytes >> 20} MB");
        }
    }
}
