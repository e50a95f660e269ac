namespace FabSched.Simulation.Fabs;

/// <summary>Notices that a fab's orders run out, after which a simulation only watches it drain.</summary>
internal static class OrderBook
{
    /// <exception cref="InputException">No lot is released after the warm-up.</exception>
    public static void RequireReleasesAfter(FabDefinition fab, double warmupDays)
    {
        if (warmupDays > 0 && EndBefore(fab, warmupDays) is { } end)
        {
            throw new InputException(
                $"{end}, and the warm-up runs until {fab.Zone.ToLocal(fab.DateOf(warmupDays * Duration.Day)):yyyy-MM-dd}, so the fab "
                + "would have drained before anything is counted. Use --warmup 0 to start from the fab's first day, "
                + "or extend its orders.",
                "warmup");
        }
    }

    /// <summary>A sentence, if releases stop between these days since the fab's start.</summary>
    public static string? WarningBetween(FabDefinition fab, double firstDay, double lastDay) =>
        (firstDay == 0 || EndBefore(fab, firstDay) is null) && EndBefore(fab, lastDay) is { } end
            ? $"{end}, so the figures include days on which it only drains."
            : null;

    private static string? EndBefore(FabDefinition fab, double days) => fab.Orders.Max(order => (double?)NextAfterLast(order)) switch
    {
        null => "The fab has no orders",
        var end when end < days * Duration.Day => $"The fab's last lot is released on {fab.Zone.Show(fab.DateOf(fab.Orders.Max(Last)))}",
        _ => null,
    };

    private static double Last(Order order) => order.StartSeconds + (order.Releases - 1) * order.Interval.MeanSeconds;

    /// <summary>When a series would next have released a lot. It counts as having run out only from then.</summary>
    private static double NextAfterLast(Order order) => Last(order) + order.Interval.MeanSeconds;
}
