namespace FabSched.Simulation.State;

/// <summary>One tool's total times since the snapshot.</summary>
internal struct ToolTime
{
    /// <summary>Kept only in a group whose tools differ.</summary>
    public double BusySeconds;
    public double DownSeconds;

    /// <summary>The time that lots have spent inside it while it was under repair.</summary>
    public double PausedSeconds;
}
