using FabSched.Simulation;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Serving;

/// <summary>Describes a simulated fab as its execution system would: the reverse of <see cref="RequestReader"/>.</summary>
internal sealed class RequestWriter(Floor floor)
{
    private readonly FabTables tables = floor.Tables;
    private readonly FabDefinition definition = floor.Tables.Fab.Definition;
    private readonly DateTime time = DateTime.SpecifyKind(floor.Tables.Fab.Definition.Start.AddSeconds(floor.Now), DateTimeKind.Utc);

    /// <summary>The whole fab at the decision with the most lots to choose from, in the day after a snapshot.</summary>
    public static DispatchRequest BusiestDecision(Snapshot snapshot)
    {
        Simulator simulator = new(snapshot.Fab, snapshot.Model);
        simulator.Restore(snapshot, Rules.Own, seed: 0);
        (DispatchRequest busiest, int most) = (new RequestWriter(simulator.Engine.Floor).Write(), 0);
        simulator.Engine.Allocator.TakesShortcuts = false;
        simulator.Engine.Allocator.Deciding = legal =>
        {
            if (legal.Length > most)
            {
                (busiest, most) = (new RequestWriter(simulator.Engine.Floor).Write(), legal.Length);
            }
        };
        simulator.Run(days: 1);
        return busiest;
    }

    public DispatchRequest Write()
    {
        FloorState state = FloorState.Of(floor, out int[] slots);
        return new()
        {
            Fab = tables.Fab.Name,
            Time = time,
            Model = tables.Model.Name,
            QueueTimeFirst = tables.Model.QueueTimeFirst,
            Lots = [.. state.Lots.Zip(slots, WriteLot)],
            Tools = [.. state.Tools.Select(WriteTool)],
        };
    }

    public string LotId(int slot) => floor.NameOf(floor.Lots[slot]);

    private RequestLot WriteLot(LotState lot, int slot)
    {
        Product product = definition.Products[lot.Product];
        RequestDedication[] dedications =
            [.. lot.Dedications.Select(held => new RequestDedication(Label(held.Step), tables.ToolName(held.Tool)))];
        bool isOnTool = floor.Lots[slot].LeavesTool > floor.Now;
        return new()
        {
            Id = LotId(slot),
            Product = product.Name,
            Step = Label(lot.Step),
            State = lot.IsWaiting ? LotActivity.Waiting : isOnTool ? LotActivity.Processing : LotActivity.Moving,
            Priority = lot.Priority,
            Wafers = lot.Wafers,
            Release = At(lot.ReleaseSeconds),
            Due = At(lot.DueSeconds),
            WaitingSince = lot.IsWaiting ? At(lot.WaitingSinceSeconds) : null,
            EarlierWaitingSeconds = lot.EarlierWaitingSeconds,
            Dedications = dedications.Length > 0 ? dedications : null,
            QueueTimeDeadline = lot.QueueTimeDeadlineSeconds is { } deadline ? At(deadline) : null,
        };

        StepId Label(int step) => new(product.Steps[step].Id);
    }

    private RequestTool WriteTool(ToolState tool) => new()
    {
        Id = tables.ToolName(tool.Tool),
        Group = definition.ToolGroups[tables.GroupOfTool[tool.Tool]].Name,
        State = tool.Status,
        Setup = tool.Setup,
        IdleSince = tool.Status == ToolStatus.Idle ? At(tool.IdleSinceSeconds) : null,
        MinimumRunLeft = tool.MinimumRunLeft > 0 ? tool.MinimumRunLeft : null,
    };

    // Rounded as a distance from now, so that a minimum run that lapses at this very instant still does.
    private DateTime At(double seconds) => time.AddTicks((long)Math.Round((seconds - floor.Now) * TimeSpan.TicksPerSecond));
}
