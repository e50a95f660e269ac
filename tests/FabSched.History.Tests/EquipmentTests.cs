using System.Text;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Tests;

public class EquipmentTests
{
    private const int Day = 1_440;

    [Fact]
    public void Tools_that_share_a_step_are_a_group_and_one_slip_joins_none()
    {
        Shop shop = new();
        for (int lot = 0; lot < 80; lot++)
        {
            shop.Stay($"L{lot}", "1", $"ETC-0{1 + lot % 2}", 240 * lot, 30)
                .Stay($"L{lot}", "2", lot == 7 ? "ETC-01" : "CMP1", 240 * lot + 40, 30);
        }

        FittedFab fitted = shop.Fit();

        Assert.Equal([("CMP", 1), ("ETC", 2)], fitted.Fab.Definition.ToolGroups.Select(group => (group.Name, group.Tools)));
        Assert.EndsWith("lot L7, step 2, tool ETC-01", Assert.Single(fitted.Account.LeftOut).Examples[0], StringComparison.Ordinal);
    }

    [Fact]
    public void A_tool_that_is_gone_is_left_out_and_a_new_one_is_kept()
    {
        Shop shop = new();
        for (int lot = 0; lot < 360; lot++)
        {
            shop.Stay($"L{lot}", "1", lot % 2 == 0 ? "ET#1" : lot < 180 ? "ET#2" : "ET#3", 240 * lot, 30);
        }

        FittedFab fitted = shop.Fit();

        // In a model of two tools, ET#3 would mean a third.
        Assert.Equal(["ET_1", "ET_3"], fitted.Fab.Definition.ToolGroups[0].Stations.Select(station => station.Name));
        Assert.Equal(["ET_1", "ET_3"], fitted.State.Tools!.Select(tool => tool.Id));
    }

    [Fact]
    public void A_time_that_grows_with_the_wafers_is_for_each_wafer_and_a_slow_tool_gets_its_speed()
    {
        Shop shop = new();
        for (int lot = 0; lot < 150; lot++)
        {
            int wafers = 5 + 5 * (lot % 5);
            shop.Stay($"L{lot}", "1", $"ET{lot % 3}", 240 * lot, 2 * wafers / (lot % 3 == 2 ? 0.8 : 1), wafers);
        }

        FabDefinition fab = shop.Fit().Fab.Definition;

        Assert.Equal((true, new Duration(120)), (fab.Products[0].Steps[0].PerWafer, fab.Products[0].Steps[0].ProcessTime));
        Assert.Equal([1, 1, 0.8], fab.ToolGroups[0].Stations.Select(station => station.Speed));
    }

    [Fact]
    public void Without_a_state_log_a_long_stay_holds_a_repair()
    {
        Shop shop = new();
        for (int lot = 0; lot < 200; lot++)
        {
            shop.Stay($"L{lot}", "1", "ET1", 240 * lot, lot % 20 == 0 ? 150 : 30);
        }

        FabDefinition fab = shop.Fit().Fab.Definition;

        // Ten repairs of two hours, in 100 hours of work.
        Assert.Equal(new Duration(1_800), fab.Products[0].Steps[0].ProcessTime);
        Assert.Equal((36_000, 7_200), fab.Calendars.Select(down => (down.Period.MeanSeconds, down.Length.MeanSeconds)).Single());
    }

    [Fact]
    public void Nights_and_weekends_in_which_lots_wait_are_closed_hours()
    {
        Shop shop = new();
        double free = 0;
        for (int lot = 0; lot < 1_200; lot++)
        {
            double start = Math.Max(free, 47 * lot + 20);
            while (start / Day % 7 >= 5 || start % Day is < 6 * 60 or >= 18 * 60)
            {
                start++;
            }

            shop.Stay($"L{lot}", "1", "ET1", 47 * lot, 10).Stay($"L{lot}", "2", "CMP1", start, 16);
            free = start + 16;
        }

        FittedFab fitted = shop.Fit();

        Assert.Equal(
            ["CMP Fri 18:00 24:00", "CMP Mon 00:00 06:00", "CMP Mon-Thu 18:00 06:00", "CMP Sat-Sun 00:00 24:00"],
            Encoding.UTF8.GetString(fitted.Files["closed.txt"]).Split('\n')[1..^1]
                .Select(row => string.Join(' ', row.Split('\t')[1..])).Order(StringComparer.Ordinal));
        Assert.Empty(fitted.Fab.Definition.Calendars);
    }
}
