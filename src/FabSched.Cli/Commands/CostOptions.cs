using System.CommandLine;
using FabSched.Simulation.Comparisons;
using static FabSched.Cli.Commands.SimulationOptions;

namespace FabSched.Cli.Commands;

/// <summary>The options that say which cost decides a comparison, and what counts in it.</summary>
internal sealed class CostOptions
{
    public const string Waiting = "In the flow cost: the weight of a day of waiting.";
    public const string Lateness = "In the flow cost: the weight of a late lot's penalty.";
    public const string QueueTime = "In the flow cost: what one queue-time violation costs.";
    public const string Favour = "In the flow cost: factors on the weight of lot types. * stands for any letters.";

    private readonly Option<string> objective =
        SharedOptions.Value("--objective", "flow|paper", "The cost that decides the verdict.", Defaults.Objective);

    private readonly Option<double> waiting = SharedOptions.Value("--waiting-weight", "W", Waiting, Defaults.WaitingWeight);
    private readonly Option<double> lateness = SharedOptions.Value("--lateness-weight", "W", Lateness, Defaults.LatenessWeight);
    private readonly Option<double> queueTime = SharedOptions.Value("--queue-time-weight", "DAYS", QueueTime, Defaults.QueueTimeWeight);
    private readonly Option<string> favour = new("--favour") { HelpName = "TYPE=W,…", Description = Favour };

    public IEnumerable<Option> All => [objective, waiting, lateness, queueTime, favour];

    public EvaluationSettings AddTo(EvaluationSettings settings, ParseResult line) => settings with
    {
        Objective = line.GetRequiredValue(objective),
        WaitingWeight = line.GetValue(waiting),
        LatenessWeight = line.GetValue(lateness),
        QueueTimeWeight = line.GetValue(queueTime),
        Favour = line.GetValue(favour),
    };
}
