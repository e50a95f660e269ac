using System.Text.Json;
using FabSched.Learning;
using FabSched.Serving;
using FabSched.Simulation;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Live;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Tests;

/// <summary>A moment of a rollout as a dispatch request, and what the simulator did at it.</summary>
/// <param name="RequestJson">The whole fab.</param>
/// <param name="Order">The legal lots, first to last, with the vector kernel's scores.</param>
/// <param name="Starts">Each job's tool and lots.</param>
internal sealed record RecordedDecision(byte[] RequestJson, RecordedDecision.Legal[] Order, List<(string Tool, string[] Lots)> Starts)
{
    private const double Tolerance = 2e-5;

    /// <summary>Runs a policy from a snapshot, and keeps up to <paramref name="each"/> decisions of each kind, well apart.</summary>
    public static List<RecordedDecision> Record(Snapshot snapshot, Policy policy, double days, int each)
    {
        Simulator simulator = new(snapshot.Fab, snapshot.Model);
        simulator.Restore(snapshot, policy.ToDispatcher("policy"), seed: 1);
        Recorder recorder = new(simulator, secondsApart: days * 86_400 / each);
        (simulator.Engine.Allocator.TakesShortcuts, simulator.Engine.Floor.Observer) = (false, recorder);
        simulator.Run(days);
        return recorder.Decisions;
    }

    /// <summary>Lots whose scores are within 2e-5 may swap. Returns whether none did, so that the jobs were compared too.</summary>
    public bool AssertAnsweredBy(ReadOnlySpan<byte> answerJson, bool onlyItsGroups = false)
    {
        DispatchAnswer answer = StrictJson.Parse<DispatchAnswer>(answerJson);
        Dictionary<string, Legal> simulated = Order.ToDictionary(lot => lot.Id);

        // A lot that is made to wait may still join the batch of one that is not.
        bool WasMadeToWait(RankedLot lot) =>
            !simulated.ContainsKey(lot.Lot) && (lot.Batch?.Any(simulated.ContainsKey) ?? lot.Tier == Tier.Wait);
        answer = answer with { Order = [.. answer.Order.Where(lot => !WasMadeToWait(lot))] };
        if (onlyItsGroups)
        {
            HashSet<string> groups = [.. answer.Order.Where(lot => simulated.ContainsKey(lot.Lot)).Select(lot => lot.Group)];
            answer = answer with
            {
                Order = [.. answer.Order.Where(lot => groups.Contains(lot.Group))],
                Starts = [.. answer.Starts.Where(job => groups.Contains(job.Group))],
            };
        }

        Assert.Equal(simulated.Keys.Order(), answer.Order.Select(lot => lot.Lot).Order());
        foreach ((Legal expected, RankedLot actual) in Order.Zip(answer.Order))
        {
            Assert.Equal(simulated[actual.Lot].Score, actual.Score, Tolerance);
            Assert.Equal(expected.Tier, simulated[actual.Lot].Tier);
            Assert.Equal(expected.Score, simulated[actual.Lot].Score, Tolerance);
            Assert.NotEmpty(actual.Reasons);
        }

        bool sameOrder = Order.Select(lot => lot.Id).SequenceEqual(answer.Order.Select(lot => lot.Lot));
        if (sameOrder)
        {
            // A batch lists its lots by serial number. A state has none, so its lots are numbered by release and id instead.
            Assert.Equal(
                Starts.Select(job => $"{job.Tool}: {string.Join(' ', job.Lots.Order())}").Order(),
                answer.Starts.Select(job => $"{job.Tool}: {string.Join(' ', job.Lots.Order())}").Order());
            Assert.All(answer.Order, lot => Assert.Equal(Starts.Find(job => job.Lots.Contains(lot.Lot)).Tool, lot.Tool));
        }

        return sameOrder;
    }

    private static RecordedDecision Before(Simulator simulator, ReadOnlySpan<Candidate> legal)
    {
        Floor floor = simulator.Engine.Floor;
        StateWriter writer = new(simulator.Engine);
        IEnumerable<Candidate> order = legal.ToArray().Where(lot => lot.Tier < Tiers.Blocked)
            .OrderBy(lot => (lot.Tier, lot.Score, floor.Lots[lot.Lot].Due, floor.Lots[lot.Lot].Id));
        return new(
            JsonSerializer.SerializeToUtf8Bytes(writer.Write(), StrictJson.Options),
            [.. order.Select(lot => new Legal(writer.LotId(lot.Lot), lot.Tier, lot.Score))],
            []);
    }

    // Most decisions are one lot for one tool, so an even sample would test little else.
    private static string KindOf(Floor floor, ReadOnlySpan<Candidate> legal)
    {
        int group = floor.Steps[legal[0].Step].Group;
        return group != floor.Steps[legal[^1].Step].Group ? "several groups"
            : floor.Tools[legal[0].Tool].RunLeft > 0 ? "minimum run"
            : legal.Length == 1 ? "alone"
            : floor.Tables.Groups[group].Batches ? "batch"
            : floor.Tables.Groups[group].Dedicates ? "dedication"
            : floor.Steps[legal[0].Step].SetupNeed != 0 ? "setup"
            : "plain";
    }

    internal sealed record Legal(string Id, long Tier, double Score);

    private sealed class Recorder(Simulator simulator, double secondsApart) : Observer
    {
        private readonly Floor floor = simulator.Engine.Floor;
        private readonly Dictionary<string, double> nextSeconds = [];
        private RecordedDecision? current;

        public List<RecordedDecision> Decisions { get; } = [];

        public override void OnDecision(ReadOnlySpan<Candidate> legal)
        {
            current = null;
            string kind = KindOf(floor, legal);
            if (floor.Now >= nextSeconds.GetValueOrDefault(kind))
            {
                nextSeconds[kind] = floor.Now + secondsApart;
                Decisions.Add(current = Before(simulator, legal));
            }
        }

        public override void OnJobStart(ReadOnlySpan<int> lots, int tool) =>
            current?.Starts.Add((floor.Tables.ToolName(tool), [.. lots.ToArray().Select(new StateWriter(simulator.Engine).LotId)]));
    }
}
