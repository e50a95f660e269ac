using System.Text;
using FabSched.History.Writing;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Tests;

public class CorrectionTests
{
    private static readonly FittedFab First = Shop.Line(40, _ => "10 20 30").Fit();

    [Fact]
    public void A_corrected_cell_lasts_through_later_fits_while_the_rest_follow_the_history()
    {
        FittedFab second =
            Refit(First, Edited("route_P.txt", text => text.Replace("20\tTool20\tconstant\t30", "20\tTool20\tconstant\t45")));
        FittedFab third = Refit(second, second.Files);

        Assert.Equal([20, 45, 20], third.Fab.Definition.Products[0].Steps.Select(step => step.ProcessTime.MeanSeconds / 60));
        Assert.Equal(new("route_P.txt", "20", "PTIME is 45. The fit gives 20."), Assert.Single(third.Account.Corrections));
    }

    [Fact]
    public void A_new_column_and_a_new_row_keep_their_places_and_a_removed_row_stays_away()
    {
        FabFolder edited = Edited("route_P.txt", _ => """
            STEP,STNFAM,PDIST,PTIME,PTUNITS,PTPER,STEP_CQT,CQT
            10,Tool10,constant,30.0,min,per_lot,15,8
            15,Tool30,constant,5,min,per_lot
            30,Tool30,constant,30,min,per_lot
            """);
        edited["route_P.csv"] = edited["route_P.txt"];
        edited.Remove("route_P.txt");

        IReadOnlyList<RouteStep> route = Refit(First, edited).Fab.Definition.Products[0].Steps;

        Assert.Equal([("10", 20), ("15", 5), ("30", 20)], route.Select(step => (step.Id, step.ProcessTime.MeanSeconds / 60)));
        Assert.Equal((1, 8 * Duration.Hour), (route[0].QueueTimeStep, route[0].QueueTimeSeconds));
    }

    [Fact]
    public void Saving_the_tables_in_another_form_corrects_nothing()
    {
        FabFolder saved = new(First.Files.ToDictionary(
            file => file.Key,
            file =>
                Encoding.Unicode.GetBytes(Encoding.UTF8.GetString(file.Value).Replace("\t30\t", "\t30,0\t").ReplaceLineEndings("\r\n"))));

        Assert.Empty(Refit(First, saved).Account.Corrections);
    }

    [Fact]
    public void A_correction_whose_row_is_gone_is_named()
    {
        FabFolder edited = Edited("route_P.txt", text => text.Replace("20\tTool20\tconstant\t30", "20\tTool20\tconstant\t45"));

        FittedFab second = FittedFab.Of(Shop.Line(40, _ => "10 30").Read(), new("shop", new(First.AsFitted, edited)));

        Assert.False(Assert.Single(second.Account.Corrections).IsKept);
    }

    [Fact]
    public void A_correction_that_breaks_the_fab_is_refused_with_its_place() => Assert.Contains(
        "route_P.txt, line 3, column STNFAM",
        Assert.Throws<InputException>(() => Refit(First, Edited("route_P.txt", text => text.Replace("Tool20", "Oven")))).Message,
        StringComparison.Ordinal);

    private static FabFolder Edited(string file, Func<string, string> edit) =>
        new(First.Files) { [file] = Encoding.UTF8.GetBytes(edit(Encoding.UTF8.GetString(First.Files[file]))) };

    /// <summary>In the later history, each step takes 20 minutes and not 30.</summary>
    private static FittedFab Refit(FittedFab last, FabFolder corrected)
    {
        Shop shop = new();
        for (int stay = 0; stay < 120; stay++)
        {
            int step = 10 * (1 + stay % 3);
            shop.Stay($"L{stay / 3}", $"{step}", $"Tool{step}_1", 80 * stay, 20);
        }

        return FittedFab.Of(shop.Read(), new("shop", new(last.AsFitted, corrected)));
    }
}
