using System.Globalization;

namespace FabSched.Simulation.Comparisons;

/// <summary>A figure of the whole fab: its names, and how finely people read it.</summary>
/// <param name="Field">Its name in JSON and CSV.</param>
/// <param name="Name">Its name in a sentence.</param>
/// <param name="Label">Its heading in a table, with the unit.</param>
/// <param name="Decimals">The decimals worth showing.</param>
/// <param name="Of">Where a result holds it.</param>
internal sealed record Measure(string Field, string Name, string Label, int Decimals, Func<DispatcherResult, Statistic> Of)
{
    public static readonly Measure FlowCost = new("flowCost", "flow cost", "Flow cost", 2, result => result.FlowCost);
    public static readonly Measure PaperCost = new("paperCost", "paper cost", "Paper cost", 0, result => result.PaperCost);
    public static readonly Measure CompletedLots = new("completedLots", "lots finished", "Lots done", 0, result => result.CompletedLots);
    public static readonly Measure FinalWip = new("finalWip", "final WIP", "Final WIP", 0, result => result.FinalWip);
    public static readonly Measure OldestLot = new("oldestLotDays", "oldest lot", "Oldest lot, d", 1, result => result.OldestLotDays);
    public static readonly Measure CycleTime = new("cycleTimeDays", "cycle time", "Cycle time, d", 2, result => result.CycleTimeDays);
    public static readonly Measure OnTime = new("onTimePercent", "on-time share", "On time, %", 1, result => result.OnTimePercent);

    public static readonly Measure QueueTimeViolations =
        new("queueTimeViolationPercent", "queue-time overruns", "Queue-time overruns, %", 1, result => result.QueueTimeViolationPercent);

    public static readonly IReadOnlyList<Measure> All =
        [FlowCost, PaperCost, CompletedLots, FinalWip, OldestLot, CycleTime, OnTime, QueueTimeViolations];

    public static readonly Measure Waiting = Optional("waitingDays", "queueing", "Queueing, d", 2, result => result.WaitingDays);
    public static readonly Measure Processing =
        Optional("processingDays", "processing", "Processing, d", 2, result => result.ProcessingDays);
    public static readonly Measure Setup = Optional("setupDays", "setup time", "Setup, d", 2, result => result.SetupDays);
    public static readonly Measure Repair =
        Optional("repairDays", "waiting for a repair", "In a repair, d", 2, result => result.RepairDays);
    public static readonly Measure Hold = Optional("holdDays", "on hold", "On hold, d", 2, result => result.HoldDays);
    public static readonly Measure Moving = Optional("movingDays", "moving", "Moving, d", 2, result => result.MovingDays);
    public static readonly Measure XFactor = Optional("xFactor", "X-factor", "X-factor", 2, result => result.XFactor);
    public static readonly Measure Moves = Optional("movesPerDay", "moves", "Moves a day", 0, result => result.MovesPerDay);
    public static readonly Measure Wafers = Optional("wafersPerWeek", "wafers out", "Wafers out a week", 0, result => result.WafersPerWeek);

    public static readonly Measure CycleTimeP95 =
        Optional("cycleTimeP95Days", "95th percentile of cycle time", "95% done within, d", 1, result => result.CycleTimeP95Days);

    public static readonly Measure Scrapped = Optional("scrappedPercent", "scrap", "Lots scrapped, %", 2, result => result.ScrappedPercent);

    public static readonly Measure LineYield =
        Optional("lineYieldPercent", "line yield", "Line yield, %", 2, result => result.LineYieldPercent);

    /// <summary>Where the time goes. Results of the first release have no values for these.</summary>
    public static readonly IReadOnlyList<Measure> OfFlow =
        [Waiting, Processing, Setup, Repair, Moving, XFactor, CycleTimeP95, Moves, Wafers];

    /// <summary>The parts of the cycle time.</summary>
    public static readonly IReadOnlyList<Measure> OfTime = [Waiting, Processing, Setup, Moving, Repair, Hold];

    /// <summary>Tables show these only for a fab that has them; see <see cref="MishapsIn"/>.</summary>
    public static readonly IReadOnlyList<Measure> OfMishaps = [Hold, Scrapped, LineYield];

    public static IEnumerable<Measure> MishapsIn(IEnumerable<DispatcherResult> results) =>
        OfMishaps.Where(measure => results.Any(result => measure.Of(result).Mean is { } mean && mean != (measure == LineYield ? 100 : 0)));

    /// <summary>The cost that the verdict goes by.</summary>
    public static Measure CostOf(EvaluationSettings settings) => settings.Objective == "paper" ? PaperCost : FlowCost;

    public string Format(double? value) => value?.ToString($"N{Decimals}", CultureInfo.InvariantCulture) ?? "n/a";

    /// <summary>One result minus another, seed by seed.</summary>
    public PairedDifference? Between(DispatcherResult result, DispatcherResult baseline) =>
        PairedDifference.Between(Of(result).Values!, Of(baseline).Values!, Of(result).Rounds ?? 1);

    /// <summary>Whether a clear difference stops being clear once we allow for its being the best of several on these seeds.</summary>
    public bool MayBeLuck(DispatcherResult result, DispatcherResult baseline, int choices) =>
        Between(result, baseline) is { IsClear: true }
        && !PairedDifference.Between(Of(result).Values!, Of(baseline).Values!, choices * (Of(result).Rounds ?? 1))!.IsClear;

    private static Measure Optional(string field, string name, string label, int decimals, Func<DispatcherResult, Statistic?> of) =>
        new(field, name, label, decimals, result => of(result) ?? new() { Values = [] });
}
