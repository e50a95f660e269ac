using FabSched.Simulation;

namespace FabSched.History.Records;

/// <summary>The largest history that we read. docs/history.md lists these.</summary>
internal static class HistoryLimits
{
    /// <summary>Stays, and holds.</summary>
    public const int Stays = 20_000_000;

    /// <summary>Lines over all tables.</summary>
    public const int Lines = 100_000_000;

    public const long Bytes = 16L << 30;

    /// <summary>Different lots; and as many steps, recipes and so on.</summary>
    public const int Names = 2_000_000;

    public static void Require(long count, int limit, string what)
    {
        if (count > limit)
        {
            throw new InputException($"The history has more than the limit of {limit:N0} {what}. Give fewer days of it.", "history");
        }
    }
}
