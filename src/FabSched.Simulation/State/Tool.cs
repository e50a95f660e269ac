namespace FabSched.Simulation.State;

/// <summary>The state of one tool.</summary>
internal struct Tool
{
    public const int None = -1;

    /// <summary>A minimum run holds only this long on an idle tool, or a tool could wait for ever for lots that never come.</summary>
    public const double MinimumRunPatienceSeconds = 6 * 3_600;

    /// <summary>When a busy tool will accept a lot, or since when an idle one has.</summary>
    public double Until;

    /// <summary>When the last lot inside leaves. On a cascading tool that is after <see cref="Until"/>.</summary>
    public double HoldsUntil;

    /// <summary>Wafers to go before the nearest wafer-count maintenance.</summary>
    public double WafersToMaintenance;
    public int Group;
    public int Setup;

    /// <summary>Lots to go in the minimum run.</summary>
    public int RunLeft;

    /// <summary>Lots since the setup was made.</summary>
    public int RunLots;

    /// <summary>Lots anywhere in the fab that must come back to this tool.</summary>
    public int DedicatedLots;
    public bool IsIdle;

    /// <summary>In an outage, or due for one as soon as its job ends.</summary>
    public bool IsDown;

    // Time is booked when it is committed. These tell how much of it lies beyond the end of a rollout.
    public double SetupUntil;
    public double RepairedAt;
    public double MaintenanceSeconds;

    /// <summary>Whether this idle tool refuses to change its setup.</summary>
    public readonly bool IsHeld(double now) => RunLeft > 0 && now < Until + MinimumRunPatienceSeconds;
}
