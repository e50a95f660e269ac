using FabSched.Simulation;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Studies.Reports;

namespace FabSched.Studies.Traces;

/// <summary>Follows a rollout's lots by name, and writes a row for each as it finishes or the rollout ends.</summary>
internal sealed class TracedLots : IDisposable
{
    private readonly EventLoop engine;
    private readonly FabDefinition fab;
    private readonly CsvSheet sheet;
    private readonly SortedDictionary<int, (string Name, Lot Lot)> inFab = [];

    public TracedLots(Simulator simulator, Stream csv)
    {
        (engine, fab) = (simulator.Engine, simulator.Tables.Fab.Definition);
        sheet = new(csv, "lot", "lotType", "release", "due", "finish");
        foreach (Lot lot in engine.Floor.Lots.Take(engine.Floor.SlotsUsed).Where(lot => lot.Phase != LotPhase.Vacant))
        {
            Add(lot);
        }

        engine.Releases.Admitting = Add;
        engine.Ledger.Finishing = lot =>
        {
            Write(inFab[lot.Id], engine.Floor.Now);
            inFab.Remove(lot.Id);
        };
    }

    public string NameOf(int id) => inFab[id].Name;

    public void Dispose()
    {
        (engine.Releases.Admitting, engine.Ledger.Finishing) = (null, null);
        foreach ((string Name, Lot Lot) unfinished in inFab.Values)
        {
            Write(unfinished, finish: null);
        }

        sheet.Dispose();
    }

    private void Add(Lot lot) => inFab[lot.Id] = (engine.Floor.NameOf(lot), lot);

    private void Write((string Name, Lot Lot) entry, double? finish) =>
        sheet.Add(entry.Name, fab.LotTypes[entry.Lot.Type].Name, Time(entry.Lot.Release), Time(entry.Lot.Due), Time(finish));

    private DateTime? Time(double? seconds) => seconds is { } known ? fab.DateOf(Math.Round(known, 3)) : null;
}
