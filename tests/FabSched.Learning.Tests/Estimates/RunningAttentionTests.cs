using System.Runtime.Intrinsics;
using FabSched.Learning.Estimates;
using FabSched.Learning.Features;
using FabSched.Learning.Kernel;
using FabSched.Learning.Network;
using FabSched.Simulation.Numerics;

namespace FabSched.Learning.Tests.Estimates;

/// <summary>A queue in which time passes, lots come and go, and now and then one changes or is far out of range.</summary>
public class RunningAttentionTests
{
    private const int Decisions = 400;

    [Theory]
    [InlineData(1, 0.001, false)]
    [InlineData(2, 0.001, true)]
    [InlineData(3, 0.3, false)]
    [InlineData(4, 0.3, true)]
    public void The_lowest_score_is_always_exact_and_most_others_are_spared_while_time_moves_slowly(long seed, double pace, bool isNarrow)
    {
        Policy policy = TestPolicies.Random(Architecture.Attention, FeatureSet.Paper.Names, ["Etch"], seed);
        EstimatedNetwork network = new(new(policy, FeatureSet.Paper));
        PolicyKernel kernel = isNarrow ? new EstimatingKernel<NativeLanes>().Use(network) : network.CreateKernel();
        SplitMix random = new(seed, 0);
        List<FeatureRow> queue = [];
        int spared = 0, scored = 0, nextSlot = 0;

        for (int decision = 0; decision < Decisions; decision++)
        {
            for (int arrivals = decision == 0 ? 150 : (int)(random.NextBits() % 3); arrivals > 0; arrivals--)
            {
                queue.Add(Lot(nextSlot++, spread: decision == 300 ? 40 : 0.5));
                kernel.Remember(queue[^1], area: 0);
            }

            FeatureRow[] rows = [.. queue.Select((row, place) => Later(row, (float)(decision * pace), place == decision))];
            int[] wanted = [.. Enumerable.Range(0, rows.Length).Where(place => (place + decision) % 17 != 0)];
            float[] exact = new float[wanted.Length], lowest = new float[wanted.Length];
            kernel.Score(rows, wanted, exact);
            kernel.ScoreLowest(queue: 7, rows, wanted, lowest);

            Assert.All(exact.Zip(lowest), both => Assert.True(
                both.First == both.Second || (both.Second == float.PositiveInfinity && both.First > exact.Min()), $"Decision {decision}"));
            (spared, scored) = (spared + lowest.Count(float.IsInfinity), scored + lowest.Length);
            queue[wanted[Array.IndexOf(exact, exact.Min())]] = queue[^1];
            queue.RemoveAt(queue.Count - 1);
        }

        Assert.True(pace > 0.01 || spared > scored / 3, $"Only {spared} of {scored} were spared.");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.002)]
    [InlineData(0.1)]
    public unsafe void An_estimate_is_never_further_off_than_it_says(float pace)
    {
        const int Lots = 64, Width = Rows.Width, Watched = 5;
        RunningAttention<NativeLanes> attention = new(Lots);
        Rows logits = new(Lots), lanes = new(6), found = new(7);
        int[] ids = [.. Enumerable.Range(0, Lots)];
        for (int decision = 0; decision < 100; decision++)
        {
            ids[10 + decision * 7 % 50] = Lots + decision;
            Rows query = new(1, (_, lane) => Cell(-1, lane));
            Rows now = new(2 * Lots, (row, lane) => Cell(2 * ids[row % Lots] + row / Lots, lane));
            Attention<NativeLanes>.Scatter(query.First, lanes.First);
            Attention<NativeLanes>.Attend(lanes.First, now.First, now.First + Lots * Width, Lots, logits.First, found.First);

            attention.Follow(now.First, Lots, leverage: Vector512.CreateScalar(1f), logits.First);
            Vector512<float> estimate = attention.Estimate(Watched, query.First, out Vector512<float> error);
            float margin = Rows.Sum(error);

            if (decision == 0)
            {
                Assert.Equal(float.NaN, margin);
                attention.Refresh(Watched, query.First, found.First);
            }
            else
            {
                Assert.InRange(margin, Math.Abs(estimate[0] - found[0, 0]), 0.02 + 100 * pace * decision);
            }

            // Time moves every query, every key and every value by the same amount.
            double Cell(int id, int lane) =>
                lane < 12 ? TestPolicies.Noise(12, 0.7, id, 0)[lane] + pace * decision * (lane % 5 - 1) / 4 : 0;
        }
    }

    [Fact]
    public void One_policy_s_scores_are_not_taken_for_the_next_one_s()
    {
        Policy policy = TestPolicies.Random(Architecture.Attention, FeatureSet.Paper.Names, ["Etch"], seed: 1);
        float[] reversed = [.. policy.Weights];
        NetworkLayout at = new(policy.Features.Count);
        for (int unit = 0; unit < NetworkLayout.HiddenSize; unit++)
        {
            reversed[at.W3 + unit] *= -1;
        }

        FeatureRow[] rows = [.. Enumerable.Range(0, 100).Select(slot => Lot(slot, spread: 0.5))];
        int[] wanted = [.. Enumerable.Range(0, rows.Length)];
        EstimatingKernel<NativeLanes> kernel = new();

        // Only the last layer differs, so the inputs that are kept do not give the change away.
        foreach (Policy next in (Policy[])[policy, policy, policy, policy.WithWeights(reversed)])
        {
            EstimatedNetwork network = new(new(next, FeatureSet.Paper));
            float[] exact = kernel.Use(network).ScoreOnce(rows, new int[rows.Length], wanted), lowest = new float[rows.Length];
            kernel.ScoreLowest(queue: 7, rows, wanted, lowest);
            Assert.Equal(exact.Min(), lowest.Min());
        }
    }

    private static FeatureRow Lot(int slot, double spread) =>
        FeatureRow.FromTable(TestPolicies.Noise(12, spread, slot, 9), FeatureSet.Paper)[0] with { Slot = slot };

    private static FeatureRow Later(FeatureRow row, float time, bool changes)
    {
        row[Feature.TimeToDue] -= time;
        row[Feature.Waiting] += time;
        row[Feature.LeastSetup] += changes ? 1 : 0;
        return row;
    }
}
