using FabSched.Simulation.Engine;
using FabSched.Simulation.Mechanics;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Shifts;

/// <summary>Identifies one lot's pass through one step. It is the same in every future, even if new lots start in another order.</summary>
internal readonly record struct Visit(int Order, int Number, int Step, int Reworks)
{
    public static Visit Of(in Lot lot) => new(lot.Order, lot.Order == 0 ? lot.Id : lot.Number, lot.Step, lot.Reworks);
}

/// <summary>Makes the <see cref="ScheduleRun"/>, and writes down its jobs and outages. Threads may share the result.</summary>
internal sealed class Schedule : OutageLog
{
    private readonly ShiftFrame frame;
    private readonly Floor floor;
    private readonly double begin;
    private readonly List<ScheduledJob> jobs = [];
    private readonly List<Downtime> downtime = [];
    private readonly Dictionary<Visit, (int Job, int Tool, double Seconds)> planned = [];

    /// <summary>The jobs whose end is not known yet, by the serial number of their first lot.</summary>
    private readonly Dictionary<int, int> underWay = [];
    private readonly MaintenancePlan maintenance;

    /// <summary>It keeps the simulator, so that it can run on past the shift for <see cref="Maintenance"/>.</summary>
    public Schedule(Simulator simulator, ShiftFrame frame, Dispatcher dispatcher)
        : base(simulator.Engine.Floor)
    {
        ScheduleRun run = new(simulator, frame.Start, dispatcher);
        (this.frame, floor, begin) = (frame, simulator.Engine.Floor, simulator.Engine.Floor.Now);
        maintenance = new(simulator.Engine, frame, this);
        AddRunningJobs();
        AddGivenOutages();
        AddClosedHours();
        using Observation watch = floor.Observe(this);
        ToolsNotFree = run.Begin();
        simulator.Engine.RunUntil(begin + frame.Seconds);
        foreach (Lot lot in floor.LotsInFab())
        {
            OnJobEnd(lot);
        }

        downtime.AddRange(
            from outage in Outages
            where outage.StartSeconds < floor.Now
            let own = floor.Tables.Calendars[outage.Calendar]
            let tool = floor.ToolName(own.Tool)
            select new Downtime(tool, "maintenance", At(outage.StartSeconds), At(outage.EndSeconds), own.Calendar.Name));
    }

    /// <summary>The jobs that already run in the state, and then the others in order of start.</summary>
    public IReadOnlyList<ScheduledJob> Jobs => jobs;

    public IEnumerable<Downtime> Downtime => downtime.OrderBy(each => each.Start);

    /// <summary>See <see cref="FirstStarts.Repeat"/>.</summary>
    public IReadOnlyList<int> ToolsNotFree { get; }

    public PlannedMaintenance[] Maintenance() => maintenance.Finish();

    /// <summary>
    /// Finds the planned job in which a lot is the first lot at its current step. Gives its tool, and its start in seconds into the shift.
    /// </summary>
    public bool TryFind(in Lot lot, out (int Job, int Tool, double Seconds) job) => planned.TryGetValue(Visit.Of(lot), out job);

    public override void OnJobStart(ReadOnlySpan<int> lots, int tool)
    {
        Lot[] members = [.. lots.ToArray().Select(slot => floor.Lots[slot])];
        maintenance.Count(tool, members.Sum(lot => lot.Wafers));

        // A delay is no work for any tool. Only dispatch's own starts name one.
        if (floor.Now == begin || !frame.Fab.ToolGroups[floor.Tools[tool].Group].IsDelay)
        {
            planned[Visit.Of(members[0])] = (jobs.Count, tool, floor.Now - begin);
            Add(members, tool, floor.Now);
        }
    }

    public override void OnJobEnd(in Lot lot)
    {
        if (underWay.Remove(lot.Id, out int index))
        {
            ScheduledJob job = jobs[index];
            DateTime? setupEnd = job.IsRunning ? job.SetupEnd : lot.SetupSeconds > 0 ? At(lot.Started + lot.SetupSeconds) : null;
            jobs[index] = job with { End = At(lot.LeavesTool), SetupEnd = setupEnd };
        }
    }

    private DateTime At(double time) => frame.At(time - begin);

    private void Add(Lot[] lots, int tool, double start)
    {
        underWay[lots[0].Id] = jobs.Count;
        jobs.Add(new()
        {
            Tool = floor.ToolName(tool),
            Group = frame.Fab.ToolGroups[floor.Tools[tool].Group].Name,
            Lots = [.. lots.Select(lot => ShiftFrame.NameOf(floor, lot))],
            Products = [.. lots.Select(lot => frame.ProductOf(lot.Step))],
            Steps = [.. lots.Select(lot => frame.StepOf(lot.Step).Id)],
            Start = At(start),
            End = At(start),
            Setup = frame.StepOf(lots[0].Step).Setup,
            IsHot = lots.Any(lot => lot.Priority > floor.Tables.Plan.UsualPriority),
        });
    }

    private void AddRunningJobs()
    {
        double Started(Lot lot) => begin + frame.Start.Lots[lot.Id].StartedSeconds ?? lot.Started;
        Lot[][] running =
        [
            .. from lot in floor.LotsInFab()
               where frame.Start.Lots[lot.Id].Activity == LotActivity.Processing
               let step = floor.Steps[lot.Step]
               where !frame.Fab.ToolGroups[step.Group].IsDelay
               group lot by (lot.Tool, lot.LeavesTool, Alone: step.Batches ? -1 : lot.Id) into job
               orderby Started(job.First())
               select job.ToArray(),
        ];
        ILookup<int, Lot[]> byTool = running.ToLookup(job => job[0].Tool);
        foreach (Lot[] job in running)
        {
            (int tool, double setupUntil) = (job[0].Tool, floor.Tools[job[0].Tool].SetupUntil);
            Add(job, tool, Started(job[0]));
            bool isSettingUp = setupUntil > begin && byTool[tool].Last() == job;
            jobs[^1] = jobs[^1] with { IsRunning = true, SetupEnd = isSettingUp ? At(setupUntil) : null };
        }
    }

    /// <summary>A tool is down now, or will be once its job has ended.</summary>
    private void AddGivenOutages()
    {
        foreach ((int tool, Tool state) in floor.Tools.Index().Where(tool => tool.Item.OutageIsCalled))
        {
            (double from, double until) =
                state.RepairedAt > begin ? (begin, state.RepairedAt) : (state.Until - state.MaintenanceSeconds, state.Until);
            downtime.Add(new(floor.ToolName(tool), "down", At(from), At(until)));
        }
    }

    private void AddClosedHours()
    {
        double end = begin + frame.Seconds;
        foreach ((int index, Timetable timetable) in floor.Tables.Hours.Timetables.Index())
        {
            for (double time = begin; time < end;)
            {
                (bool isClosed, double until) = floor.Tables.Hours.At(index, time);
                downtime.AddRange(
                    timetable.Tools.Where(_ => isClosed).Select(tool => new Downtime(floor.ToolName(tool), "closed", At(time), At(until))));
                time = until;
            }
        }
    }
}
