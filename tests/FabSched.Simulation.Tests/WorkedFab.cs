using FabSched.Simulation.Mechanics;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Tests;

/// <summary>
/// Writes a small fab in the real file format, one call a row, and runs it. Times are minutes. Further cells are given as
/// <c>COLUMN=value</c>, separated by spaces.
/// </summary>
internal sealed class WorkedFab
{
    public const int Day = 1_440;

    private const string RouteUnits = "PTUNITS=min STUNITS=min CQTUNITS=min PartIntUnits=min BatchIntUnits=min";

    private readonly Dictionary<string, List<Dictionary<string, string>>> tables = [];

    public WorkedFab Tools(string group, int count = 1, string cells = "") =>
        Row("tool.txt", $"STNFAM={group} STNQTY={count} LTUNITS=min ULTUNITS=min {cells}");

    /// <summary>A product and its steps, each a tool group, a process time and any further cells: <c>"Etch 10 SETUP=x"</c>.</summary>
    public WorkedFab Route(string product, params IEnumerable<string> steps) => Route(product, steps, family: product);

    public WorkedFab Route(string product, IEnumerable<string> steps, string family)
    {
        foreach (var (index, step) in steps.Index())
        {
            string[] words = step.Split(' ');
            Row($"{product}.txt", $"STEP={index + 1} STNFAM={words[0]} PTIME={words[1]} {RouteUnits} {string.Join(' ', words[2..])}");
        }

        return Row("part.txt", $"PART={product} PARTFAM={family} ROUTEFILE={product}.txt");
    }

    /// <summary>An order row. Unless it says otherwise, lots are due in the order in which they were added, so ties go that way.</summary>
    public WorkedFab Lot(string name, string product, double at = 0, double? due = null, string cells = "")
    {
        due ??= 100 * Day + (tables.GetValueOrDefault("order.txt")?.Count ?? 0);
        return Row("order.txt", $"LOT={name} PART={product} PRIOR=10 PIECES=25 START={Date(at)} DUE={Date(due.Value)} RUNITS=min {cells}");
    }

    /// <summary>A breakdown at a fixed time, and again after each stretch of <paramref name="upFor"/>.</summary>
    public WorkedFab Breakdown(string group, double first, double length, double upFor = 1e6, string cells = "") =>
        Attach("downcal.txt", "DOWNCALNAME", $"MTTF={upFor} MTTFUNITS=min MTTR={length} {cells}", group, $"FOA={first} FOAUNITS=min");

    public WorkedFab Maintenance(string group, double first, double length, double every = 1e6, string cells = "") =>
        Attach("pmcal.txt", "PMCALNAME", $"MTBPM={every} MTBPMUNITS=min MTTR={length} {cells}", group, $"FOA={first} FOAUNITS=min");

    public WorkedFab WaferMaintenance(string group, int first, double length, int every) =>
        Attach("pmcal.txt", "PMCALNAME", $"MTBPM={every} MTBPMUNITS=pieces MTTR={length}", group, $"FOA={first}");

    public WorkedFab Row(string file, string cells)
    {
        Dictionary<string, string> row = [];
        foreach (string[] cell in cells.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(cell => cell.Split('=')))
        {
            row[cell[0]] = cell[1];
        }

        tables.TryAdd(file, []);
        tables[file].Add(row);
        return this;
    }

    public FabText Text()
    {
        FabText text = [];
        foreach (var (file, rows) in tables)
        {
            string[] columns = [.. rows.SelectMany(row => row.Keys).Distinct()];
            text[file] = string.Join(
                '\n', rows.Select(row => columns.Select(row.GetValueOrDefault)).Prepend(columns).Select(row => string.Join('\t', row)));
        }

        return text;
    }

    /// <summary>Runs from the first release, by default under the testbed model and first in, first out.</summary>
    public TracedRun Run(SimulationModel? model = null, Dispatcher? rule = null, double minutes = Day, long seed = 0) =>
        new(Snapshot.WarmUp(Text().Load(), model ?? SimulationModel.Testbed, 0, seed), rule ?? Rules.Fifo, seed, minutes / Day);

    public static string Date(double minutes) => $"{new DateTime(2024, 1, 1).AddMinutes(minutes):s}";

    private WorkedFab Attach(string file, string nameColumn, string cells, string group, string first)
    {
        string name = $"calendar{tables.GetValueOrDefault("attach.txt")?.Count}";
        return Row(file, $"{nameColumn}={name} MTTRUNITS=min {cells}")
            .Row("attach.txt", $"CALNAME={name} RESTYPE=stnfam RESNAME={group} {first}");
    }
}

/// <summary>A rollout with every operation that ended in it.</summary>
internal sealed class TracedRun
{
    public TracedRun(Snapshot from, Dispatcher dispatcher, long seed, double days, bool shortcuts = true)
    {
        Simulator = new(from.Fab, from.Model);
        Simulator.Engine.Allocator.TakesShortcuts = shortcuts;
        Recorder recorder = new(Simulator.Engine.Floor, Operations);
        (Simulator.Engine.Floor.Observer, Outages) = (recorder, recorder.Outages);
        Simulator.Restore(from, dispatcher, seed);
        Simulator.Run(days);
    }

    public Simulator Simulator { get; }

    public List<Operation> Operations { get; } = [];

    public IReadOnlyList<Outage> Outages { get; }

    public RolloutResult Result => Simulator.Result();

    /// <summary>Each operation as lot type, tool and minutes, by start and then by name: <c>a Etch#1 0-10, b Etch#1 10-20</c>.</summary>
    public string Schedule => string.Join(", ", Operations.OrderBy(operation => operation.StartSeconds).ThenBy(LotType).Select(Describe));

    public string LotType(Operation operation) => Simulator.Tables.LotTypes[operation.LotType].Name;

    private string Describe(Operation operation) =>
        $"{LotType(operation)} {Simulator.Tables.ToolName(operation.Tool)} "
        + $"{operation.StartSeconds / 60:0.###}-{operation.EndSeconds / 60:0.###}";

    private sealed class Recorder(Floor floor, List<Operation> operations) : OutageLog(floor)
    {
        private readonly FabTables tables = floor.Tables;

        public override void OnJobEnd(in Lot lot) => operations.Add(Operation.Of(tables, lot));
    }
}
