using System.Text.Json;
using FabSched.Simulation;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Live;
using FabSched.Simulation.State;

using static FabSched.Serving.Tests.WorkedFab;

namespace FabSched.Serving.Tests;

/// <summary>Requests are at noon. The cleaners are maintained every ten days, and arsenic takes an hour to set up.</summary>
public class WaitAndMaintainTests
{
    private static readonly DateTime Noon = new(2026, 1, 1, 12, 0, 0, DateTimeKind.Utc);

    private static readonly Fab Maintained = new("maintained", Worked.Definition with
    {
        ToolGroups = [.. Worked.Definition.ToolGroups.Select(group => group with { Tools = 2 })],
        Products = [Worked.Definition.Products[0] with
        {
            Steps = [.. Worked.Definition.Products[0].Steps.Select(step => step.Id == "5" ? step with { SetupTime = new(3_600) } : step)],
        }],
        Calendars = [new("Flush", OutageKind.CalendarMaintenance, 0, new(3_600)) { Period = new(10 * Duration.Day) }],
    });

    [Fact]
    public void A_tool_is_left_idle_to_spare_a_setup()
    {
        string tools = $"{Tool("A", "Implanter", "'state': 'busy', 'setup': 'Arsenic',")}, {Tool("B", "Implanter", "'setup': 'Boron',")}";

        DispatchAnswer answer = Dispatch(Rules.Fifo.WithWaiting(), Request(Lot("a", 5), tools));

        Assert.Empty(answer.Starts);
        IdleTool idle = Assert.Single(answer.Idle);
        Assert.Equal(("B", WaitReason.SpareSetup, Tier.Wait), (idle.Tool, idle.Reason, answer.Order[0].Tier));
        Assert.Equal("a would need a setup of 1 h (1 working tool with that setup, and 1 lot waiting for it).", idle.Why);
        Assert.Equal(Noon.AddMinutes(30), answer.AskAgainAt);
        Assert.Single(Dispatch(Rules.Fifo, Request(Lot("a", 5), tools)).Starts);
    }

    [Fact]
    public void A_furnace_is_left_idle_to_fill_its_batch()
    {
        Judge always = new LinearJudge([.. Decision.Wait.Features.Select(feature => feature.Name == "batchShort" ? 1f : 0)]);
        string lots = $"{Lot("a", 3)}, {Lot("b", 3)}, {Lot("coming", 2, "'state': 'processing',")}";

        Dispatcher patient = Rules.Fifo.With("patient", new(decision => decision == Decision.Wait ? always : null));
        IdleTool idle = Assert.Single(Dispatch(patient, Request(lots, Tool("F", "Furnace"))).Idle);

        Assert.Equal(["a", "b"], idle.Lots);
        Assert.Equal("a would start a batch that is 67% full, and the next partner is about 30 min away.", idle.Why);
    }

    [Theory]
    [InlineData("fifo", -1, "It is due.", null)]
    [InlineData("fifo", 5, null, 5.0)]
    [InlineData("fifo+pm", 30, null, 6.0)]
    [InlineData("fifo+pm", 23, null, 0.5)]
    [InlineData("fifo+pm", -22, "96% of its window has passed, with about 2 h left", null)]
    [InlineData("fifo+pm", -25, "Its window has ended.", null)]
    public void Maintenance_starts_when_it_is_due_or_when_the_dispatcher_picks(string rule, int dueHours, string? why, double? askHours)
    {
        string counter = $"'maintenance': [{{ 'calendar': 'Flush', 'due': '{Noon.AddHours(dueHours):O}' }}],";

        DispatchAnswer answer = Dispatch(Rules.Find(rule)!, Request("", Tool("C", "Clean", counter), "'maintenanceWindow': 0.1,"));

        Assert.Equal(why, answer.Maintenance.SingleOrDefault()?.Why[..why!.Length]);
        Assert.Equal(askHours, (answer.AskAgainAt - Noon)?.TotalHours);
    }

    [Fact]
    public void A_simulated_fab_gets_the_maintenance_that_the_simulator_started()
    {
        Dispatcher rule = Rules.Odd.WithWaiting().WithMaintenanceTiming();
        SimulationModel model = SimulationModel.Testbed with { MaintenanceWindow = 0.1 };
        Simulator simulator = new(Fab.Demo, model);
        simulator.Restore(Snapshot.WarmUp(Fab.Demo, model, 20, 1, TestContext.Current.CancellationToken), rule, 0);
        EventLoop engine = simulator.Engine;
        List<(byte[] Request, string Tool, string Calendar)> started = [];
        engine.Floor.Observer = new MaintenanceWatch((tool, window) => started.Add((
            JsonSerializer.SerializeToUtf8Bytes(new StateWriter(engine).Write(), StrictJson.Options),
            simulator.Tables.ToolName(tool),
            simulator.Tables.Calendars[window.Calendar].Calendar.Name)));
        simulator.Run(40, TestContext.Current.CancellationToken);
        using DispatchService service = new(Fab.Demo, rule);

        // A request asks about every idle tool at once, so another tool of the group may get there first.
        int agreed = started.Count(moment => service.Dispatch(StateDocument.Parse(moment.Request)).Maintenance
            .Any(start => (start.Tool, start.Calendar) == (moment.Tool, moment.Calendar)));

        Assert.InRange(agreed, Math.Max(30, 0.95 * started.Count), started.Count);
    }

    private static DispatchAnswer Dispatch(Dispatcher dispatcher, StateDocument request)
    {
        using DispatchService service = new(Maintained, dispatcher);
        return service.Dispatch(request);
    }

    private sealed class MaintenanceWatch(Action<int, OpenWindow> starting) : Observer
    {
        public override void OnMaintenanceChoice(int tool, OpenWindow window, ReadOnlySpan<float> features) => starting(tool, window);
    }
}
