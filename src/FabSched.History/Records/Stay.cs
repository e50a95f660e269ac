using FabSched.Simulation.Files.Sheets;

namespace FabSched.History.Records;

/// <summary>
/// One lot's stay on one tool. Integers index the lists of its <see cref="FabHistory"/>, and times are <see cref="Clock"/>'s.
/// </summary>
internal struct Stay
{
    /// <summary>A name or a count that the history does not give.</summary>
    public const int Unknown = -1;

    /// <summary>The track-in. Loading and setups come before it.</summary>
    public double Start;

    /// <summary>The track-out; infinite while the lot is in process.</summary>
    public double End;

    /// <summary>NaN if the history does not give it.</summary>
    public double Due;

    public int Lot;
    public int Product;

    /// <summary>The step's label, which other products may use too.</summary>
    public int Step;

    public int Tool;
    public int Recipe;
    public int Reticle;
    public int Priority;

    /// <summary>Where it was read, for <see cref="Origins"/>.</summary>
    public int Row;

    public short Wafers;

    /// <summary>0 if the lot was scrapped.</summary>
    public short WafersOut;

    /// <summary>Whether an event says that the lot was shipped after this stay.</summary>
    public bool Shipped;

    public readonly bool HasEnded => double.IsFinite(End);

    /// <summary>The stay as it was known at a time after its start.</summary>
    public readonly Stay AsKnownAt(double time) =>
        End <= time ? this : this with { End = double.PositiveInfinity, WafersOut = Unknown, Shipped = false };
}

/// <summary>A time for which a lot was on hold. The end is infinite while it lasts.</summary>
internal readonly record struct Hold(int Lot, double Start, double End);

/// <summary>A time in which a tool was neither productive nor on standby. The end is infinite while it lasts.</summary>
internal readonly record struct Outage(int Tool, E10State State, int Reason, double Start, double End);

/// <summary>A tool, with the group and the area that most of its rows name, if any do.</summary>
internal sealed record HistoryTool(string Name, string? Group, string? Area);
