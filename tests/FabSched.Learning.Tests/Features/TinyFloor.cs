using FabSched.Simulation;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Tables;
using static System.Math;

namespace FabSched.Tests;

/// <summary>
/// A floor on which every feature can be worked out by hand. A lot starts every two hours, and now is hour 100.
/// <code>
/// step   group     hours  notes                      lots                   planned load   queue per tool
/// 0      Etch      0.4                               two in process         0.9            1.4 h
/// 1      Litho×2   1      setup a, dedicates 5       three wait             1              (3 × 1 + 2) / 2 h
/// 2      Metro×2   2      half are sampled           one waits              0.25           1 h
/// 3      Etch      1.4                               one waits
/// 4      Furnace   4      batches of 4 to 5 lots     one waits              0.4            4 / 5 h
/// 5      Litho     2      setup a, dedicates 15      one waits for Litho#2, which is down
/// 6–14   Store     0                                 one waits at 6, one is in 7
/// 15     Litho     1
/// </code>
/// </summary>
internal static class TinyFloor
{
    public const double Hour = Duration.Hour;
    public const int Litho1 = 1, Litho2 = 2;
    private const int Etch = 0, Litho = 1, Metro = 2, Furnace = 3, Store = 4;

    public static LotState[] Lots() =>
    [
        Lot(0, isWaiting: false), Lot(0, isWaiting: false), Lot(1), Lot(1), Lot(1),
        Lot(2) with { Dedications = [(5, Litho2)] },
        Lot(3) with { Dedications = [(5, Litho2)], QueueTimeDeadlineSeconds = 99 * Hour },
        Lot(4) with { Dedications = [(5, Litho2)], QueueTimeDeadlineSeconds = 103 * Hour },
        Lot(5) with { Dedications = [(5, Litho2)] },
        Lot(6) with { Dedications = [(15, Litho2)] },
        Lot(7, isWaiting: false) with { Dedications = [(15, Litho1)] },
    ];

    public static EventLoop Load(LotState[] lots)
    {
        EventLoop engine = new(FabTables.Of(TinyFab(), SimulationModel.Testbed));
        new FloorState(100 * Hour, lots, [new(Litho2, ToolStatus.Down, null, 0, 0)])
            .ToStart(engine.Floor.Tables, now: 100 * Hour).Load(engine, Rules.Fifo, seed: 0);
        return engine;
    }

    private static LotState Lot(int step, bool isWaiting = true) =>
        new(Product: 0, step, isWaiting) { Wafers = 25, ReleaseSeconds = 90 * Hour, DueSeconds = 113.6 * Hour };

    private static RouteStep Step(int group, double hours) => new("", group, new(Round(hours * Hour)));

    private static Fab TinyFab()
    {
        RouteStep[] route =
        [
            Step(Etch, 0.4),
            Step(Litho, 1) with { Setup = "a", DedicatesStep = 5 },
            Step(Metro, 2) with { Chance = 0.5 },
            Step(Etch, 1.4),
            Step(Furnace, 4) with { BatchMinimumWafers = 100, BatchMaximumWafers = 125 },
            Step(Litho, 2) with { Setup = "a", DedicatesStep = 15 },
            .. Enumerable.Repeat(Step(Store, 0), 9),
            Step(Litho, 1),
        ];
        return new("tiny", new()
        {
            ToolGroups = [new("Etch", 1), new("Litho", 2), new("Metro", 2), new("Furnace", 1), new("Store", 1)],
            Products = [new("P", "P", "P", route), new("Short", "Short", "Short", [Step(Store, 0.5)])],
            LotTypes = [new("P", 0, 10), new("Short", 1, 10)],
            Orders = [new(0, 25, 0, 23.6 * Hour) { Interval = new(2 * Hour), Releases = 1_000_000 }],
        });
    }
}
