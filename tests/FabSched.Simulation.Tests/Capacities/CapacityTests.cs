using FabSched.Simulation.Capacities;
using FabSched.Simulation.Stages;
using static FabSched.Simulation.Tests.WorkedFab;

namespace FabSched.Simulation.Tests.Capacities;

public class CapacityTests
{
    [Fact]
    public void A_single_tool_has_the_curve_of_an_M_M_1_queue()
    {
        // Lots come every 10 minutes and take 5, so the cycle time is 5 / (1 − load); with two tools it is 5 / (1 − (load / 2)²).
        Fab fab = new WorkedFab().Tools("A").Route("P", "A 5 PDIST=exponential").Lot("a", "P", cells: "RDIST=exponential REPEAT=10")
            .Text().Load();
        CapacitySettings settings = new() { Warmup = 1, Settle = 1, Days = 400, Seeds = 2, Loads = [1.4, 0.5] };

        Capacity capacity = Capacity.Run(fab, [Rules.Fifo], settings, threads: 1, cancellation: TestContext.Current.CancellationToken);

        Assert.Equal([0.5, 1, 1.4], capacity.Curves[0].Points.Select(point => point.Starts));
        Assert.All(capacity.Curves[0].Points, point =>
        {
            Assert.Equal(1, point.CycleTimeDays.Mean!.Value * Day * (1 - point.Starts / 2) / 5, 0.04);
            Assert.Equal(1, point.WafersPerWeek.Mean!.Value / (point.Starts * 25 * 7 * Day / 10), 0.02);
        });
        Assert.Equal(10 - 5 / (1 - 1.0 / 16), Assert.Single(capacity.AddedTools).SavedDays!.Mean * Day, 0.3);
        Assert.Equal((1, 0), (capacity.Curves[0].SustainedStarts, capacity.Curves[0].ExtraWafersPerWeek));
        Assert.Equal(capacity.ToJson(), ResultJson.Parse<Capacity>(capacity.ToJson()).ToJson());
    }

    [Theory]
    [InlineData(10)]
    [InlineData(0.02)]
    public void A_fab_that_is_overloaded_today_gives_no_dispatcher_a_worth(double days)
    {
        // Half an hour is too short for the queue to show it, but the plan does.
        Capacity capacity = Study("A 5", "REPEAT=4.9", new() { Warmup = 0, Settle = 0, Days = days, Seeds = 2, Loads = [0.5] });

        Assert.All(capacity.Curves, curve => Assert.Equal((null, null), (curve.SustainedStarts, curve.ExtraWafersPerWeek)));
        Assert.StartsWith("Today, under 'fifo', the fab cannot keep up: lots pile up at A.", capacity.Summary);
        Assert.DoesNotContain("allows", capacity.Summary);
        Assert.Contains(capacity.Warnings, warning => warning.StartsWith("The fab is overloaded at A", StringComparison.Ordinal));
    }

    [Fact]
    public void A_load_at_which_the_orders_run_out_does_not_count()
    {
        // The orders last 2.5 days at today's pace, and no lot ever waits.
        Capacity capacity = Study("A 1", "REPEAT=10 RPT#=360", new() { Warmup = 0, Settle = 0, Days = 2, Seeds = 2, Loads = [1.2, 2] });

        Assert.InRange(capacity.Curves[1].SustainedStarts!.Value, 1, 1.2);
        Assert.Equal("From 200% of today's starts the orders run out, so those loads do not count.", Assert.Single(capacity.Warnings));
        Assert.Contains("'spt' makes no clear difference", capacity.Summary);
    }

    [Theory]
    [InlineData(35, 0.95, false)]
    [InlineData(45, 1.025, false)]
    [InlineData(55, 1.05, true)]
    [InlineData(20, null, false)]
    public void The_starts_that_are_sustained_lie_on_the_curve_and_never_where_lots_pile_up(double days, double? starts, bool isLowerBound)
    {
        OperatingPoint[] points =
            [Point(0.9, 30), Point(1, 40), Point(1.05, 50), Point(1.1, 52) with { PilesUpAt = "Litho" }, Point(1.2, 34)];

        (double? found, bool isBound) = OperatingCurves.Sustained(points, days);

        Assert.Equal((starts, isLowerBound), (found is { } factor ? Math.Round(factor, 9) : (double?)null, isBound));

        static OperatingPoint Point(double starts, double days) =>
            new() { Starts = starts, CycleTimeDays = new() { Mean = days }, WafersPerWeek = new(), OnTimePercent = new() };
    }

    private static Capacity Study(string step, string order, CapacitySettings settings) => Capacity.Run(
        new WorkedFab().Tools("A").Route("P", step).Lot("a", "P", cells: order).Text().Load(),
        [Rules.Fifo, Rules.Spt],
        settings,
        threads: 1,
        cancellation: TestContext.Current.CancellationToken);
}
