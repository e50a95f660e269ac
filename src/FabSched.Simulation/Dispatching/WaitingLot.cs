using FabSched.Simulation.Fabs;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation;

/// <summary>A lot that could start now, as a rule of your own sees it. Points in time are seconds since the fab's start.</summary>
public readonly ref struct WaitingLot
{
    private readonly Floor floor;
    private readonly Queues queues;
    private readonly ref readonly Lot lot;
    private readonly ref readonly Step step;

    internal WaitingLot(Floor floor, Queues queues, int slot)
    {
        this.floor = floor;
        this.queues = queues;
        lot = ref floor.Lots[slot];
        step = ref floor.Steps[lot.Step];
    }

    /// <summary>The name of the lot's product.</summary>
    public string Product => Definition.Products[step.Product].Name;

    /// <summary>The name of the tool group that the lot waits for.</summary>
    public string ToolGroup => Definition.ToolGroups[step.Group].Name;

    /// <summary>The priority; a higher one goes first whatever the rule says.</summary>
    public int Priority => lot.Priority;

    /// <summary>The size of the lot.</summary>
    public int Wafers => lot.Wafers;

    /// <summary>The time of the decision.</summary>
    public double NowSeconds => floor.Now;

    /// <summary>When the lot entered the fab.</summary>
    public double ReleaseSeconds => lot.Release;

    /// <summary>When the lot should be finished.</summary>
    public double DueSeconds => lot.Due;

    /// <summary>When the lot joined this queue.</summary>
    public double ArrivalSeconds => lot.Arrival;

    /// <summary>This step's mean process time.</summary>
    public double StepSeconds => step.Mean.For(lot.Wafers);

    /// <summary>The raw process time from here to the end of the route, this step included.</summary>
    public double RemainingSeconds => step.Remaining.For(lot.Wafers);

    /// <summary>The raw process time of the whole route.</summary>
    public double RawProcessSeconds => floor.Tables.Routes.RawProcessSeconds(step.Product, lot.Wafers);

    /// <summary>The work that waits for each tool of the next step's group; 0 at the last step.</summary>
    public double NextQueueSeconds
    {
        get
        {
            int group = step.IsLast ? Step.None : floor.Steps[lot.Step + 1].Group;
            return group == Step.None ? 0 : (double)queues.WorkSeconds[group] / Definition.ToolGroups[group].Tools;
        }
    }

    private FabDefinition Definition => floor.Tables.Fab.Definition;
}
