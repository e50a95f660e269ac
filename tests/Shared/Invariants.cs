using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;
using ToolOnFloor = FabSched.Simulation.State.Tool;

namespace FabSched.Tests;

/// <summary>
/// Checks what must hold in any fab under any dispatcher, at every event. It keeps books of its own from what it sees happen, and reads
/// the fab's definition, not the engine's tables. Set it as a floor's observer once the rollout's start is restored.
/// </summary>
internal sealed class Invariants : Observer
{
    /// <summary>Setup times are kept in single precision.</summary>
    private const double RoundingSeconds = 1e-2;

    private readonly Floor floor;
    private readonly FabDefinition fab;
    private readonly SimulationModel model;
    private readonly Dictionary<int, LotBook> lots = [];
    private readonly ToolBook[] tools;
    private double now;

    public Invariants(Floor floor)
    {
        (this.floor, fab, model, now) = (floor, floor.Tables.Fab.Definition, floor.Tables.Model, floor.Now);
        tools = [.. floor.Tools.Select(_ => new ToolBook())];
        foreach ((int slot, Lot lot) in floor.Lots.Take(floor.SlotsUsed).Index().Where(lot => lot.Item.Phase != LotPhase.Vacant))
        {
            lots[lot.Id] = new() { AllowedTools = floor.Eligibility.AllowedTools(slot) };
            for (int step = First(lot); step < First(lot) + Route(lot).Count; step++)
            {
                lots[lot.Id].Dedications[step - First(lot)] = floor.DedicatedTool(slot, floor.Steps[step]);
            }
        }
    }

    /// <summary>Whether a tool, by its place in its group, may start no job at this time.</summary>
    public static bool IsClosed(FabDefinition fab, int group, int place, double now) => fab.ClosedHours.Any(hours =>
    {
        DateTime clock = fab.Zone.ToLocal(fab.DateOf(now));
        double second = ((int)clock.DayOfWeek + 6) % 7 * Duration.Day + clock.TimeOfDay.TotalSeconds;
        second += second < hours.FromSeconds ? 7 * Duration.Day : 0;
        return hours.ToolGroup == group && (hours.Place ?? place) == place && second < hours.FromSeconds + hours.LengthSeconds;
    });

    public override void OnRelease(in Lot lot) => Require(lots.TryAdd(lot.Id, new()), lot, "is released twice");

    public override void OnFinish(in Lot lot) => Require(lots.Remove(lot.Id), lot, "finishes, but was not in the fab");

    public override void OnScrap(in Lot lot)
    {
        Require(StepOf(lot).ScrapChance + StepOf(lot).WaferLossChance > 0, lot, "is scrapped where its route has no scrap");
        Require(lots.Remove(lot.Id), lot, "is scrapped, but was not in the fab");
    }

    public override void OnHold(in Lot lot)
    {
        Require(lots[lot.Id].LastStep?.HoldChance > 0, lot, "goes on hold where its route has none");
        lots[lot.Id].HoldUntil = lot.Arrival;
    }

    public override void OnJobStart(ReadOnlySpan<int> slots, int tool)
    {
        Lot[] job = [.. slots.ToArray().Select(slot => floor.Lots[slot])];
        (Lot leader, ToolBook book) = (job[0], tools[tool]);
        int inside = Running().Where(lot => lot.Tool == tool).DistinctBy(lot => lot.Started).Count();
        int room = !fab.ToolGroups[StepOf(leader).ToolGroup].Cascading ? 1 : model.CascadesWithoutSlots ? int.MaxValue : 2;
        Require(inside < room, leader, $"starts on {floor.ToolName(tool)}, which is full");
        Require(floor.Now >= book.DownUntil - RoundingSeconds, leader, $"starts on {floor.ToolName(tool)}, which is down");
        Require(
            job.Length == 1 || job.Sum(lot => StepOf(lot).BatchRoom(lot.Wafers)) <= job.Max(lot => StepOf(lot).BatchMaximumWafers),
            leader,
            "is in a batch that is too large");
        foreach (Lot lot in job)
        {
            CheckRealTool(lot, tool);
        }

        foreach (Lot lot in job)
        {
            Start(lot, tool);
            lots[lot.Id].LeastSeconds = ChangeSeconds(leader, book) + LeastSeconds(leader, job.Sum(member => member.Wafers), tool);
        }

        CountRun(leader, job.Length, tool);
    }

    public override void OnJobEnd(in Lot lot)
    {
        (LotBook book, int position) = (lots[lot.Id], lot.Step - First(lot));
        Require(lot.LeavesTool - lot.Started >= book.LeastSeconds - RoundingSeconds, lot, "leaves its tool too soon");
        Require(lot.LeavesTool <= floor.Now + RoundingSeconds, lot, "arrives before it has left its tool");

        // From here it may pass over sampled steps only, and go back only by the rework of a step that it has reached.
        IReadOnlyList<RouteStep> route = Route(lot);
        HashSet<int> reached = [];
        Leave(position);
        int onward = lot.NextStep == Step.None ? route.Count : lot.NextStep - First(lot);
        Require(lot.IsScrapped || reached.Contains(onward), lot, "leaves its route");
        (book.IsSeenOnTool, book.LastStep, book.Wafers) = (false, route[position], lot.Wafers);

        void Leave(int step)
        {
            foreach (int next in (int[])[step + 1, route[step].ReworkStep ?? step + 1])
            {
                if (reached.Add(next) && next < route.Count && route[next].Chance < 1)
                {
                    Leave(next);
                }
            }
        }
    }

    public override void OnOutage(in Outage outage, bool interrupts)
    {
        (Calendar calendar, int tool, _) = floor.Tables.Calendars[outage.Calendar];
        double empty = Running().Where(lot => lot.Tool == tool).Max(lot => (double?)lot.LeavesTool) ?? 0;
        Require(!calendar.WaitsForJob || (!interrupts && outage.StartSeconds >= empty - RoundingSeconds), "A breakdown does not wait.");
        if (!(model.IgnoresIdleOutages && floor.Tools[tool].IsIdle))
        {
            double end = model.IgnoresIdleOutages ? floor.Now + (outage.EndSeconds - outage.StartSeconds) : outage.EndSeconds;
            tools[tool].DownUntil = Math.Max(tools[tool].DownUntil, end);
        }
    }

    public override void OnInstantEnd()
    {
        Require(floor.Now >= now, "The clock goes back.");
        now = floor.Now;
        int[] waiting = new int[floor.Groups.Length], atStep = new int[floor.Steps.Length];
        int count = 0;
        foreach (ref Lot lot in floor.Lots.AsSpan(0, floor.SlotsUsed))
        {
            if (lot.Phase != LotPhase.Vacant)
            {
                Require(lots.ContainsKey(lot.Id), lot, "was never released");
                Require(lot.Phase == LotPhase.Waiting ? lot.Arrival <= now : lot.Arrival >= now, lot, "has missed its arrival");
                waiting[StepOf(lot).ToolGroup] += lot.Phase == LotPhase.Waiting ? 1 : 0;
                atStep[lot.Step] += lot.IsOutOfSight ? 0 : 1;
                count++;
            }
        }

        Require(count == lots.Count && count == floor.Wip, "A lot is lost.");
        Require(floor.LotsAtStep.AsSpan().SequenceEqual(atStep), "The lots at a step are miscounted.");
        for (int group = 0; group < waiting.Length; group++)
        {
            Require(floor.Groups[group].WaitingLots == waiting[group], "A group's waiting lots are miscounted.");
            CheckTools(group);
        }
    }

    private static double Least(Duration time) =>
        time.Distribution is Distribution.Uniform or Distribution.Triangular ? Math.Max(0, time.MeanSeconds - time.SpreadSeconds) : 0;

    private void CheckTools(int group)
    {
        (int idle, int inOutage, Group own) = (0, 0, floor.Tables.Groups[group]);
        for (int index = own.FirstTool; index < own.FirstTool + own.Tools; index++)
        {
            ref ToolOnFloor tool = ref floor.Tools[index];
            Require(tool.IsIdle ? tool.Until <= now : tool.Until >= now, "A tool has missed the end of its job.");
            Require(!(tool.IsIdle && tool.InOutage), "A tool in an outage is idle.");
            (idle, inOutage) = (idle + (tool.IsIdle ? 1 : 0), inOutage + (tool.InOutage ? 1 : 0));
        }

        Require((idle, inOutage) == (floor.Groups[group].IdleTools, floor.Groups[group].ToolsInOutage), "A group's tools are miscounted.");
    }

    /// <summary>The lots that we saw start, and that are still on their tools.</summary>
    private IEnumerable<Lot> Running() => floor.LotsInFab()
        .Where(lot => lot.Phase == LotPhase.InProcess && lots[lot.Id].IsSeenOnTool && lot.LeavesTool > floor.Now + RoundingSeconds);

    private int PlaceOf(int tool) => tool - floor.Tables.Groups[floor.Tables.GroupOfTool[tool]].FirstTool;

    private Qualification? QualificationOf(RouteStep step, int tool) =>
        fab.Qualifications.FirstOrDefault(row => (row.Recipe, row.ToolGroup, row.Place) == (step.Recipe, step.ToolGroup, PlaceOf(tool)));

    private void CheckRealTool(in Lot lot, int tool)
    {
        (RouteStep step, LotBook book) = (StepOf(lot), lots[lot.Id]);
        bool isQualified = step.Recipe is null
            || (floor.Eligibility.Today.FirstOrDefault(today => today.Tool == tool)?.Recipes.Contains(step.Recipe)
                ?? (QualificationOf(step, tool) is not null || !fab.Qualifications.Any(row => row.Recipe == step.Recipe)));
        Require(isQualified, lot, $"starts on {floor.ToolName(tool)}, which is not qualified");
        Require(!IsClosed(fab, step.ToolGroup, PlaceOf(tool), floor.Now), lot, $"starts on {floor.ToolName(tool)}, which is closed");
        Require(floor.Now >= book.HoldUntil, lot, "starts while it is on hold");
        bool mayHaveLost = book.LastStep?.WaferLossChance > 0 && lot.Wafers < book.Wafers;
        Require(lot.Wafers > 0 && (book.LastStep is null || lot.Wafers == book.Wafers || mayHaveLost), lot, "has the wrong wafers");
        if (step.Reticle is int reticle)
        {
            int users = Running().Where(other => StepOf(other).Reticle == reticle).Select(other => other.Tool).Union([tool]).Count();
            Require(users <= fab.Reticles[reticle].Copies, lot, "starts, though every copy of its reticle is on another tool");
        }
    }

    private void Start(in Lot lot, int tool)
    {
        (LotBook book, RouteStep step) = (lots[lot.Id], StepOf(lot));
        Require(!book.IsSeenOnTool && lot.Phase != LotPhase.OnHold && lot.Arrival <= floor.Now, lot, "starts, but was not waiting");
        Require(floor.Tables.GroupOfTool[tool] == step.ToolGroup, lot, "starts in the wrong group");
        Require(book.AllowedTools?.Contains(tool) != false, lot, "starts on a tool that its state does not allow");
        bool isDedicated = book.Dedications.Remove(lot.Step - First(lot), out int own) && own != ToolOnFloor.None;
        Require(!isDedicated || own == tool || model.DedicationLapses, lot, "breaks its dedication");
        (book.IsSeenOnTool, book.AllowedTools) = (true, null);
        if (step.DedicatesStep is int later)
        {
            book.Dedications[later] = tool;
        }
    }

    private double LeastSeconds(in Lot leader, int wafers, int tool)
    {
        (RouteStep step, ToolGroup group) = (StepOf(leader), fab.ToolGroups[StepOf(leader).ToolGroup]);
        double speed = group.SpeedOf(PlaceOf(tool)) * (QualificationOf(step, tool)?.Speed ?? 1);
        return (step with { ProcessTime = new(Least(step.ProcessTime)) }).MeanSeconds(wafers) / speed + group.HandlingSeconds;
    }

    /// <summary>The least that a change takes, where both setups are known.</summary>
    private double ChangeSeconds(in Lot leader, ToolBook tool)
    {
        RouteStep step = StepOf(leader);
        return step.Setup is null || tool.Setup is null || step.Setup == tool.Setup ? 0
            : step.SetupTime is { } own ? Least(own)
            : fab.ChangeOvers.Where(change => change.To == step.Setup).Min(change => (double?)Least(change.Time)) ?? 0;
    }

    private void CountRun(in Lot leader, int count, int tool)
    {
        (RouteStep step, ToolBook book) = (StepOf(leader), tools[tool]);
        ToolGroup group = fab.ToolGroups[step.ToolGroup];
        if (step.Setup is not null && step.Setup != book.Setup)
        {
            bool hasLapsed = floor.Now >= floor.Tools[tool].Until + SetupRun.PatienceSeconds;
            Require(book.RunLeft <= 0 || hasLapsed, leader, "breaks a minimum run");
            bool beginsRun = book.Setup is not null && group.KeepsMinimumRuns && !model.IgnoresMinimumRuns;
            book.RunLeft = beginsRun ? group.SetupRuns.FirstOrDefault(run => run.Setup == step.Setup)?.MinimumLots ?? 0 : 0;
            book.Setup = step.Setup;
        }

        book.RunLeft -= count;
    }

    private int First(in Lot lot) => floor.Tables.Routes.FirstStep[fab.LotTypes[lot.Type].Product];

    private IReadOnlyList<RouteStep> Route(in Lot lot) => fab.Products[fab.LotTypes[lot.Type].Product].Steps;

    private RouteStep StepOf(in Lot lot) => Route(lot)[lot.Step - First(lot)];

    private void Require(bool holds, in Lot lot, string otherwise)
    {
        if (!holds)
        {
            Require(false, $"{floor.NameOf(lot)}, at step {StepOf(lot).Id}, {otherwise}.");
        }
    }

    private void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            Assert.Fail($"Minute {floor.Now / Duration.Minute:0.###}: {otherwise}");
        }
    }

    private sealed class LotBook
    {
        /// <summary>By position in the route.</summary>
        public Dictionary<int, int> Dedications { get; } = [];

        public int[]? AllowedTools { get; set; }

        /// <summary>Whether we saw its present job start. A live state may put more lots on a tool than fit.</summary>
        public bool IsSeenOnTool { get; set; }

        public double LeastSeconds { get; set; }

        public RouteStep? LastStep { get; set; }

        /// <summary>Those with which it started that step.</summary>
        public int Wafers { get; set; }

        public double HoldUntil { get; set; }
    }

    private sealed class ToolBook
    {
        /// <summary>That of the last job that needed one.</summary>
        public string? Setup { get; set; }

        public int RunLeft { get; set; }

        public double DownUntil { get; set; }
    }
}
