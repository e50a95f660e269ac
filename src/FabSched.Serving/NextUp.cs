using FabSched.Simulation;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Engine;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Serving;

/// <summary>
/// Lists what each busy tool would start if it came free now, job after job. The engine makes each of those decisions, so every
/// constraint holds. Nobody knows which tool will free first, so each is asked alone, and a lot may be on several lists.
/// </summary>
/// <param name="engine">It has made the request's own decision. It is overwritten.</param>
/// <param name="reload">Loads a state into it under the same dispatcher, with the tools closed that are closed now.</param>
/// <param name="describe">Words a job that has just started, from its lots and its tool.</param>
internal sealed class NextUp(EventLoop engine, Action<StartState> reload, Func<int[], int, JobStart> describe) : Observer
{
    public const int MostJobs = 10;

    /// <summary>The state is loaded once for each busy tool that has a queue.</summary>
    private const long MostToolLots = 20_000_000;

    private readonly Floor floor = engine.Floor;
    private int asked;
    private int[]? started;

    /// <exception cref="InputException">The number is out of range.</exception>
    public static void Check(int jobs)
    {
        if (jobs is < 0 or > MostJobs)
        {
            throw StrictJson.Fault("nextUp", $"must be from 0 to {MostJobs}, not {jobs}");
        }
    }

    /// <param name="jobs">The most for one tool.</param>
    /// <param name="request">The state before the decision.</param>
    public List<ToolQueue> List(int jobs, FloorState request)
    {
        IEnumerable<ToolState> freed = request.Tools.Select(tool => tool with { Status = ToolStatus.Idle });
        HashSet<int> maintained = [.. FloorState.MaintenanceThatCannotWait(engine, freed).Select(due => floor.Tables.Calendars[due].Tool)];
        (int Tool, bool MayStart)[] busy =
            [.. Enumerable.Range(0, floor.Tools.Length).Where(IsBusy).Select(tool => (tool, HasQueue(tool) && !maintained.Contains(tool)))];
        if ((long)busy.Count(tool => tool.MayStart) * floor.Wip > MostToolLots)
        {
            throw StrictJson.Fault("nextUp", $"is limited to {MostToolLots:N0} lots × busy tools with a queue. Send fewer tools");
        }

        StartState state = StartState.Of(engine);
        AddSetupsOfJobs(state, request);
        Observer? desk = floor.Observer;
        try
        {
            floor.Observer = this;
            return [.. busy.Select(each => new ToolQueue(
                floor.ToolName(each.Tool),
                floor.Tables.Fab.Definition.ToolGroups[floor.Tables.GroupOfTool[each.Tool]].Name,
                each.MayStart ? JobsOf(each.Tool, state, jobs) : []))];
        }
        finally
        {
            floor.Observer = desk;
        }
    }

    public override void OnJobStart(ReadOnlySpan<int> lots, int tool) => started = tool == asked ? [.. lots] : started;

    private bool IsBusy(int tool) => floor.Names!.Tools[tool] is not null && floor.Tools[tool] is { IsIdle: false, OutageIsCalled: false }
        && !floor.Tables.Fab.Definition.ToolGroups[floor.Tools[tool].Group].IsDelay;

    private bool HasQueue(int tool) => engine.Queues.OfGroup(floor.Tools[tool].Group).Count + engine.Queues.OfTool(tool).Count > 0;

    /// <summary>A tool whose setup the request leaves out has the setup of the lot that it is running.</summary>
    private void AddSetupsOfJobs(StartState state, FloorState request)
    {
        foreach (LotState lot in request.Lots)
        {
            if (lot is { Activity: LotActivity.Processing, Tool: { } tool } && state.Tools[tool].Setup == 0)
            {
                ref Step step = ref floor.Steps[floor.Tables.Routes.FirstStep[lot.Product] + lot.Step];
                state.Tools[tool].Setup = floor.Tables.Groups[step.Group].Setups.Needs[step.SetupNeed].Setup;
            }
        }
    }

    private List<NextJob> JobsOf(int tool, StartState state, int most)
    {
        reload(state);
        List<NextJob> jobs = [];
        for (asked = tool; jobs.Count < most && !floor.Tools[tool].OutageIsCalled;)
        {
            ref Tool own = ref floor.Tools[tool];
            (own.Until, own.EmptyAt, own.EarlySeconds, own.SetupUntil, started) = (floor.Now, floor.Now, 0, double.MinValue, null);
            floor.MakeIdle(tool);
            engine.Allocator.Review(own.Group);
            engine.Allocator.Decide();
            if (started is not { } lots)
            {
                break;
            }

            JobStart job = describe(lots, tool);
            jobs.Add(new(job.Lots, job.ChangesSetup, job.Setup, job.Reticle));
        }

        return jobs;
    }
}
