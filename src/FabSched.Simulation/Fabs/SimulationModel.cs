using FabSched.Simulation.Fabs;

namespace FabSched.Simulation;

/// <summary>
/// How the engine reads a fab. Each option is one way in which the simulator of Tassel et al. (2023) departs from the
/// SMT2020 testbed; the defaults are the testbed's.
/// </summary>
public sealed record SimulationModel
{
    /// <summary>What a fab does. It matches the testbed's AutoSched reference run.</summary>
    public static SimulationModel Testbed { get; } = new();

    /// <summary>Reproduces the paper's tables. Its departures overload SMT2020.</summary>
    public static SimulationModel Paper { get; } = new()
    {
        Name = "paper",
        HalvesUniformSpread = true,
        StartsPartialBatches = true,
        BatchesByStepName = true,
        IgnoresIdleOutages = true,
        MaintenanceDelaysLots = true,
        AlignsFirstMaintenance = true,
        MaintenancePeriodStartsAtEnd = true,
        DedicationLapses = true,
        IgnoresMinimumRuns = true,
        PlainStepsClearSetup = true,
        SetupOutranksPriority = true,
        RulesTakeLowestTool = true,
        DrawsReworkOnce = true,
        WarmsUpByCriticalRatio = true,
        CascadesWithoutSlots = true,
        IgnoresReservations = true,
        KeepsPublishedFigures = true,
    };

    /// <summary>What the model is called in results.</summary>
    public string Name { get; init; } = "testbed";

    /// <summary>A uniform time is mean ± half its stated spread, not ± all of it.</summary>
    public bool HalvesUniformSpread { get; init; }

    /// <summary>A batch starts with whatever waits, not only at its minimum size.</summary>
    public bool StartsPartialBatches { get; init; }

    /// <summary>Steps of the same name share batches across routes, whatever the tool group's criteria.</summary>
    public bool BatchesByStepName { get; init; }

    /// <summary>An idle tool stays available through an outage, which still counts as downtime.</summary>
    public bool IgnoresIdleOutages { get; init; }

    /// <summary>
    /// Calendar maintenance lengthens the running job instead of waiting for it, and any outage also holds up lots on their way out.
    /// </summary>
    public bool MaintenanceDelaysLots { get; init; }

    /// <summary>All tools of a group have their first maintenance together, not staggered.</summary>
    public bool AlignsFirstMaintenance { get; init; }

    /// <summary>A maintenance period runs from one's end to the next's start, not from start to start.</summary>
    public bool MaintenancePeriodStartsAtEnd { get; init; }

    /// <summary>A dedication ends the first time that its tool is free while the lot waits.</summary>
    public bool DedicationLapses { get; init; }

    /// <summary>A minimum run never blocks a change of setup.</summary>
    public bool IgnoresMinimumRuns { get; init; }

    /// <summary>A step that needs no setup clears the tool's setup.</summary>
    public bool PlainStepsClearSetup { get; init; }

    /// <summary>Lots that need no change of setup go first, whatever their priority, and lots not yet started go last.</summary>
    public bool SetupOutranksPriority { get; init; }

    /// <summary>
    /// Among tools with a matching setup, or else among all, rules take the lowest-numbered and policies the longest idle.
    /// </summary>
    public bool RulesTakeLowestTool { get; init; }

    /// <summary>Rework is drawn once per lot and step, even a skipped step, not each time that the step is performed.</summary>
    public bool DrawsReworkOnce { get; init; }

    /// <summary>The warm-up runs under the critical ratio, not under the fab's own rule.</summary>
    public bool WarmsUpByCriticalRatio { get; init; }

    /// <summary>A cascading tool takes a lot after each setup and interval, however many lots are still inside.</summary>
    public bool CascadesWithoutSlots { get; init; }

    /// <summary>No tool waits for a super-hot lot.</summary>
    public bool IgnoresReservations { get; init; }

    /// <summary>Lots inside a critical-queue-time window go ahead of any priority. Off in both presets.</summary>
    public bool QueueTimeFirst { get; init; }

    /// <summary>
    /// How many periods before or after it is due a dispatcher may start a maintenance, from 0 to 0.5. A calendar's own window
    /// overrides it. The paper's handling of maintenance allows none.
    /// </summary>
    public double MaintenanceWindow { get; init; }

    /// <summary>
    /// Leaves out two refinements that would move the paper's tables: lots draw by serial number, not by their place in their type, and
    /// a queue-time window counts only once it is closed.
    /// </summary>
    internal bool KeepsPublishedFigures { get; init; }

    internal bool AllowsWindows => !(IgnoresIdleOutages || MaintenanceDelaysLots || MaintenancePeriodStartsAtEnd);

    /// <summary>The preset <c>testbed</c> or <c>paper</c>.</summary>
    /// <exception cref="InputException">There is no such preset.</exception>
    public static SimulationModel Named(string name) => name switch
    {
        "testbed" => Testbed,
        "paper" => Paper,
        _ => throw new InputException($"model must be testbed or paper, not '{name}'.", "model"),
    };

    /// <summary>The model without its window. A snapshot may continue under any model that is equal apart from the window.</summary>
    internal SimulationModel WithoutWindow() => this with { MaintenanceWindow = 0 };

    /// <exception cref="InputException">The window is out of range, or the model allows none.</exception>
    internal void CheckWindow()
    {
        if (MaintenanceWindow is not (>= 0 and <= FabLimits.MaintenanceWindow))
        {
            throw new InputException(
                FormattableString.Invariant($"maintenanceWindow must be from 0 to {FabLimits.MaintenanceWindow}, not {MaintenanceWindow}."),
                "maintenanceWindow");
        }

        if (MaintenanceWindow > 0 && !AllowsWindows)
        {
            throw new InputException($"maintenanceWindow must be 0 in the {Name} model, which has no windows.", "maintenanceWindow");
        }
    }
}
