using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Tables;

/// <summary>
/// A route step as the engine needs it. All routes lie end to end in one array, and steps refer to each other by index. The fields fill
/// three cache lines: first what a queue needs, then a job's times, then what follows the job.
/// </summary>
internal struct Step
{
    public const int None = -1;

    public int Group;
    public short Product;
    public short Location;

    /// <summary>The column of the group's <see cref="SetupTable"/>; 0 where the step needs no setup.</summary>
    public int SetupNeed;

    /// <summary>Identifies the step's setup across the fab. Steps share a key if they need the same setup in the same group.</summary>
    public int SetupKey;

    /// <summary>
    /// Tool time for a lot of the product's usual size, or its share of a full batch. Whole seconds, so that sums do not drift.
    /// </summary>
    public int WorkSeconds;

    /// <summary>Which of a lot's dedications names the tool for this step.</summary>
    public int DedicationSlot;

    /// <summary>Which of a lot's dedications this step sets.</summary>
    public int DedicatesSlot;

    /// <summary>Lots may share a batch if their steps have the same key.</summary>
    public int BatchKey;

    /// <summary>The raw process time from here to the end of the route, this step included.</summary>
    public LotSeconds Remaining;
    public int QueueTimeStep;

    /// <summary>
    /// 1 if <see cref="Process"/> is per wafer, else 0. This and the next field are factors, because a branch would be mispredicted.
    /// </summary>
    public byte PerWafer;

    /// <summary>1 where the tool is occupied for the whole process time, 0 where it is free again after an interval.</summary>
    public byte OccupiesTool;
    public bool BatchCountsLots;
    public bool IsFirst;
    public bool IsLast;

    /// <summary>Whether a lot is sure to perform the following step next, so that nothing need be drawn.</summary>
    public bool GoesStraightOn;

    /// <summary>Whether the tool has two slots in a row.</summary>
    public bool HasSlots;

    /// <summary>
    /// Whether the tool counts as idle from when either slot emptied. Not so with minimum runs, whose idle limit needs the true time.
    /// </summary>
    public bool IdlesBySlot;

    /// <summary>Whether the next lot may enter while the setup for this one is still being made.</summary>
    public bool OverlapsSetup;

    /// <summary>Whether the next lot may be loaded while this one is processed.</summary>
    public bool Cascades;

    /// <summary>See <see cref="Tables.Group.ToolsDiffer"/>.</summary>
    public bool ToolsDiffer;

    /// <summary>Whether a lot may be scrapped, lose wafers or go on hold after it.</summary>
    public bool HasMishaps;

    public Duration Process;
    public double WaferIntervalSeconds;

    /// <summary>The tool time that does not depend on the lot's size: a lot interval, or loading and unloading.</summary>
    public double FixedToolSeconds;
    public double HandlingSeconds;
    public LotSeconds Mean;

    /// <summary>The move to the following step.</summary>
    public Duration Move;
    public double Chance;
    public double ReworkChance;
    public double QueueTimeSeconds;

    /// <summary>Its own place in the array.</summary>
    public int Index;
    public int ReworkStep;
    public int BatchMinimumWafers;
    public int BatchMaximumWafers;

    public readonly bool Batches => BatchKey != None;

    /// <summary>The room that a lot takes in a batch, in the wafers that its limits count.</summary>
    public readonly int BatchRoom(int wafers) => BatchCountsLots ? RouteStep.StandardLotWafers : wafers;
}

/// <summary>A mean time that grows with the size of the lot.</summary>
internal readonly record struct LotSeconds(double Fixed, double PerWafer)
{
    public static LotSeconds operator +(LotSeconds a, LotSeconds b) => new(a.Fixed + b.Fixed, a.PerWafer + b.PerWafer);

    public double For(int wafers) => Fixed + PerWafer * wafers;
}
