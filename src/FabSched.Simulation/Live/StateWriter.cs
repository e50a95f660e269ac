using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>Describes a simulated fab as its execution system would: the reverse of <see cref="StateReader"/>.</summary>
/// <param name="engine">The fab, at the moment to describe.</param>
/// <param name="inWholeSeconds">Rounds times, so that a spreadsheet keeps them. Unrounded, a decision is reproduced exactly.</param>
internal sealed class StateWriter(EventLoop engine, bool inWholeSeconds = false)
{
    private readonly Floor floor = engine.Floor;
    private readonly FabTables tables = engine.Floor.Tables;
    private readonly FabDefinition definition = engine.Floor.Tables.Fab.Definition;

    /// <summary>The whole fab at the decision with the most lots to choose from, in the day after a snapshot.</summary>
    public static StateDocument BusiestDecision(Snapshot snapshot)
    {
        Simulator simulator = new(snapshot.Fab, snapshot.Model);
        simulator.Restore(snapshot, Rules.Own, seed: 0);
        return BusiestDecision(simulator);
    }

    /// <summary>The same, in the next day of a rollout.</summary>
    public static StateDocument BusiestDecision(Simulator simulator)
    {
        Busiest busiest = new(new(simulator.Engine));
        using Observation watch = simulator.Engine.Floor.Observe(busiest);
        simulator.Engine.Allocator.TakesShortcuts = false;
        simulator.Run(days: 1);
        return busiest.State;
    }

    public StateDocument Write()
    {
        FloorState state = FloorState.Of(engine, out int[] slots);
        return new()
        {
            Fab = tables.Fab.Name,
            Time = At(floor.Now),
            Model = tables.Model.Name,
            QueueTimeFirst = tables.Model.QueueTimeFirst,
            MaintenanceWindow = tables.Model.MaintenanceWindow > 0 ? tables.Model.MaintenanceWindow : null,
            Lots = [.. state.Lots.Zip(slots, WriteLot)],
            Tools = [.. state.Tools.Select(WriteTool)],
            Reticles = state.Reticles.Count > 0 ? [.. state.Reticles.Select(WriteReticle)] : null,
        };
    }

    public string LotId(int slot) => floor.NameOf(floor.Lots[slot]);

    private LiveLot WriteLot(LotState lot, int slot)
    {
        Product product = definition.Products[lot.Product];
        LiveDedication[] dedications =
            [.. lot.Dedications.Select(own => new LiveDedication { Step = Label(own.Step), Tool = tables.ToolName(own.Tool) })];
        return new()
        {
            Id = LotId(slot),
            Product = product.Name,
            Step = Label(lot.Step),
            State = lot.Activity,
            Priority = lot.Priority,
            Wafers = lot.Wafers,
            Release = At(lot.ReleaseSeconds),
            Due = At(lot.DueSeconds),
            WaitingSince = lot.IsWaiting ? At(lot.WaitingSinceSeconds) : null,
            EarlierWaitingSeconds = inWholeSeconds ? Math.Round(lot.EarlierWaitingSeconds) : lot.EarlierWaitingSeconds,
            Dedications = dedications.Length > 0 ? dedications : null,
            QueueTimeDeadline = At(lot.QueueTimeDeadlineSeconds),
            HoldUntil = At(lot.HoldUntilSeconds),
            HoldSince = At(lot.HoldSinceSeconds),
            Tools = lot.AllowedTools?.Select(tables.ToolName).ToArray(),
            Tool = lot.Tool is { } tool ? tables.ToolName(tool) : null,
            StartedAt = At(lot.StartedSeconds),
        };

        StepId Label(int step) => new(product.Steps[step].Id);
    }

    private LiveTool WriteTool(ToolState tool) => new()
    {
        Id = tables.ToolName(tool.Tool),
        Group = definition.ToolGroups[tables.GroupOfTool[tool.Tool]].Name,
        State = tool.Status,
        Setup = tool.Setup,
        IdleSince = tool.Status == ToolStatus.Idle ? At(tool.IdleSinceSeconds) : null,
        MinimumRunLeft = tool.MinimumRunLeft > 0 ? tool.MinimumRunLeft : null,
        BackAt = At(tool.BackAtSeconds),
        SetupUntil = At(tool.SetupUntilSeconds),
        Maintenance = tool.Maintenance.Count > 0 ? [.. tool.Maintenance.Select(WriteMaintenance).DistinctBy(due => due.Calendar)] : null,
        Recipes = tool.Recipes,
    };

    private LiveReticle WriteReticle(ReticleState copy) => new()
    {
        Id = definition.Reticles[copy.Reticle].Name,
        Tool = copy.Tool is { } tool ? tables.ToolName(tool) : null,
        BackAt = At(copy.BackAtSeconds),
    };

    private LiveMaintenance WriteMaintenance(MaintenanceState next) => tables.Calendars[next.Calendar].Calendar switch
    {
        { Kind: OutageKind.WaferMaintenance } calendar => new() { Calendar = calendar.Name, WafersLeft = next.Due },
        var calendar => new() { Calendar = calendar.Name, Due = At(next.Due) },
    };

    private DateTime? At(double? seconds) => seconds is { } known ? At(known) : null;

    // Counted from now, so that a minimum run that lapses at this very instant still does.
    private DateTime At(double seconds) => inWholeSeconds
        ? definition.DateOf(Math.Round(seconds))
        : definition.DateOf(floor.Now).AddTicks((long)Math.Round((seconds - floor.Now) * TimeSpan.TicksPerSecond));

    private sealed class Busiest(StateWriter writer) : Observer
    {
        private int most;

        public StateDocument State { get; private set; } = writer.Write();

        public override void OnDecision(ReadOnlySpan<Candidate> legal) =>
            (State, most) = legal.Length > most ? (writer.Write(), legal.Length) : (State, most);
    }
}
