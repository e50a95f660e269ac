using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Learning.Features;

/// <summary>One decision of a rollout in which scores mattered.</summary>
/// <param name="Features">Raw values, a row for each legal lot.</param>
/// <param name="Groups">Each legal lot's tool group.</param>
/// <param name="Contenders">The lots among which the scores decided, all of one group.</param>
/// <param name="Scores">Each contender's score.</param>
internal sealed record DecisionSample(float[] Features, int[] Groups, int[] Contenders, double[] Scores);

/// <summary>Dispatches as another dispatcher does, and records decisions evenly over the rollout.</summary>
internal static class DecisionSampler
{
    /// <summary>Runs a rollout, and returns decisions that hold about <paramref name="lots"/> legal lots, or all that there were.</summary>
    public static List<DecisionSample> Collect(
        Snapshot snapshot, Dispatcher dispatcher, FeatureSet features, double days, int lots, long seed, CancellationToken cancellation)
    {
        List<DecisionSample> samples = [];
        double lotsPerSecond = lots / (days * Duration.Day);
        Simulator simulator = new(snapshot.Fab, snapshot.Model);
        simulator.Restore(snapshot, new Rescored(dispatcher, Record), seed);
        simulator.Run(days, cancellation);
        return samples;

        Scorer Record(Floor floor, Queues queues) =>
            new Recorder(samples, features, lotsPerSecond, floor, new(floor, queues), dispatcher.CreateScorer(floor, queues, null));
    }

    private sealed class Recorder(
        List<DecisionSample> samples, FeatureSet features, double lotsPerSecond, Floor floor, FeatureReader reader, Scorer? watched)
        : Scorer
    {
        private double nextSeconds = floor.Now;

        public override void Notice(int lot) => watched?.Notice(lot);

        public override void Score(Span<Candidate> legal, ReadOnlySpan<int> contenders)
        {
            watched?.Score(legal, contenders);
            if (floor.Now < nextSeconds)
            {
                return;
            }

            nextSeconds += legal.Length / lotsPerSecond;
            Candidate[] lots = legal.ToArray();
            int[] groups = [.. lots.Select(lot => floor.Steps[lot.Step].Group)];
            int deciding = groups[contenders[0]];
            int[] rivals = [.. contenders.ToArray().Where(lot => groups[lot] == deciding)];
            samples.Add(new(reader.MeasureRows(legal, features), groups, rivals, [.. rivals.Select(lot => lots[lot].Score)]));
        }
    }
}
