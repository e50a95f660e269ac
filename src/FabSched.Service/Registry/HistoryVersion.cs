using FabSched.History.Records;

namespace FabSched.Service.Registry;

/// <summary>A file of a fab's history, which is kept as it came.</summary>
/// <param name="Number">The version of the history that added it.</param>
/// <param name="File">Its name, for messages about its rows.</param>
/// <param name="Sha256">Of its content.</param>
/// <param name="Bytes">Its size.</param>
/// <param name="Created">When it was added.</param>
internal sealed record HistoryUpload(int Number, string File, string Sha256, int Bytes, DateTimeOffset Created);

/// <summary>A fab's history after a change. The counts are of all its uploads together, where a row that came twice counts once.</summary>
internal record HistoryVersion(string Fab, int Version, string? Zone, IReadOnlyList<HistoryUpload> Uploads)
{
    /// <summary>Null while it has no move, as is <see cref="Until"/>.</summary>
    public DateTime? From { get; init; }

    public DateTime? Until { get; init; }

    public int Moves { get; init; }

    public int Holds { get; init; }

    public int Outages { get; init; }

    /// <summary>Of all tables, used or not.</summary>
    public long Rows { get; init; }

    public IReadOnlyList<LeftOutRows> LeftOut { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public HistoryVersion Counting(FabHistory read) => this with
    {
        From = read.Stays.IsEmpty ? null : Clock.Date(read.Begin),
        Until = read.Stays.IsEmpty ? null : Clock.Date(read.End),
        Moves = read.Stays.Length,
        Holds = read.Holds.Length,
        Outages = read.Outages.Length,
        Rows = read.Rows,
        LeftOut = read.LeftOut,
        Warnings = read.Warnings,
    };
}

internal sealed record HistoryChange(HistoryVersion Before, HistoryVersion After);

/// <summary>A version of a history, and the map to read it with. A run keeps using these, whatever is uploaded later.</summary>
internal sealed record ChosenHistory(string Fab, int Version, FabMap? Map);
