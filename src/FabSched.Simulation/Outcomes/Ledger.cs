using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Outcomes;

/// <summary>Sums over some lots of one type, each taken to complete at a given time.</summary>
internal struct LotTotals
{
    public int Lots;
    public int LateLots;
    public double CycleDays;
    public double RawProcessDays;
    public double LateDays;

    public void Add(in LotTotals more)
    {
        Lots += more.Lots;
        LateLots += more.LateLots;
        CycleDays += more.CycleDays;
        RawProcessDays += more.RawProcessDays;
        LateDays += more.LateDays;
    }

    public void Add(in Lot lot, double completion, double rawProcessSeconds)
    {
        Lots++;
        LateLots += completion > lot.Due ? 1 : 0;
        CycleDays += (completion - lot.Release) / Duration.Day;
        RawProcessDays += rawProcessSeconds / Duration.Day;
        LateDays += Math.Max(0, completion - lot.Due) / Duration.Day;
    }
}

/// <summary>The results since the snapshot. They are running sums, so memory does not grow with the days simulated.</summary>
internal sealed class Ledger(FabTables tables)
{
    private const int CycleTimeBins = 128;

    // The fine histogram uses a float's leading bits as the bin number. That gives 256 bins for each doubling, from 1 to 2³¹ seconds.
    private const int FineBinBits = 1 << 15;
    private const int FirstFineBin = 127 << 8;

    private readonly int[] fineCounts = new int[32 << 8];

    /// <summary>By product: the mean process time of its route, in which a sampled step counts by its chance.</summary>
    private readonly LotSeconds[] expected =
    [
        .. from product in tables.Fab.Definition.Products
           let first = product.Steps.Sum(step => step.Chance * step.MeanSeconds(0))
           select new LotSeconds(first, product.Steps.Sum(step => step.Chance * step.MeanSeconds(1)) - first),
    ];

    public JobTime Time;

    /// <summary>The sum of the finished lots' expected process times.</summary>
    public double ExpectedProcessSeconds { get; private set; }

    public long FinishedWafers { get; private set; }

    /// <summary>By lot type.</summary>
    public LotTotals[] Finished { get; } = new LotTotals[tables.LotTypes.Length];

    /// <summary>By lot type. A scrapped lot counts as late, and as completing when a lot that started in its place would.</summary>
    public LotTotals[] Scrapped { get; } = new LotTotals[tables.LotTypes.Length];

    /// <summary>The time that the scrapped lots spent in the fab.</summary>
    public double ScrappedLotDays { get; private set; }

    /// <summary>The wafers of scrapped lots, plus the single wafers that other lots lost.</summary>
    public long ScrappedWafers { get; private set; }

    /// <summary>By lot type: cycle time over raw process time before the snapshot; 0 where no lot finished.</summary>
    public double[] FlowFactors { get; } = new double[tables.LotTypes.Length];

    /// <summary>By lot type.</summary>
    public long[] QueueTimeViolations { get; } = new long[tables.LotTypes.Length];

    public long QueueTimeWindows { get; private set; }

    /// <summary>Finished lots by cycle time. The last bin also takes all that are beyond it.</summary>
    public int[] CycleTimeCounts { get; } = new int[CycleTimeBins];

    /// <summary>A power of two, such that the bins reach at least six times the longest raw process time.</summary>
    public double CycleTimeBinDays { get; } = BinDays(tables.Routes);

    public void Clear()
    {
        Array.Clear(Finished);
        Array.Clear(Scrapped);
        Array.Clear(QueueTimeViolations);
        Array.Clear(CycleTimeCounts);
        Array.Clear(fineCounts);
        (QueueTimeWindows, FinishedWafers, ExpectedProcessSeconds, ScrappedWafers, ScrappedLotDays, Time) = (0, 0, 0, 0, 0, default);
    }

    public void Finish(in Lot lot, double now)
    {
        Finished[lot.Type].Add(lot, now, RawProcessSeconds(lot));
        FinishedWafers += lot.Wafers;
        ExpectedProcessSeconds += expected[tables.LotTypes[lot.Type].Product].For(lot.Wafers);
        CycleTimeCounts[(int)Math.Clamp((now - lot.Release) / Duration.Day / CycleTimeBinDays, 0, CycleTimeBins - 1)]++;
        fineCounts[BitConverter.SingleToInt32Bits((float)Math.Clamp(now - lot.Release, 1, int.MaxValue)) / FineBinBits - FirstFineBin]++;
    }

    public void Scrap(in Lot lot, double now)
    {
        double raw = RawProcessSeconds(lot);
        Scrapped[lot.Type].Add(lot, now + Math.Max(1, FlowFactor(lot, raw)) * raw, raw);
        Scrapped[lot.Type].LateLots = Scrapped[lot.Type].Lots;
        ScrappedLotDays += (now - lot.Release) / Duration.Day;
        ScrappedWafers += lot.Wafers;
    }

    public void LoseWafers(int wafers) => ScrappedWafers += wafers;

    /// <summary>Adds an unfinished lot, with an estimated finish: its remaining process time times its type's flow factor.</summary>
    public void AddUnfinished(ref LotTotals totals, in Lot lot, double now)
    {
        double raw = RawProcessSeconds(lot);
        totals.Add(lot, now + FlowFactor(lot, raw) * tables.Routes.Steps[lot.Step].Remaining.For(lot.Wafers), raw);
    }

    /// <summary>The cycle time within which this share of the finished lots were done, to a part in 500; null if none finished.</summary>
    public double? CycleTimeQuantileDays(double share)
    {
        double left = share * fineCounts.Sum();
        int bin = left == 0 ? -1 : Array.FindIndex(fineCounts, count => (left -= count) <= 0);
        return bin < 0 ? null : BitConverter.Int32BitsToSingle((FirstFineBin + bin) * FineBinBits + FineBinBits / 2) / Duration.Day;
    }

    public void CloseQueueTimeWindow(in Lot lot, double now)
    {
        QueueTimeWindows++;
        QueueTimeViolations[lot.Type] += now > lot.QueueTimeDeadline ? 1 : 0;
    }

    private double RawProcessSeconds(in Lot lot) => tables.Routes.RawProcessSeconds(tables.LotTypes[lot.Type].Product, lot.Wafers);

    private double FlowFactor(in Lot lot, double raw) =>
        FlowFactors[lot.Type] > 0 || raw == 0 ? FlowFactors[lot.Type] : (lot.Due - lot.Release) / raw;

    private static double BinDays(RouteTable routes)
    {
        double longestDays = routes.UsualWafers.Select((wafers, product) => routes.RawProcessSeconds(product, wafers)).Max() / Duration.Day;
        return Math.ScaleB(1, Math.ILogB(Math.Max(longestDays, 1e-3) * 6 / CycleTimeBins) + 1);
    }
}
