using FabSched.Learning.Estimates;
using FabSched.Learning.Features;
using FabSched.Learning.Kernel;
using static FabSched.Learning.Network.NetworkLayout;

namespace FabSched.Learning.Tests.Estimates;

public class LeverageTests
{
    /// <summary>Against a search that switches on the units that help, one layer at a time, from many starts.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void It_is_the_steepest_slope_that_any_state_of_the_activations_gives(int seed)
    {
        FoldedNetwork network = new(TestPolicies.Random(Architecture.Attention, FeatureSet.Paper.Names, ["Etch"], seed), FeatureSet.Paper);
        Leverage leverage = new(network);
        Random random = new(seed);
        int[] units = [.. Enumerable.Range(0, HiddenSize)];

        for (int channel = 0; channel < AttentionSize; channel++)
        {
            AssertSteepest(leverage.OfFindings[channel], unit => network.FromHeads[channel, unit]);
        }

        Assert.All(units, only => AssertSteepest(leverage.OfUnits[only], unit => unit == only ? 1 : 0));

        void AssertSteepest(float leverage, Func<int, double> input)
        {
            double steepest = Enumerable.Range(0, 200).Max(start => Climb((unit, next) =>
                (start % 2 * 2 - 1) * input(unit) * network.Second[unit, next] * network.Output[0, next]));
            Assert.InRange(leverage / (steepest * Math.Pow(Math.Log(2) / 4, 2)), 1, 1.01);
        }

        double Climb(Func<int, int, double> path)
        {
            int[] first = [.. units.Where(_ => random.Next(2) == 0)], second = [];
            for (int round = 0; round < 4; round++)
            {
                second = [.. units.Where(next => first.Sum(unit => path(unit, next)) > 0)];
                first = [.. units.Where(unit => second.Sum(next => path(unit, next)) > 0)];
            }

            return first.Sum(unit => second.Sum(next => path(unit, next)));
        }
    }
}
