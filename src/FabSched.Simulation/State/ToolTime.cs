namespace FabSched.Simulation.State;

/// <summary>The time that one tool has booked since the snapshot.</summary>
internal struct ToolTime
{
    /// <summary>Kept only in a group whose tools differ.</summary>
    public double BusySeconds;
    public double DownSeconds;

    /// <summary>What lots have spent inside it while it was under repair.</summary>
    public double PausedSeconds;
}
