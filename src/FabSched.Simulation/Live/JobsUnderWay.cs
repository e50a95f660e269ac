using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>
/// Places the lots that are processing or moving. Each job is first started now by the engine, which sets the lot's next step, dedication
/// and queue-time window. The job is then shifted back in time, so that only its drawn remainder is left.
/// </summary>
internal sealed class JobsUnderWay(EventLoop engine, ToolState[] tools, IReadOnlyList<ReticleState> reticles, Residuals draws)
{
    private readonly Floor floor = engine.Floor;
    private readonly double now = engine.Floor.Now;
    private readonly double[] busyUntil = new double[tools.Length];
    private readonly int[] jobsOnTool = new int[tools.Length];
    private Dictionary<int, double?> latestStarts = [];

    /// <summary>Returns when each tool is free of its jobs.</summary>
    public double[] Place(List<(int Slot, LotState Lot)> lots)
    {
        foreach ((int slot, LotState lot) in lots.Where(lot => lot.Lot.Activity == LotActivity.Moving))
        {
            Move(slot, lot);
        }

        latestStarts = lots.Where(lot => lot.Lot.Tool is not null).GroupBy(lot => lot.Lot.Tool!.Value, lot => lot.Lot.StartedSeconds)
            .ToDictionary(tool => tool.Key, tool => tool.Max());

        // Lots whose tool is known come first, so that the others take what is left.
        var jobs = lots.Where(lot => lot.Lot.Activity == LotActivity.Processing).OrderBy(lot => lot.Lot.Tool is null)
            .GroupBy(lot => (lot.Lot.Tool, StepOf(lot.Slot).BatchKey, Alone: StepOf(lot.Slot).Batches ? -1 : lot.Slot));
        foreach (var together in jobs)
        {
            (int slot, LotState lot) = together.First();
            int size = lot.Tool is null ? Math.Max(1, StepOf(slot).BatchMaximumWafers / StepOf(slot).BatchRoom(lot.Wafers)) : int.MaxValue;
            foreach ((int Slot, LotState Lot)[] job in together.Chunk(Math.Min(size, together.Count())))
            {
                Process([.. job.Select(member => member.Slot)], lot.Tool ?? LikeliestTool(StepOf(slot)), job[0].Lot.StartedSeconds);
            }
        }

        FinishUnlistedJobs();
        return busyUntil;
    }

    private ref Step StepOf(int slot) => ref floor.Steps[floor.Lots[slot].Step];

    /// <summary>A setup that is under way is for the last lot to have entered the tool.</summary>
    private bool IsLatest(int tool, double? started) => !(started < latestStarts.GetValueOrDefault(tool));

    private int LikeliestTool(Step step)
    {
        Group own = floor.Tables.Groups[step.Group];
        return Enumerable.Range(own.FirstTool, own.Tools).MinBy(tool => (
            !floor.Eligibility.IsQualified(step.Index, tool),
            tools[tool] is { IsStated: true, Status: not ToolStatus.Busy },
            jobsOnTool[tool],
            !reticles.Any(copy => copy.Tool == tool && copy.Reticle == floor.Tables.Reticles.OfStep[step.Index]),
            !tools[tool].IsStated));
    }

    private void Move(int slot, LotState given)
    {
        int tool = floor.Tables.Groups[StepOf(slot).Group].FirstTool;
        Tool before = floor.Tools[tool];
        Start([slot], tool);
        if (StepOf(slot).DedicatesSlot != Step.None)
        {
            floor.Dedicate(slot, StepOf(slot).DedicatesSlot, Tool.None);
        }

        floor.Tools[tool] = before with { DedicatedLots = floor.Tools[tool].DedicatedLots };
        ref Lot lot = ref floor.Lots[slot];

        // The job is over, so the lot has survived it with the wafers that the state gives.
        bool wasScrapped = lot.IsScrapped;
        lot.LostWafers = 0;
        if (wasScrapped)
        {
            engine.Jobs.SendOn(ref lot);
        }

        Shift(ref lot, lot.LeavesTool - now + draws.Uniform() * (lot.Arrival - lot.LeavesTool));
        if (given.QueueTimeDeadlineSeconds is { } deadline)
        {
            (lot.QueueTimeDeadline, lot.OpensWindow) = (now + deadline, false);
        }
    }

    private void Process(int[] slots, int tool, double? started)
    {
        double emptyAt = floor.Tools[tool].EmptyAt;
        Start(slots, tool);
        Step step = StepOf(slots[0]);
        int wafers = floor.Lots[slots[0]].Wafers;

        // If the tool is down, the job has been paused for an unknown part of its time.
        double left = tools[tool].SetupUntilSeconds is > 0 and var setup && IsLatest(tool, started)
            ? setup + LeftOfStay(step, wafers, tool, age: 0)
            : LeftOfStay(step, wafers, tool, tools[tool].Status == ToolStatus.Down ? null : -started);
        double back = floor.Lots[slots[0]].LeavesTool - now - left;
        foreach (int slot in slots)
        {
            Shift(ref floor.Lots[slot], back);
        }

        ref Tool state = ref floor.Tools[tool];
        bool acceptsLots = tools[tool] is { IsStated: true, Status: ToolStatus.Idle } && state.Until < state.EmptyAt;
        busyUntil[tool] = Math.Max(busyUntil[tool], acceptsLots ? 0 : state.Until - back);
        state.EmptyAt = Math.Max(emptyAt, now + left);
        jobsOnTool[tool]++;
    }

    private double LeftOfStay(in Step step, int wafers, int tool, double? age)
    {
        double speed = floor.Tables.Recipes.Speed(step.Index, tool), mean = step.Mean.For(wafers) / speed + step.HandlingSeconds;
        Duration process = step.Process.Times((1 + step.PerWafer * (wafers - 1)) / speed);
        if (age is not { } lasted || process.Distribution is Distribution.Uniform or Distribution.Exponential)
        {
            return draws.LeftOf(new(mean, process.SpreadSeconds, process.Distribution), age);
        }

        // Take out loading and wafer intervals, which are constant. Only the process time has the random distribution.
        double constant = mean - process.MeanSeconds;
        return Math.Max(0, constant - lasted) + draws.LeftOf(process, Math.Max(0, lasted - constant));
    }

    /// <summary>Starts a job on the tool as if that were empty and set up for it.</summary>
    private void Start(ReadOnlySpan<int> slots, int tool)
    {
        SetupTable setups = floor.Tables.Groups[floor.Tools[tool].Group].Setups;
        ref Tool state = ref floor.Tools[tool];
        (state.Setup, state.EmptyAt, state.WafersToMaintenance) = (setups.Needs[StepOf(slots[0]).SetupNeed].Setup, 0, double.MaxValue);
        foreach (int slot in slots)
        {
            floor.Lots[slot].Arrival = now;
        }

        floor.MakeIdle(tool);
        engine.Jobs.Start(slots, tool);
    }

    private void Shift(ref Lot lot, double backSeconds) =>
        (lot.Started, lot.LeavesTool, lot.Arrival) =
            (Math.Min(now, lot.Started - backSeconds), lot.LeavesTool - backSeconds, Math.Max(now, lot.Arrival - backSeconds));

    /// <summary>
    /// Draws an end time for each busy tool with no listed lot. We assume that it is partway through a job of average length.
    /// </summary>
    private void FinishUnlistedJobs()
    {
        ILookup<int, Step>? stepsOfGroup = null;
        foreach (ToolState tool in tools.Where(tool => tool.Status == ToolStatus.Busy && jobsOnTool[tool.Tool] == 0))
        {
            stepsOfGroup ??= floor.Steps.ToLookup(step => step.Group);
            double mean = stepsOfGroup[floor.Tools[tool.Tool].Group]
                .Average(step => (double?)step.Mean.For(floor.Tables.Routes.UsualWafers[step.Product])) ?? 0;
            busyUntil[tool.Tool] = now + draws.LeftOf(new(mean));
        }
    }
}
