using FabSched.Simulation.Clocks;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Live;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Forecasts;

/// <summary>Where a forecast's futures begin: a live state, or the fab's initial lots. Threads may share it.</summary>
internal sealed class ForecastStart
{
    private readonly Completion? completion;
    private readonly Snapshot? opening;

    private ForecastStart(Fab fab, SimulationModel model)
    {
        (Tables, Time, Zone) = (FabTables.Of(fab, model), fab.Definition.DateOf(0), fab.Definition.Zone);
        Simulator simulator = new(fab, model);
        simulator.Open(Rules.Own, seed: 0);
        opening = simulator.TakeSnapshot();
        Floor = FloorState.Of(simulator.Engine, out _);
        Ids = [.. fab.Definition.InitialLots.Select(lot => lot.Name)];
        Listing = [.. Enumerable.Range(0, Lots.Count)];
        HasDue = [.. Lots.Select(_ => true)];
        ToolIds = new string?[Tables.ToolCount];
        Assumptions =
            ["There is no live state, so the forecast starts from the fab's initial lots on its first day, with every tool idle."];
    }

    private ForecastStart(Fab fab, SimulationModel model, StateDocument document)
    {
        Time = new StateClock(document, fab.Definition).Now;
        Tables = FabTables.Of(StartingBy(fab, Time), model);
        CheckedState state = StateReader.Read(document, Tables);
        (Floor, Ids, Listing) = (state.Floor, [.. state.Lots.Select(lot => lot.Id)], state.Listing);
        HasDue = [.. state.Lots.Select(lot => lot.Due is not null)];
        completion = new(Tables, state.Floor, NowSeconds, new(Ids, state.ToolIds));
        (ToolIds, Skipped, Zone) = (state.ToolIds, state.Skipped, state.Zone);
        Assumptions = [.. StateGaps.Assumptions(state, Tables, completion)];
        Warnings = [.. state.Warnings, .. StateGaps.Warnings(state, Tables)];
    }

    public FabTables Tables { get; }

    public DateTime Time { get; }

    /// <summary>The zone that times without one were read in.</summary>
    public Zone Zone { get; }

    public double NowSeconds => (Time - Tables.Fab.Definition.Start).TotalSeconds;

    /// <summary>What the state says, with times that count from <see cref="Time"/>.</summary>
    public FloorState Floor { get; }

    /// <summary>By serial number.</summary>
    public IReadOnlyList<LotState> Lots => Floor.Lots;

    public string[] Ids { get; }

    /// <summary>By serial number: whether the state gives the lot's due date.</summary>
    public bool[] HasDue { get; }

    /// <summary>The serial numbers, in the order in which the state lists their lots.</summary>
    public int[] Listing { get; }

    /// <summary>By product: whether its route scraps lots or wafers.</summary>
    public bool[] MayBeScrapped => field ??=
        [.. Tables.Fab.Definition.Products.Select(product => product.Steps.Any(step => step.ScrapChance > 0 || step.WaferLossChance > 0))];

    public string?[] ToolIds { get; }

    public string[] Assumptions { get; }

    public string[] Warnings { get; } = [];

    public SkippedEntry[] Skipped { get; } = [];

    /// <exception cref="InputException">The state does not fit the fab.</exception>
    public static ForecastStart Of(Fab fab, SimulationModel model, StateDocument? state) =>
        state is null ? new(fab, model) : new(fab, model, state);

    /// <summary>The moment that lies so many days after the state's, to the second.</summary>
    public DateTime At(double days) => Time.AddSeconds(Math.Round(days * Duration.Day));

    /// <summary>The fab as one seed sees it. <paramref name="scratch"/> is overwritten.</summary>
    public Snapshot Draw(Simulator scratch, Dispatcher dispatcher, long seed, bool takesMeans = false) =>
        opening ?? completion!.Draw(scratch.Engine, dispatcher, seed, takesMeans);

    /// <summary>A plan of starts may begin after the state was taken, and the engine's clock does not run before zero.</summary>
    private static Fab StartingBy(Fab fab, DateTime time)
    {
        FabDefinition definition = fab.Definition;
        double early = (definition.Start - time).TotalSeconds;
        if (Math.Abs(early) > Simulator.MaximumDays / 2 * Duration.Day)
        {
            throw new InputException($"time is more than fifty years from the fab's start on {definition.Start:yyyy-MM-dd}.", "time");
        }

        return early <= 0 ? fab : new(fab.Name, definition with
        {
            Start = time,
            Orders = [.. definition.Orders.Select(order => order with { StartSeconds = order.StartSeconds + early })],
        });
    }
}
