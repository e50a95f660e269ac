using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.State;

/// <summary>The state of one tool.</summary>
internal struct Tool
{
    public const int None = -1;

    /// <summary>For a busy tool, when it will accept a lot. For an idle tool, when it became idle.</summary>
    public double Until;

    /// <summary>When the last lot inside leaves. On a cascading tool that is after <see cref="Until"/>.</summary>
    public double EmptyAt;

    /// <summary>The wafers left until the nearest maintenance by wafer count. Negative while that maintenance is delayed.</summary>
    public double WafersToMaintenance;

    /// <summary>How long before <see cref="Until"/> one of a cascading tool's two slots emptied. It counts as idle from then.</summary>
    public float EarlySeconds;
    public int Group;
    public int Setup;

    /// <summary>Lots to go in the minimum run.</summary>
    public int RunLeft;

    /// <summary>Lots since the setup was made.</summary>
    public int RunLots;

    /// <summary>Lots anywhere in the fab that must come back to this tool.</summary>
    public int DedicatedLots;
    public bool IsIdle;

    /// <summary>The tool takes no new job: it is in an outage, or will be as soon as its job ends.</summary>
    public bool OutageIsCalled;

    /// <summary>Whether it is under repair or in maintenance right now. An MES calls this down.</summary>
    public bool InOutage;

    /// <summary>It starts no job at this hour. It may be idle all the same.</summary>
    public bool IsClosed;

    // Setups and outages are added to the totals in advance. These three fields tell how much of that time is still to come.
    public double SetupUntil;
    public double RepairedAt;
    public double MaintenanceSeconds;

    /// <summary>Whether this idle tool refuses to change its setup.</summary>
    public readonly bool KeepsSetup(double now) => RunLeft > 0 & now < Until + SetupRun.PatienceSeconds;
}
