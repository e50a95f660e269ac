using FabSched.Simulation.Comparisons;

namespace FabSched.Simulation.Tests.Fabs;

public class OrderBookTests
{
    private static readonly Fab TenDays = new FabText
    {
        ["tool.txt"] = "STNFAM\tSTNQTY\tSTNGRP\nA\t1\tEtch\nDelay_1\t400\tDelay_1\n",
        ["part.txt"] = "PART\tROUTEFILE\tDFLTLD\tDFLTLDU\np\troute.txt\t600\tmin\n",
        ["route.txt"] = "STEP\tSTNFAM\tPTIME\tPTUNITS\n1\tA\t60\tmin\n",
        ["order.txt"] = "LOT\tPART\tPIECES\tSTART\tRPT#\tREPEAT\tRUNITS\nLot\tp\t25\t2025-01-01\t10\t1\tday\n",
    }.Load();

    [Fact]
    public void Orders_that_end_in_the_warm_up_are_refused_with_their_last_date()
    {
        Action compare = () => Comparison.Run(TenDays, [Rules.Fifo], cancellation: TestContext.Current.CancellationToken);

        string message = Assert.Throws<InputException>(compare).Message;

        Assert.Contains("released on 2025-01-10 00:00", message);
        Assert.Contains("--warmup 0", message);
    }

    [Theory]
    [InlineData(5, false)]
    [InlineData(6, true)]
    public void Orders_that_end_in_the_rollouts_get_a_warning(double days, bool warns)
    {
        EvaluationSettings settings = new() { Warmup = 5, Days = days, Seeds = 1 };

        Evaluation evaluation = Comparison.Run(TenDays, [Rules.Fifo], settings, cancellation: TestContext.Current.CancellationToken);

        Assert.Equal(warns, evaluation.Warnings.Any(warning => warning.Contains("only drains", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_products_lead_time_gives_the_due_dates() => Assert.Equal(36_000, TenDays.Definition.Orders[0].AllowanceSeconds);

    [Fact]
    public void The_places_of_a_delay_group_are_not_tools() => Assert.Equal(1, TenDays.Definition.ToolCount);
}
