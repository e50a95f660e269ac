using FabSched.Simulation.Forecasts;
using static FabSched.Simulation.Tests.Forecasts.WorkedForecast;

namespace FabSched.Simulation.Tests.Forecasts;

/// <summary>Of the two named tools, only the slow one is qualified, and the step's reticle has one copy.</summary>
public class RealToolForecastTests
{
    private static WorkedFab Litho => new WorkedFab().Tools("A", 2).Route("p", "A 60 RECIPE=R1 RETICLE=M1").Lot("first", "p")
        .Row("station.txt", "STN=SLOW STNFAM=A SPEED=1").Row("station.txt", "STN=FAST STNFAM=A SPEED=2")
        .Row("qual.txt", "RECIPE=R1 STN=SLOW").Row("reticle.txt", "RETICLE=M1 QTY=1");

    [Theory]
    [InlineData("", "", "", 60.0, null)]
    [InlineData("", "{ 'id': 'SLOW', 'recipes': [] }, { 'id': 'A#2', 'recipes': ['r1'] }", "", 30.0, null)]
    [InlineData("", "{ 'id': 'SLOW', 'recipes': [] }", "", null, "no tool is qualified for step 1 of p (A)")]
    [InlineData("", "{ 'id': 'SLOW', 'recipes': ['R7'] }", "", null, "so check their spelling: R7")]
    [InlineData("'tools': ['FAST'],", "", "", null, "no tool that the lot is kept to is qualified")]
    [InlineData("'tool': 'A#2', 'startedAt': '2024-01-02T11:50:00Z',", "", "", 20.0, "processing on a tool that is not qualified")]
    [InlineData("", "", "{ 'id': 'M1', 'backAt': '2024-01-02T14:00:00Z' }", 180.0, null)]
    [InlineData("", "", "{ 'id': 'M1', 'backAt': '2024-01-02T10:00:00Z' }", 60.0, "a backAt that has passed")]
    [InlineData("", "", "{ 'id': 'M1', 'tool': 'Stocker' }", 60.0, "taken to be in stock: Stocker")]
    [InlineData("", "", "{ 'id': 'M1' }, { 'id': 'M1' }", 60.0, "listed more often than the fab has copies")]
    [InlineData("", "{ 'id': 'FAST', 'backAt': '2024-01-02T13:00:00Z' }", "{ 'id': 'M1', 'tool': 'FAST' }", 120.0, null)]
    [InlineData("", "{ 'id': 'FAST', 'state': 'down' }", "{ 'id': 'M1', 'tool': 'FAST' }", null, "no copy of the reticle M1 comes back")]
    [InlineData(
        "'tool': 'SLOW', 'startedAt': '2024-01-02T11:50:00Z',", "", "{ 'id': 'M1', 'backAt': '2024-01-03T06:00:00Z' }", 50.0,
        "in more places than they have copies")]
    public void Today_s_recipes_and_reticles_count(string lot, string tools, string reticles, double? finish, string? warning)
    {
        Forecast forecast = Run(Litho, [Lot("a", 1, lot)], tools == "" ? [] : [tools], more: $"'reticles': [{reticles}],");
        string[] doubts = [.. forecast.Warnings.Where(text => !text.Contains("seeds") && !text.Contains("drains"))];

        Assert.Equal(finish, Median(forecast.Lots[0]));
        Assert.True(warning is null ? doubts is [] : doubts.Any(text => text.Contains(warning)), string.Join('\n', doubts));
    }

    [Theory]
    [InlineData("{ 'id': 'SLWO', 'group': 'A' }", "", "'SLWO' is not a tool of A; did you mean 'SLOW'?")]
    [InlineData("{ 'id': 'SLOW' }, { 'id': 'A#1' }", "", "is the same tool as 'SLOW'")]
    [InlineData("{ 'id': 'FSAT' }", "", "group is required, since the fab has no tool 'FSAT'; did you mean 'FAST'?")]
    [InlineData("", "{ 'id': 'M7' }", "reticles[0].id 'M7' is not a reticle of this fab")]
    public void A_name_that_the_fab_does_not_have_is_refused(string tools, string reticles, string cause) => Assert.Contains(
        cause,
        Assert.Throws<InputException>(() => Run(Litho, [], tools == "" ? [] : [tools], more: $"'reticles': [{reticles}],")).Message);

    [Theory]
    [InlineData("{ 'id': 'SLOW', 'recipes': [], 'setup': 7 }", "", null)]
    [InlineData("", "{ 'id': 'M1', 'backAt': '2024-01-02T14:00:00Z', 'colour': 'red' }", 180.0)]
    public void Skipping_an_entry_does_not_lift_what_it_rules_out(string tools, string reticles, double? finish)
    {
        Forecast forecast = Run(Litho, [Lot("a", 1)], tools == "" ? [] : [tools], more: $"'skipInvalid': true, 'reticles': [{reticles}],");

        Assert.Equal((finish, 1), (Median(forecast.Lots[0]), forecast.Skipped.Count));
    }

    [Fact]
    public void The_rest_of_a_hold_is_drawn_only_where_the_route_has_one()
    {
        WorkedFab fab = new WorkedFab().Tools("A", 9)
            .Route("p", "A 10 HOLD=0.001 HOLDTIME=100 HOLDUNITS=min", "A 10", "A 10").Lot("first", "p");
        string since = $"'holdSince': {At(-30)},";

        Forecast forecast =
            Run(fab, [Lot("drawn", 2, since), Lot("stays", 3, since), Lot("said to wait", 2, $"{since} 'state': 'waiting',")]);

        Assert.Equal([90, null, 90], forecast.Lots.Select(Median));
        Assert.Equal("it is on hold without holdUntil where the route has no HOLD", forecast.Lots[1].NeverFinishes);
        Assert.Contains(forecast.Warnings, text => text.Contains("their holdSince is the last thing", StringComparison.Ordinal));
    }

    [Fact]
    public void A_lot_that_may_be_scrapped_has_that_chance_and_the_finish_of_a_survivor()
    {
        WorkedFab fab = new WorkedFab().Tools("A", 9).Route("p", "A 60 SCRAP=30", "A 1000 SCRAP=50").Lot("first", "p");
        WorkedFab quick = new WorkedFab().Tools("A", 9).Route("p", "A 60 SCRAP=30", "A 30").Lot("first", "p");

        LotForecast late = Run(fab, [Lot("a", 1, $"'due': {At(-1)},")], seeds: 1_000).Lots[0];
        Forecast forecast = Run(quick, [Lot("a", 1, $"'due': {At(100)},")], seeds: 1_000, whatIf: ["time:A=2"]);

        Assert.Equal(0.65, late.ScrapProbability!.Value, 0.05);
        Assert.Equal(0.3, forecast.Lots[0].ScrapProbability!.Value, 0.05);
        Assert.Equal(forecast.Lots[0].ScrapProbability, forecast.Lots[0].LateProbability);
        Assert.Equal(90, Minutes(forecast.Lots[0].Finish.P90));
        Assert.Equal(90, forecast.WhatIfs[0].Lots[0].FinishDifferenceDays!.Mean * WorkedFab.Day, 0.01);
    }
}
