using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Studies.Validation;

namespace FabSched.Studies.Tests.Validation;

/// <summary>The judging, against tables made from our own figures and then moved by a known amount.</summary>
public sealed class PublishedComparisonTests : IDisposable
{
    private const string LotsHeader = "scenario,lot_type,cycle_time_days,on_time_percent";
    private const string PaperHeader = "scenario,days,dispatcher,lot_type,metric,mean";

    private static readonly Evaluation Ours = Comparison.Run(Fab.Demo, [Rules.Fifo, Rules.Cr], new() { Warmup = 20, Days = 20, Seeds = 1 });

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(3.9, 0.9, 0.29, true)]
    [InlineData(-4.1, 1.1, 0.31, false)]
    public void AutoSched_checks_turn_at_their_limits(double cyclePercent, double utilizationPoints, double availabilityPoints, bool passes)
    {
        LotTypeStatistics type = Ours.Results[0].LotTypes[0];
        double? cycleTimeDays = type.CycleTimeDays.Mean / (1 + cyclePercent / 100);
        Write("autosched-lots.csv", LotsHeader, [$"demo,{type.Name},{cycleTimeDays},90", "other,x,1,1"]);
        // Errors of alternate signs, which must not cancel.
        Write("autosched-tools-demo.csv", "tool_group,availability_percent,utilization_percent",
            from entry in Ours.Results[0].ToolGroups.Index()
            let sign = entry.Index % 2 * 2 - 1
            let tools = entry.Item
            let availability = tools.AvailabilityPercent.Mean + sign * availabilityPoints
            select $"{tools.Name},{availability},{tools.UtilizationPercent.Mean + sign * utilizationPoints}");

        Agreement agreement = new AutoSchedComparison(new(folder.Path), "demo", Fab.Demo, new()).Judge(Ours);

        Assert.Equal([passes, passes, passes], agreement.Checks.Select(check => check.Passed));
        Assert.Equal($"{cyclePercent:+0.0;-0.0}%", agreement.Tables[0].Rows.Single()[3]);
    }

    [Theory]
    [InlineData(4.9, false, new[] { true, true, true })]
    [InlineData(-5.1, false, new[] { false, false, true })]
    [InlineData(0, true, new[] { true, false, false })]
    public void The_papers_checks_turn_at_five_percent_and_on_the_order(double errorPercent, bool swapCosts, bool[] passes)
    {
        double factor = 1 / (1 + errorPercent / 100);
        Write("paper-results.csv", PaperHeader, Ours.Results.SelectMany((result, index) => new[]
        {
            $"demo,20,{result.Dispatcher},{result.LotTypes[0].Name},cycle_time_days,{result.LotTypes[0].CycleTimeDays.Mean * factor}",
            $"demo,20,{result.Dispatcher},,paper_cost,{Ours.Results[swapCosts ? 1 - index : index].PaperCost.Mean * factor}",
        }));

        PaperComparison comparison = Assert.Single(PaperComparison.Of(new(folder.Path), "demo", Fab.Demo, new()));

        Assert.Equal(("paper", 20.0), (comparison.Settings.Model, comparison.Settings.Days));
        Assert.Equal(passes, comparison.Judge(Ours).Checks.Select(check => check.Passed));
    }

    [Theory]
    [InlineData("demo,180,fifo,,paper_cost,many", "line 2, column mean: 'many' is not a number")]
    [InlineData("demo,180,fifo", "line 2, column lot_type: it is missing")]
    [InlineData("other,180,fifo,,paper_cost,1", "no rows for demo")]
    [InlineData("demo,180,fifo,Lot_99,cycle_time_days,1", "'Lot_99', which the fab demo does not")]
    [InlineData("demo,180,authors,,paper_cost,1", "authors-demo.pt: no such file")]
    public void A_faulty_table_is_refused_before_anything_runs(string row, string complaint)
    {
        Write("paper-results.csv", PaperHeader, [row]);

        Action read = () => _ = PaperComparison.Of(new(folder.Path), "demo", Fab.Demo, new()).ToArray();
        Assert.Contains(complaint, Assert.Throws<InputException>(read).Message);
    }

    private void Write(string file, string header, IEnumerable<string> rows) => File.WriteAllLines(folder[file], [header, .. rows]);
}
