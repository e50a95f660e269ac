using System.Globalization;
using System.Text;
using FabSched.History.Records;
using FabSched.Simulation.Fabs;

namespace FabSched.History.Tests;

/// <summary>Writes a history stay by stay, for cases that are worked by hand. Times are minutes from a Monday's start.</summary>
internal sealed class Shop
{
    private static readonly DateTime Monday = new(2026, 1, 5);

    private readonly StringBuilder moves = new("lot,product,step,tool,start,end,wafers,wafersOut,priority\n");
    private readonly StringBuilder holds = new("lot,start,end\n");

    /// <summary>
    /// Lots that go through steps of 30 minutes, 10 minutes apart. Each step has a tool of its own, and a lot starts every 4 hours.
    /// </summary>
    public static Shop Line(int lots, Func<int, string> steps)
    {
        Shop shop = new();
        for (int lot = 0; lot < lots; lot++)
        {
            foreach (var (index, step) in steps(lot).Split(' ', StringSplitOptions.RemoveEmptyEntries).Index())
            {
                shop.Stay($"L{lot}", step, $"Tool{step}_1", 240 * lot + 40 * index, 30);
            }
        }

        return shop;
    }

    public static double Time(double minutes) => Clock.Seconds(Monday.AddMinutes(minutes));

    public Shop Stay(string lot, string step, string tool, double start, double minutes, int wafers = 25, int? wafersOut = null)
    {
        moves.Append(
            CultureInfo.InvariantCulture, $"{lot},P,{step},{tool},{Date(start)},{Date(start + minutes)},{wafers},{wafersOut},10\n");
        return this;
    }

    public Shop Hold(string lot, double start, double minutes)
    {
        holds.Append(CultureInfo.InvariantCulture, $"{lot},{Date(start)},{Date(start + minutes)}\n");
        return this;
    }

    public FabHistory Read() => Export.Read(("moves.csv", moves.ToString()), ("holds.csv", holds.ToString()));

    public FittedFab Fit() => FittedFab.Of(Read(), new("shop"));

    public IReadOnlyList<RouteStep> Route() => Fit().Fab.Definition.Products.Single().Steps;

    private static string Date(double minutes) => double.IsFinite(minutes) ? Monday.AddMinutes(minutes).ToString("s") : "";
}
