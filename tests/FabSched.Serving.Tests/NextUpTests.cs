using FabSched.Simulation;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Live;
using static FabSched.Serving.Tests.WorkedFab;

namespace FabSched.Serving.Tests;

public class NextUpTests
{
    private const string Busy = "'state': 'busy',";

    [Fact]
    public void A_busy_tool_lists_the_lots_that_do_not_start_now_in_their_order() => Assert.Equal(
        "C1: c, a; C2: c, a",
        Lists(
            [Lot("a", 1), Lot("b", 1, "'priority': 30,"), Lot("c", 1, "'priority': 20,"), Lot("d", 1), Lot("e", 1, "'state': 'hold',")],
            [Tool("C1", "Clean"), Tool("C2", "Clean", Busy)]));

    [Fact]
    public void A_lot_is_listed_only_for_the_tools_that_may_run_it() => Assert.Equal(
        "S1: free; S2: bound, free",
        Lists(
            [Lot("bound", 6, "'priority': 20, 'dedications': [{ 'step': 6, 'tool': 'S2' }],"), Lot("free", 2)],
            [Tool("S1", "Stepper", Busy), Tool("S2", "Stepper", Busy)]));

    [Fact]
    public void A_batch_is_one_job_and_a_short_one_is_not_listed() =>
        Assert.Equal("F: a+b+c", Lists([Lot("a", 3), Lot("b", 3), Lot("c", 3), Lot("d", 3)], [Tool("F", "Furnace", Busy)]));

    [Fact]
    public void A_minimum_run_is_kept_and_a_tool_that_is_down_has_no_list() => Assert.Equal(
        "I: boron, arsenic",
        Lists(
            [Lot("arsenic", 5, "'priority': 20,"), Lot("boron", 4), Lot("other", 1)],
            [Tool("I", "Implanter", $"{Busy} 'setup': 'Boron', 'minimumRunLeft': 1,"), Tool("C1", "Clean", "'state': 'down',")]));

    [Fact]
    public void The_first_job_is_what_the_tool_gets_when_it_is_sent_as_idle()
    {
        Simulator simulator = new(Fab.Foundry, SimulationModel.Testbed);
        simulator.Open(Rules.Odd, seed: 1);
        simulator.Run(20.4, TestContext.Current.CancellationToken);
        StateDocument state = new StateWriter(simulator.Engine, inWholeSeconds: true).Write();
        using DispatchService service = new(Fab.Foundry, Rules.Odd);
        byte[] plain = service.Dispatch(state).ToJson();

        DispatchAnswer answer = service.Dispatch(state, nextUp: 2);

        Assert.Equal(plain, (answer with { NextUp = null }).ToJson());
        Assert.Equal(plain, service.Dispatch(state).ToJson());
        Assert.Contains(answer.NextUp!, tool => tool.Jobs.Count == 2);
        Assert.All(answer.NextUp!, busy => Assert.Equal(
            busy.Jobs.Take(1).SelectMany(job => job.Lots),
            service.Dispatch(Freed(busy.Tool)).Starts.Where(job => job.Tool == busy.Tool).SelectMany(job => job.Lots)));

        StateDocument Freed(string tool) => state with
        {
            Lots = [.. state.Lots.Where(lot => lot.Tool != tool)],
            Tools = [.. state.Tools!.Select(own => own.Id == tool ? own with { State = ToolStatus.Idle, SetupUntil = null } : own)],
        };
    }

    [Fact]
    public void More_than_ten_jobs_are_refused()
    {
        using DispatchService service = new(Worked, Rules.Fifo);

        Assert.Equal("nextUp", Assert.Throws<InputException>(() => service.Dispatch(Request("", ""), nextUp: 11)).Field);
    }

    private static string Lists(string[] lots, string[] tools)
    {
        using DispatchService service = new(Worked, Rules.Fifo);
        return string.Join("; ", service.Dispatch(Request(string.Join(',', lots), string.Join(',', tools)), nextUp: 2).NextUp!
            .Select(tool => $"{tool.Tool}: {string.Join(", ", tool.Jobs.Select(job => string.Join('+', job.Lots)))}"));
    }
}
