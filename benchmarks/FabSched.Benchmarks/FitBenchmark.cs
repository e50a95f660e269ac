namespace FabSched.Benchmarks;

/// <summary>Times <c>fit</c>, with its replay, on 180 days of a scenario's history and on a tenth of that.</summary>
internal static class FitBenchmark
{
    public static void Run(string tool, string scenarioFolder)
    {
        DirectoryInfo work = Directory.CreateTempSubdirectory("fabsched-fit-");
        try
        {
            Console.WriteLine("| Days | Stays | Seconds | CPU seconds | Peak MB |\n|---:|---:|---:|---:|---:|");
            foreach (int days in (ReadOnlySpan<int>)[18, 180])
            {
                string folder = Path.Combine(work.FullName, $"{days}"), history = Path.Combine(folder, "history");
                ForecastRace.Measure(tool, "trace", scenarioFolder, "--days", $"{days}", "--history", "--out", folder);
                int stays = File.ReadLines(Path.Combine(history, "moves.csv")).Count() - 1;
                (double wall, double cpu, long bytes) = ForecastRace.Measure(tool, "fit", history, "--out", Path.Combine(folder, "fit"));
                Console.WriteLine($"| {days} | {stays:N0} | {wall:F1} | {cpu:F1} | {bytes >> 20:N0} |");
            }
        }
        finally
        {
            work.Delete(recursive: true);
        }
    }
}
