using System.CommandLine;
using FabSched.Simulation.Comparisons;

namespace FabSched.Cli.Commands;

/// <summary>The options that say which fab is simulated, and how it is warmed up.</summary>
internal sealed class SimulationOptions(double usualSettle = 0)
{
    public const string Window = "Let a dispatcher start each maintenance up to this many periods early or late, from 0 to 0.5.";

    public static readonly EvaluationSettings Defaults = new();

    private readonly Option<string> model = SharedOptions.Value("--model", "testbed|paper", "The simulation model.", Defaults.Model);
    private readonly Option<double> warmup = SharedOptions.Value("--warmup", "DAYS", "Days before the snapshot.", Defaults.Warmup);
    private readonly Option<long> warmupSeed = WarmupSeed();

    private readonly Option<double> starts = SharedOptions.Value(
        "--starts", "FACTOR", "Scale the rate of lot starts throughout, the warm-up included: 1.03 is 3% more.", Defaults.Starts);

    private readonly Option<double> settle = SharedOptions.Value(
        "--settle", "DAYS", "Days to run under the dispatcher itself after the warm-up, before anything is counted.", usualSettle);

    private readonly Option<double> window = SharedOptions.Value("--maintenance-window", "W", Window, Defaults.MaintenanceWindow);

    private readonly Option<bool> queueTimeFirst =
        new("--queue-time-first") { Description = "Put lots inside a critical-queue-time window ahead of any priority." };

    public IEnumerable<Option> All => [model, warmup, warmupSeed, settle, starts, window, queueTimeFirst];

    public static Option<long> WarmupSeed() => SharedOptions.Value("--warmup-seed", "N", "The seed of the warm-up.", Defaults.WarmupSeed);

    public EvaluationSettings Read(ParseResult line) => new()
    {
        Model = line.GetRequiredValue(model),
        Warmup = line.GetValue(warmup),
        WarmupSeed = line.GetValue(warmupSeed),
        Settle = line.GetValue(settle),
        Starts = line.GetValue(starts),
        MaintenanceWindow = line.GetValue(window),
        QueueTimeFirst = line.GetValue(queueTimeFirst),
    };
}
