using System.Runtime.InteropServices;

namespace FabSched.Simulation.State;

/// <summary>A tool group's counts, and its tools' total times since the snapshot.</summary>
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

    /// <summary>The number of lots that a live state limits to certain tools. While there are any, the group takes no shortcut.</summary>
    public int ChoosyLots;

    /// <summary>Whether qualifications, reticles or closed hours can keep a step's lots off some of its tools.</summary>
    public bool HasBars;

    /// <summary>Whether the last decision left a tool idle that could have started a lot.</summary>
    public bool IsWaiting;

    /// <summary>A change counter for caches. It rises whenever a tool of the group may have gone down, closed or come back.</summary>
    public int Turns;
    public double BusySeconds;
    public double SetupSeconds;
    public double DownSeconds;

    /// <summary>The total time that lots have waited for the group. A wait is added when it ends.</summary>
    public double WaitingSeconds;
}
