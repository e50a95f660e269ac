using System.Runtime.InteropServices;

namespace FabSched.Simulation.State;

/// <summary>A tool group's counts, and the time that its tools have booked since the snapshot.</summary>
[StructLayout(LayoutKind.Sequential, Size = 64)]
internal struct GroupState
{
    public int IdleTools;
    public int ToolsCalledOut;
    public int ToolsInOutage;

    /// <summary>The sum of its tools' <see cref="Tool.DedicatedLots"/>.</summary>
    public int DedicatedLots;

    /// <summary>The lots in its queue and in those of its tools.</summary>
    public int WaitingLots;

    /// <summary>The lots that a live state allows only some of its tools. While it has any, the group takes no shortcut.</summary>
    public int ChoosyLots;

    /// <summary>Whether qualifications, reticles or closed hours can keep a step's lots off some of its tools.</summary>
    public bool HasBars;

    /// <summary>Whether the last decision left a tool idle that could have started a lot.</summary>
    public bool IsWaiting;

    /// <summary>Goes up whenever an outage or the closed hours of one of its tools may have begun or ended.</summary>
    public int Turns;
    public double BusySeconds;
    public double SetupSeconds;
    public double DownSeconds;

    /// <summary>What lots have waited for the group, booked as each wait ends.</summary>
    public double WaitingSeconds;
}
