using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Tests.Files;

public class LotNamesTests
{
    [Fact]
    public void A_lot_that_is_in_the_fab_twice_is_refused_with_both_lines() => Assert.Equal(
        ["WIP.txt, line 5, column LOT: the lot 'k1' is already listed on line 2; remove or rename one of them"],
        FabText.Demo().Set("WIP.txt", 2, "LOT", "K1").Set("WIP.txt", 5, "LOT", "k1").Problems());

    [Fact]
    public void Listed_lots_keep_their_names_and_no_two_lots_share_one()
    {
        FabText text = FabText.Demo().Set("WIP.txt", 2, "LOT", "A");
        text["order.txt"] = "LOT\tPART\tPIECES\tSTART\tDUE\tRPT#\tREPEAT\tRUNITS\n" + string.Concat(
            from lot in "S:2 T:3 S_2:1 A:1 A#2:1 A:1".Split(' ')
            select $"{lot[..^2]}\tlogic\t25\t2025-01-01\t2025-02-01\t{lot[^1]}\t1\thr\n");

        IEnumerable<Order> orders = text.Load().Definition.Orders;

        Assert.Equal(
            "S#2 S#2_2 T T_2 T_3 S_2 A#3 A#2 A#4",
            string.Join(' ', orders.SelectMany(order => Enumerable.Range(0, order.Releases).Select(index => order.LotName(index)))));
        Assert.StartsWith("order.txt, line 7, column LOT: the lot 'A' is already listed on line 5", Assert.Single(text.Warnings()));
    }
}
