using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Files;

/// <summary>A row of an order or WIP file: a series of releases, one lot, or a lot that is already at a step.</summary>
internal sealed record LotRow(string Name, int Product, int Priority, int Wafers, DateTime? Start, DateTime Due)
{
    public int? Step { get; init; }

    public Duration Interval { get; init; }

    public int Releases { get; init; } = 1;

    public int LotsPerRelease { get; init; } = 1;

    public bool ReservesTools { get; init; }

    public string OrderLabel { get; init; } = "";

    public int LotType { get; set; }

    /// <summary><see cref="Name"/>, or what tells this row's lots from others of that name.</summary>
    public string UniqueName { get; set; } = Name;

    public bool IsOneLot => Releases == 1 && LotsPerRelease == 1;

    public Order ToOrder(DateTime timeZero) => new(LotType, Wafers, Seconds(timeZero, Start), Seconds(Start ?? timeZero, Due))
    {
        Name = UniqueName,
        Interval = Interval,
        Releases = Releases,
        LotsPerRelease = LotsPerRelease,
    };

    /// <summary>
    /// SMT2020 gives every initial lot time zero as its START, so only an earlier START is a real release. Otherwise the release
    /// is the due date less the allowance of the lot's type, and never after time zero.
    /// </summary>
    public InitialLot ToInitialLot(DateTime timeZero, Dictionary<int, double> allowanceSecondsByType)
    {
        (double start, double due) = (Seconds(timeZero, Start), Seconds(timeZero, Due));
        double release = start >= 0 && allowanceSecondsByType.TryGetValue(LotType, out double allowance) ? due - allowance : start;
        return new(Name, LotType, Wafers, Step ?? 0, Math.Min(0, release), due);
    }

    private static double Seconds(DateTime from, DateTime? to) => ((to ?? from) - from).TotalSeconds;
}
