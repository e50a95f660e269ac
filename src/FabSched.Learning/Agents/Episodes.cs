using FabSched.Learning.Features;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Outcomes;

namespace FabSched.Learning.Agents;

/// <summary>What an agent decides, and what it sees.</summary>
/// <param name="Rule">It makes all other decisions, and orders the lots that the agent sees.</param>
/// <param name="Groups">By tool group: whether the agent decides there.</param>
/// <param name="Slots">The most lots that it sees at once.</param>
/// <param name="Features">What it sees of each.</param>
internal sealed record AgentTask(Dispatcher Rule, bool[] Groups, int Slots, FeatureSet Features);

/// <summary>How an episode ended.</summary>
/// <param name="Reward">Since the agent's last decision.</param>
/// <param name="StartCost">The cost at its first decision. The rewards add up to this less the final cost.</param>
/// <param name="Result">The rollout's measures, by their names in an evaluation.</param>
internal sealed record EpisodeEnd(double Reward, double StartCost, Dictionary<string, double?> Result);

/// <summary>The rollouts of an evaluation, with an agent making some of the decisions.</summary>
internal sealed class Episodes(Fab simulatedFab, EvaluationSettings settings, AgentTask task)
{
    /// <summary>
    /// Computing the cost takes a pass over all lots. So a large fab computes it only every few decisions: about once per this many lots in
    /// the fab.
    /// </summary>
    private const int LotsPerDecision = 256;

    private readonly Simulator simulator = new(simulatedFab, settings.ToModel());
    private readonly Snapshot?[] snapshots = new Snapshot[settings.Snapshots];
    private readonly FlowWeights weights = settings.ToFlowWeights();
    private IAgent agent = null!;
    private double countsFrom, cost;
    private double? startCost;
    private int sinceCost;

    /// <summary>The rollout that an evaluation runs on this seed, if its seeds start at 0.</summary>
    public EpisodeEnd Play(long seed, IAgent player, CancellationToken cancellation)
    {
        EvaluationSettings single = (settings with { FirstSeed = seed, Seeds = 1, Snapshots = 1 }).Validate();
        int index = (int)(seed % snapshots.Length);
        Snapshot start = snapshots[index] ??= EvaluationSteps.WarmUp(simulatedFab, settings, index, cancellation);
        (agent, countsFrom, startCost, sinceCost) = (player, start.State.Now + settings.Settle * Duration.Day, null, 0);

        Rescored dispatcher = new(
            task.Rule,
            (floor, queues) => new AgentScorer(this, task, floor, new(floor, queues), task.Rule.CreateScorer(floor, queues, null)));
        EvaluationRollout rollout = EvaluationSteps.Rollout(single, simulator, start, dispatcher, seed, cancellation);
        DispatcherResult result = EvaluationSteps.Summarise(simulatedFab.Name, single, [task.Rule.Name], [rollout]).Results[0];
        return new(Earned(), startCost!.Value, Measure.All.ToDictionary(measure => measure.Field, measure => measure.Of(result).Mean));
    }

    /// <summary>The agent is not asked during the days of settling.</summary>
    public bool AsksAgent(int group, double now) => task.Groups[group] && now >= countsFrom;

    public int Ask(int group, double now, int lots, ReadOnlySpan<float> features)
    {
        bool isDue = startCost is null || ++sinceCost * LotsPerDecision >= simulator.Wip;
        return agent.Choose(new(group, (now - countsFrom) / Duration.Day, isDue ? Earned() : 0, lots, features));
    }

    /// <summary>
    /// How far the cost has fallen since the last reward. It counts unfinished lots too, so leaving lots waiting earns nothing.
    /// </summary>
    private double Earned()
    {
        double now = settings.Objective == "paper" ? simulator.PaperCost() : simulator.FlowCost(weights);
        double earned = startCost is null ? 0 : cost - now;
        (startCost, cost, sinceCost) = (startCost ?? now, now, 0);
        return earned;
    }
}
