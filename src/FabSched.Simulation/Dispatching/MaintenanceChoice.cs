using System.Runtime.CompilerServices;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Simulation.Dispatching;

/// <summary>Asks the dispatcher whether an idle tool should start the maintenance whose window closes first.</summary>
internal sealed class MaintenanceChoice(Floor floor, Queues queues, Outages outages)
{
    private readonly Calendars calendars = outages.Calendars;
    private readonly MaintainGauge gauge = new(floor, queues);

    /// <summary>Null where the dispatcher does not time maintenance, or the fab has no window.</summary>
    public Judge? Judge { get; set; }

    /// <summary>Asks about one idle tool. True if its maintenance has now started.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Takes(int tool) => Judge is not null && calendars.MayHaveOpenWindow(tool) && Ask(Judge, tool);

    /// <summary>Asks about every idle tool, in the order of their numbers.</summary>
    public void Review()
    {
        for (int tool = 0; Judge is not null && tool < floor.Tools.Length; tool++)
        {
            _ = floor.Tools.At(tool).IsIdle && Takes(tool);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool Ask(Judge judge, int tool)
    {
        if (calendars.MostPressing(tool) is not { } window)
        {
            return false;
        }

        ReadOnlySpan<float> features = gauge.Measure(tool, window);
        bool starts = window.SecondsLeft == 0 || judge.Score(features, new(floor.Tables, floor.Tools[tool].Group, LotType: -1)) > 0;
        if (starts)
        {
            floor.Observer?.OnMaintenanceChoice(tool, window, features);
            outages.Start(window.Calendar);
        }

        return starts;
    }
}
