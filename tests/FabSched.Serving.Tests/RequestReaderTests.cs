using System.Text.Json;
using FabSched.Learning;
using FabSched.Learning.Features;
using FabSched.Simulation;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Live;
using static FabSched.Serving.Tests.WorkedFab;

namespace FabSched.Serving.Tests;

public sealed class RequestReaderTests : IDisposable
{
    private static readonly string Tools = $"{Tool("C", "Clean")}, {Tool("S", "Stepper")}";

    private readonly DispatchService service = new(Worked, ScoreBy("waiting"));

    public void Dispose() => service.Dispose();

    [Theory]
    [InlineData("'priorty': 1,", "priorty", "not a known field")]
    [InlineData("'step': 2,", "step", "given twice")]
    [InlineData("'priority': 1.5,", "priority", "whole number")]
    [InlineData("'priority': 100000000,", "priority", "must be from")]
    [InlineData("'wafers': 0,", "wafers", "from 1 to 1,000")]
    [InlineData("'state': 'lost',", "state", "one of waiting, processing, moving")]
    [InlineData("'state': '7',", "state", "one of waiting")]
    [InlineData("'state': 'processing, moving',", "state", "one of waiting")]
    [InlineData("'earlierWaitingSeconds': NaN,", "earlierWaitingSeconds", "no NaN")]
    [InlineData("'earlierWaitingSeconds': 'NaN',", "earlierWaitingSeconds", "finite number")]
    [InlineData("'earlierWaitingSeconds': 1e999,", "earlierWaitingSeconds", "must be")]
    [InlineData("'earlierWaitingSeconds': -1,", "earlierWaitingSeconds", "from 0")]
    [InlineData("'due': 'tomorrow',", "due", "a time such as")]
    [InlineData("'due': '9999-12-31',", "due", "a hundred years")]
    [InlineData("'waitingSince': '2026-01-01T12:02:01Z',", "waitingSince", "after the request's time")]
    [InlineData("'dedications': [null],", "dedications[0]", "not null")]
    [InlineData("'dedications': [{ 'step': 6 }],", "dedications[0].tool", "is required")]
    [InlineData("'dedications': [{ 'step': 6, 'tool': 'X' }],", "dedications[0].tool", "among the request's tools")]
    [InlineData("'dedications': [{ 'step': 6, 'tool': 'C' }],", "dedications[0].tool", "a tool of Stepper")]
    [InlineData("'dedications': [{ 'step': 2, 'tool': 'S' }],", "dedications[0].step", "not a step that the route dedicates")]
    [InlineData("'dedications': [{ 'step': 6, 'tool': 'S' }, { 'step': 6, 'tool': 'S' }],", "dedications[1].step", "given twice")]
    public void A_bad_field_of_a_lot_is_named(string given, string field, string cause) =>
        AssertRefused(() => Request($"{Lot("a", 1)}, {Lot("b", 1, given)}", Tools), $"lots[1].{field}", cause);

    [Theory]
    [InlineData("{ 'id': 'b', 'product': 'chop', 'step': 1 }", "", "lots[1].product", "did you mean 'chip'?")]
    [InlineData("{ 'id': 'b', 'product': 'chip', 'step': 0 }", "", "lots[1].step", "Known: 1, 2, 3")]
    [InlineData("{ 'id': 'b', 'product': 'chip', 'step': [] }", "", "lots[1].step", "a step's label")]
    [InlineData("{ 'id': 'b', 'product': 'chip' }", "", "lots[1].step", "is required")]
    [InlineData("{ 'id': 'a', 'product': 'chip', 'step': 1 }", "", "lots[1].id", "repeats 'a'")]
    [InlineData("{ 'id': '', 'product': 'chip', 'step': 1 }", "", "lots[1].id", "1 to 200")]
    [InlineData("{ 'id': null, 'product': 'chip', 'step': 1 }", "", "lots[1].id", "must be text")]
    [InlineData("null", "", "lots[1]", "not null")]
    [InlineData("", "{ 'id': 'C', 'group': 'Clean' }", "tools[2].id", "repeats 'C'")]
    [InlineData("", "{ 'id': 'X', 'group': 'Oven' }", "tools[2].group", "Known: Clean, Stepper")]
    [InlineData("", "{ 'id': 'X', 'group': 'Clean' }, { 'id': 'Y', 'group': 'Clean' }", "tools[3].group", "has 2 in this fab")]
    [InlineData("", "{ 'id': 'X', 'group': 'Implanter', 'setup': 'boron' }", "tools[2].setup", "did you mean 'Boron'?")]
    [InlineData("", "{ 'id': 'X', 'group': 'Implanter', 'minimumRunLeft': -1 }", "tools[2].minimumRunLeft", "from 0")]
    [InlineData("", "{ 'id': 'X', 'group': 'Implanter', 'idleSince': '2027-01-01' }", "tools[2].idleSince", "after")]
    public void A_bad_lot_or_tool_is_named(string lot, string tool, string field, string cause) =>
        AssertRefused(() => Request($"{Lot("a", 1)},{lot}".TrimEnd(','), $"{Tools},{tool}".TrimEnd(',')), field, cause);

    [Fact]
    public void A_bad_request_as_a_whole_is_refused()
    {
        AssertRefused(() => Request("", "", "'model': 'fast',"), "model", "testbed or paper");
        AssertRefused(() => StateDocument.Parse("""{ "lots": [], "tools": [] }"""u8), "time", "is required");
        AssertRefused(() => Many(StateDocument.MostLots + 1), "lots", "limit of 20,000");
        AssertRefused(() => Many(DispatchService.MostLegalLots + 1), "lots", "limit of 5,000");
        Assert.Equal(DispatchService.MostLegalLots, service.Dispatch(Many(DispatchService.MostLegalLots)).Order.Count);

        static StateDocument Many(int lots) => Request(string.Join(',', Enumerable.Range(0, lots).Select(id => Lot($"{id}", 1))), Tools);
    }

    [Fact]
    public void A_policy_fits_any_fab_whose_areas_it_knows()
    {
        string[] areas = ["Wet", "Planar", "Litho", "Implant", "Diffusion"];
        using DispatchService fits = new(Worked, TestPolicies.Random(Architecture.Attention, FeatureSet.Paper.Names, areas));
        Policy misfit = TestPolicies.Random(Architecture.Attention, FeatureSet.Paper.Names, areas[1..]);

        Assert.Single(fits.Dispatch(Request(Lot("a", 1), Tools)).Starts);
        InputException fault = Assert.Throws<InputException>(() => new DispatchService(Worked, misfit));
        Assert.Equal("policy", fault.Field);
        Assert.Contains("no encoding for Wet", fault.Message);
    }

    [Fact]
    public void A_damaged_request_is_answered_or_refused_and_leaves_the_service_as_it_was()
    {
        Snapshot snapshot = Snapshot.WarmUp(Fab.Demo, SimulationModel.Testbed, 20, 1, TestContext.Current.CancellationToken);
        StateDocument whole = StateWriter.BusiestDecision(snapshot);
        byte[] sound = JsonSerializer.SerializeToUtf8Bytes(whole, StrictJson.Options);
        using DispatchService demo = new(Fab.Demo, TestPolicies.Random(Architecture.Attention, FeatureSet.Rich.Names, Fab.Demo.Areas));
        byte[] before = demo.Dispatch(whole).ToJson();
        Random random = new(1);

        for (int trial = 0; trial < 1_000; trial++)
        {
            byte[] json = [.. sound];
            json[random.Next(json.Length)] = (byte)(trial % 2 == 0 ? random.Next(256) : '0' + random.Next(10));
            Exception? failure = Record.Exception(() => demo.Dispatch(StateDocument.Parse(json)).ToJson());
            Assert.True(failure is null or InputException, $"Trial {trial}: {failure}");
        }

        Assert.Equal(before, demo.Dispatch(whole).ToJson());
    }

    private void AssertRefused(Func<StateDocument> request, string field, string cause)
    {
        InputException fault = Assert.Throws<InputException>(() => service.Dispatch(request()));

        Assert.Equal(field, fault.Field);
        Assert.Contains(field, fault.Message);
        Assert.Contains(cause, fault.Message);
    }
}
