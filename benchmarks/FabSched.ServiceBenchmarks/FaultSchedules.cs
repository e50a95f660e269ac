using FabSched.Service.Tests.Harness;

namespace FabSched.ServiceBenchmarks;

/// <summary>Many seeded schedules of faults, of which the tests run two. A run that hangs ends it with an exception.</summary>
internal static class FaultSchedules
{
    public static async Task<bool> RunAsync(string folder, int first, int count)
    {
        await using FaultTrial trial = await FaultTrial.StartAsync(folder);
        bool met = true;
        foreach (int seed in Enumerable.Range(first, count))
        {
            (List<Fault> faults, List<string> failures, string[] differences, TimeSpan elapsed) = await trial.RunAsync(seed);
            string bytes = differences is [] ? "the same bytes" : $"OTHER BYTES in {string.Join(", ", differences)}";
            Console.WriteLine($"Seed {seed}: {string.Join(", ", faults)}; {bytes} after {elapsed.TotalSeconds:F0} s.");
            failures.ForEach(cause => Console.WriteLine($"  A run failed, and was resumed: {cause}"));
            met &= differences is [] && !failures.Contains("");
        }

        return met;
    }
}
