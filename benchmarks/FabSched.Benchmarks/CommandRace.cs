using System.Diagnostics;
using System.Globalization;

namespace FabSched.Benchmarks;

/// <summary>The CPU time of whole commands, in an older tool and a newer one. Both read a state that the older wrote.</summary>
internal static class CommandRace
{
    public static void Run(string fab, string[] tools, int rounds)
    {
        DirectoryInfo work = Directory.CreateTempSubdirectory("fabsched-commands-");
        try
        {
            string state = Path.Combine(work.FullName, "state.json"), output = Path.Combine(work.FullName, "output");
            CpuSeconds(state, [tools[0], "request", fab, "--dispatcher", "odd", "--warmup", "30"]);
            string[] forecast = ["forecast", fab, "--state", state, "--dispatcher", "odd", "--days", "7", "--json", "--seeds"];
            (string Name, string[] Arguments)[] commands =
            [
                ("`dispatch` under `general`", ["dispatch", fab, "--policy", "general", state]),
                ("`forecast` of a week on 1 seed", [.. forecast, "1"]),
                ("The same on 100 seeds", [.. forecast, "100"]),
            ];
            Console.WriteLine("| Command | Older, CPU seconds | Newer | Ratio |\n|---|---:|---:|---:|");
            foreach ((string name, string[] arguments) in commands)
            {
                Turns turns = new(rounds, [.. tools.Select(tool => (Func<int, double>)(_ => CpuSeconds(output, [tool, .. arguments])))]);
                Console.WriteLine($"| {name} | {turns.Median(0):F2} | {turns.Median(1):F2} | {turns.Ratio(1, 0)} |");
            }
        }
        finally
        {
            work.Delete(recursive: true);
        }
    }

    /// <summary>A process's counters go with it, so the shell that waits for it reports them.</summary>
    private static double CpuSeconds(string output, string[] command)
    {
        const string Script = """LC_ALL=C TIMEFORMAT='%3U %3S'; time "$@" >"$0" """;
        ProcessStartInfo start = new("bash", ["-c", Script, output, .. command]) { RedirectStandardError = true };
        using Process shell = Process.Start(start)!;
        string errors = shell.StandardError.ReadToEnd().TrimEnd();
        shell.WaitForExit();
        return shell.ExitCode == 0
            ? errors.Split('\n')[^1].Split(' ').Sum(seconds => double.Parse(seconds, CultureInfo.InvariantCulture))
            : throw new InvalidOperationException($"{command[1]} failed: {errors}");
    }
}
