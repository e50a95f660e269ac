using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Snapshots;

/// <summary>
/// Refuses a stored state that its fab could not have reached. The engine does not check indices, and assumes that every busy lot and tool
/// has exactly one event. So every such assumption must be checked here.
/// </summary>
internal sealed class StateCheck(FabTables tables, StartState state)
{
    /// <summary>Far beyond any real time or count, and low enough that sums of them neither overflow nor become infinite.</summary>
    private const double LargestSeconds = 1e15;
    private const int LargestCount = int.MaxValue / 2;

    private readonly Slab<Step> steps = tables.Routes.Steps;
    private readonly ILookup<(EventKind, int), double> pending = state.Events.ToLookup(e => (e.Kind, e.Subject), e => e.Time);

    /// <summary>After a warm-up of no length, no outage or release has been scheduled yet.</summary>
    private bool HasBegun => !pending.Contains((EventKind.Begin, 0));

    /// <exception cref="InputException">It names the first entry that is wrong.</exception>
    public void Run(double[] flowFactors)
    {
        Require(state.Now is >= 0 and <= FabLimits.TimeDays * Duration.Day && (HasBegun || state.Now == 0), "now");
        Require(state.NextLotId is >= 0 and <= LargestCount, "nextLotId");
        Require(state.Lots.Length <= Floor.MaximumLots && AreDistinct(state.Lots.Select(lot => lot.Id)), "lots");
        Require(AreDistinct(state.Dedications.Select(dedication => (dedication.Lot, dedication.Slot))), "dedications");
        Require(AreDistinct(state.IdleTools) && state.IdleTools.All(tool => In(tool, tables.ToolCount)), "idleTools");
        Require(state.WaitingGroups.All(group => In(group, tables.Groups.Length)), "waitingGroups");
        Require(state.Names is null || state.Names.Tools.Length == tables.ToolCount, "toolNames");
        Require(AreDistinct(state.AllowedTools.Select(own => own.Lot)), "allowedTools");
        HashSet<int> idle = [.. state.IdleTools];
        RequireEach("flowFactors", flowFactors, (factor, _) => factor is >= 0 and <= LargestSeconds, tables.LotTypes.Length);
        RequireEach("events", state.Events, (coming, _) => coming.Time >= state.Now && double.IsFinite(coming.Time) && HasSubject(coming));
        RequireEach("tools", state.Tools, (tool, index) => IsSound(tool, index, idle.Contains(index)), tables.ToolCount);
        RequireEach("lots", state.Lots, (lot, index) => HasSoundNumbers(lot) && IsOnItsRoute(lot) && IsInItsPlace(lot, index));
        RequireEach("lots", state.Lots, (lot, _) => In(lot.Order, tables.Orders.Length + 1) && lot.Number >= 0);
        RequireEach("dedications", state.Dedications, (dedication, _) => IsSound(dedication));
        RequireEach("allowedTools", state.AllowedTools, (own, _) => In(own.Lot, state.Lots.Length) && AwaitsItsStep(own.Lot));
        RequireEach("recipes", state.Recipes, (own, at) => In(own.Tool, tables.ToolCount)
            && (at == 0 || state.Recipes[at - 1].Tool < own.Tool));
        RequireEach("reticles", state.Reticles, (use, _) => IsSound(use));
        RequireEach("calendars", state.Calendars, (_, index) => CalendarIsSound(index), tables.Calendars.Length);
        RequireEach("releases", state.Releases, OrderIsSound, tables.Orders.Length);
    }

    private static bool In(int index, int count) => index >= 0 && index < count;

    private static bool AreDistinct<T>(IEnumerable<T> values) => values.All(new HashSet<T>().Add);

    private static bool AreTimes(params double[] times) => times.All(time => Math.Abs(time) <= LargestSeconds);

    private static bool AreCounts(params int[] counts) => counts.All(count => count is >= 0 and <= LargestCount);

    private static void Require(bool holds, string field)
    {
        if (!holds)
        {
            throw SnapshotDocument.Damaged($"{field} does not fit its fab.");
        }
    }

    private static void RequireEach<T>(string field, T[] entries, Func<T, int, bool> isSound, int? count = null)
    {
        Require(entries.Length == (count ?? entries.Length), field);
        int unsound = Enumerable.Range(0, entries.Length).FirstOrDefault(index => !isSound(entries[index], index), -1);
        Require(unsound < 0, $"{field}[{unsound}]");
    }

    /// <summary>
    /// Whether a subject has the expected event. It may be early, because an outage delays a job without moving its event.
    /// </summary>
    private bool IsScheduled(bool expected, EventKind kind, int subject, double latest = double.MaxValue) =>
        pending[(kind, subject)].Count() == (expected ? 1 : 0) && pending[(kind, subject)].All(time => time <= latest);

    private bool HasSubject(Event coming) => coming.Kind switch
    {
        EventKind.Begin => coming is { Subject: 0, Time: 0 } && state.Events.Length == 1,
        EventKind.Decide => In(coming.Subject, tables.Groups.Length),
        EventKind.LotArrives => In(coming.Subject, state.Lots.Length),
        EventKind.Reservation => In(coming.Subject, state.Lots.Length) && MayReserve(state.Lots[coming.Subject], coming.Time),
        EventKind.Release => In(coming.Subject, tables.Orders.Length),
        EventKind.Outage => In(coming.Subject, tables.Calendars.Length),
        _ => In(coming.Subject, tables.ToolCount),
    };

    private bool AwaitsItsStep(int lot) => state.Lots[lot].Phase != LotPhase.InProcess;

    private static bool MayReserve(in Lot lot, double time) => lot is { Phase: LotPhase.InProcess, NextStep: >= 0 } && time <= lot.Arrival;

    private bool IsSound(in Tool tool, int index, bool isIdle) =>
        tool.Group == tables.GroupOfTool[index]
        && In(tool.Setup, tables.Groups[tool.Group].Setups.Names.Length)
        && AreCounts(tool.RunLeft, tool.RunLots)
        && AreTimes(tool.Until, tool.EmptyAt, tool.SetupUntil, tool.RepairedAt, tool.MaintenanceSeconds)
        && tool.MaintenanceSeconds >= 0
        && AreTimes(tool.EarlySeconds)
        && tool.EarlySeconds >= 0
        && (!tool.IsClosed || tables.Hours.Timetables.Any(timetable => timetable.Tools.Contains(index)))
        && double.IsFinite(tool.WafersToMaintenance)
        && !(isIdle && (tool.OutageIsCalled || tool.Until > state.Now))
        && IsScheduled(!isIdle, EventKind.ToolFrees, index, tool.Until);

    private bool IsSound(ReticleUse use) =>
        In(use.Reticle, tables.Reticles.Count) && use.Tool >= Tool.None && use.Until >= state.Now && AreTimes(use.Until);

    private bool HasSoundNumbers(in Lot lot) =>
        In(lot.Id, state.NextLotId)
        && lot.Wafers is >= 1 and <= FabLimits.WafersPerLot
        && In(lot.LostWafers, lot.Phase == LotPhase.InProcess ? lot.Wafers + 1 : 1)
        && Math.Abs((long)lot.Priority) <= FabLimits.HighestPriority
        && AreCounts(lot.Reworks, lot.Furthest)
        && AreTimes(lot.Arrival, lot.Release, lot.Due, lot.WaitedSeconds, lot.LeavesTool, lot.QueueTimeDeadline, lot.Started);

    private bool IsOnItsRoute(Lot lot)
    {
        return In(lot.Type, tables.LotTypes.Length)
            && IsOwn(lot.Step)
            && (lot.QueueTimeStep == Step.None || IsOwn(lot.QueueTimeStep))
            // Until its first job, a lot's next step is 0, whatever its route.
            && (lot.NextStep == Step.None || IsOwn(lot.NextStep) || (lot.Phase == LotPhase.Waiting && lot.NextStep == 0));

        bool IsOwn(int step) => In(step, steps.Length) && steps[step].Product == tables.LotTypes[lot.Type].Product;
    }

    private bool IsInItsPlace(in Lot lot, int index) =>
        In(lot.Tool, tables.ToolCount)
        && (!lot.SeeksTool || MayReserve(lot, state.Now))
        && (!lot.IsOutOfSight || lot.Phase == LotPhase.OnHold)
        && IsScheduled(lot.Phase != LotPhase.Waiting && lot.Arrival < Lot.Never, EventKind.LotArrives, index, lot.Arrival)
        && lot.Phase switch
        {
            LotPhase.Waiting => lot.Arrival <= state.Now,
            LotPhase.InProcess => tables.GroupOfTool[lot.Tool] == steps[lot.Step].Group,
            LotPhase.OnHold => true,
            _ => false,
        };

    /// <summary>The slot must be that of a step on the lot's route, and the tool one of that step's group.</summary>
    private bool IsSound(StartState.Dedication dedication)
    {
        if (!In(dedication.Lot, state.Lots.Length) || !In(dedication.Tool, tables.ToolCount) || dedication.Slot < 0)
        {
            return false;
        }

        int product = steps[state.Lots[dedication.Lot].Step].Product;
        for (int step = tables.Routes.FirstStep[product]; step < steps.Length && steps[step].Product == product; step++)
        {
            if (steps[step].DedicationSlot == dedication.Slot)
            {
                return steps[step].Group == tables.GroupOfTool[dedication.Tool];
            }
        }

        return false;
    }

    private bool CalendarIsSound(int index) =>
        AreCounts(state.Calendars[index].Occurrences)
        && double.IsFinite(state.Calendars[index].WafersBeyondNearest)
        && (!HasBegun || IsOnSchedule(index))
        && IsScheduled(HasBegun && tables.Calendars[index].Calendar.Kind != OutageKind.WaferMaintenance, EventKind.Outage, index);

    /// <summary>
    /// Limits how overdue a maintenance may be. The engine catches up one maintenance at a time, so a huge backlog would hang it.
    /// </summary>
    private bool IsOnSchedule(int index) => tables.Calendars[index].CountsWafers
        ? state.Calendars[index].WafersBeyondNearest + state.Tools[tables.Calendars[index].Tool].WafersToMaintenance
            >= -tables.Calendars[index].Leeway - FabLimits.WafersPerBatch
        : state.Calendars[index].Due >= state.Now - tables.Calendars[index].Leeway - 1 && AreTimes(state.Calendars[index].Due);

    /// <summary>An order is opened by the first release of the one before it, and then has an event until its last.</summary>
    private bool OrderIsSound(int releases, int index)
    {
        bool isOpen = index == 0 ? HasBegun : state.Releases[index - 1] > 0;
        return AreCounts(releases)
            && (isOpen || releases == 0)
            && IsScheduled(isOpen && releases < Math.Max(1, tables.Orders[index].Releases), EventKind.Release, index);
    }
}
