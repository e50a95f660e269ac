using System.Text;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Live;
using static FabSched.Simulation.Tests.Forecasts.WorkedForecast;

namespace FabSched.Simulation.Tests.Forecasts;

/// <summary>A fab of 400 lots that each take 36 to 44 days, which is large enough that few futures are followed at first.</summary>
public class FollowingTests
{
    private const int Lots = 400, Seeds = 20, Day = WorkedFab.Day;

    [Theory]
    [InlineData(0.5)]
    [InlineData(10)]
    public void Lots_that_are_far_from_their_due_dates_need_few_futures_and_a_near_one_is_marked(double days)
    {
        Forecast forecast = Run(lot => lot == 0 ? 40 : lot % 2 == 0 ? 70 : 12, new() { Days = days });

        Assert.Equal(2, forecast.FollowedFutures);
        Assert.All(forecast.Lots.Index().Skip(1), lot => Assert.Equal(lot.Index % 2, lot.Item.LateProbability));
        Assert.Equal("0", Assert.Single(forecast.Lots, lot => lot.LateIsProjected).Id);
        Assert.Contains(forecast.Warnings, warning => warning.Contains("only 2 of 20 futures", StringComparison.Ordinal));
    }

    [Fact]
    public void More_futures_are_followed_where_more_lots_are_open()
    {
        Forecast half = Run(lot => lot % 2 == 0 ? 70 : 40, new() { Days = 1 }), all = Run(_ => 40, new() { Days = 1 }, threads: 2);

        Assert.Equal((Seeds / 2, Seeds), (half.FollowedFutures, all.FollowedFutures));
        Assert.Equal(Run(_ => 40, new() { Days = 1, FollowAll = true }).Lots, all.Lots);
        Assert.Equal(0.5, all.Lots.Average(lot => lot.LateProbability), 0.03);
        Assert.DoesNotContain(all.Lots, lot => lot.LateIsProjected);
    }

    private static Forecast Run(Func<int, int> dueDay, ForecastSettings settings, int threads = 1)
    {
        WorkedFab fab = new WorkedFab().Tools("A", Lots).Route("p", $"A {40 * Day} PDIST=uniform PTIME2={4 * Day}").Lot("first", "p");
        IEnumerable<string> lots = Enumerable.Range(0, Lots).Select(lot => Lot($"{lot}", 1, $"'due': {At(dueDay(lot) * Day)},"));
        string json = $"{{ 'time': {At(0)}, 'lots': [{string.Join(',', lots)}] }}".Replace('\'', '"');
        LiveState state = LiveState.Parse(Encoding.UTF8.GetBytes(json));
        return Forecaster.Run(
            fab.Text().Load(), state, Rules.Fifo, settings with { Seeds = Seeds }, threads, null, TestContext.Current.CancellationToken);
    }
}
