namespace FabSched.Simulation.Files.Sheets;

/// <summary>The two ways to write numbers, or dates.</summary>
[Flags]
internal enum Convention
{
    Unknown = 0,

    /// <summary>The format's own: a decimal point, or the month first.</summary>
    Native = 1,

    /// <summary>A decimal comma, or the day first.</summary>
    Foreign = 2,

    Mixed = Native | Foreign,
}

/// <summary>What a cell means under each convention, if anything.</summary>
internal readonly record struct Readings<T>(T? Native, T? Foreign) where T : struct, IEquatable<T>
{
    public bool IsAmbiguous => Native is { } native && Foreign is { } foreign && !native.Equals(foreign);

    /// <summary>Which convention the cell proves that its file uses, if any.</summary>
    public Convention Evidence => (Native, Foreign) switch
    {
        (not null, null) => Convention.Native,
        (null, not null) => Convention.Foreign,
        _ => Convention.Unknown,
    };
}
