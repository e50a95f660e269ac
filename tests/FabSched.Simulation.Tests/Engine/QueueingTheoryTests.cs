using static FabSched.Simulation.Tests.WorkedFab;

namespace FabSched.Simulation.Tests.Engine;

public class QueueingTheoryTests
{
    private const double MinutesBetweenLots = 10;

    [Theory]
    [InlineData(1, 0.5)]
    [InlineData(3, 0.75)]
    [InlineData(10, 0.8)]
    public void Waiting_in_an_M_M_c_queue_follows_Erlangs_formula(int tools, double load)
    {
        double offered = tools * load, service = offered * MinutesBetweenLots;
        double blocking = Enumerable.Range(1, tools).Aggregate(1.0, (erlangB, k) => offered * erlangB / (k + offered * erlangB));
        double chanceOfWaiting = blocking / (1 - load * (1 - blocking));
        double waiting = chanceOfWaiting * service / (tools - offered);

        RolloutResult result = LongRun(Queue(tools, service));

        Assert.Equal(waiting, result.CycleTimeDays!.Value * Day - service, 0.04 * waiting);
        Assert.Equal(100 * load, result.ToolGroups[0].UtilizationPercent, 0.3);
    }

    /// <summary>The M/M/1 queue whose server fails whether busy or not (White and Christie, 1958).</summary>
    [Fact]
    public void A_single_tool_with_breakdowns_has_the_cycle_time_of_its_markov_chain()
    {
        const double Service = 5, Up = 200, Repair = 40;
        const double Availability = Up / (Up + Repair), Switching = 1 / Up + 1 / Repair;
        const double CycleTime = (1 + 1 / (Service * Up * Switching * Switching)) / (Availability / Service - 1 / MinutesBetweenLots);

        RolloutResult result = LongRun(Queue(1, Service).Breakdown("A", Up, Repair, Up, "MTTFDIST=exponential MTTRDIST=exponential"));

        Assert.Equal(CycleTime, result.CycleTimeDays!.Value * Day, 0.025 * CycleTime);
        Assert.Equal(100 * Availability, result.ToolGroups[0].AvailabilityPercent, 0.2);
        Assert.Equal(100 * Service / MinutesBetweenLots / Availability, result.ToolGroups[0].UtilizationPercent, 0.3);
    }

    [Theory]
    [InlineData("hvlm")]
    [InlineData("lvhm")]
    public void Littles_law_holds_on_SMT2020(string scenario)
    {
        const int Days = 150;
        Fab fab = Fab.Load(ThirdPartyData.Scenario(scenario));
        Simulator simulator = new(fab, SimulationModel.Testbed);
        simulator.Restore(Snapshot.WarmUp(fab, SimulationModel.Testbed, 100, 0, TestContext.Current.CancellationToken), Rules.Own, 0);
        double lotDays = 0;
        for (int day = 0; day < Days; day++)
        {
            simulator.Run(1, TestContext.Current.CancellationToken);
            lotDays += simulator.Wip;
        }

        RolloutResult result = simulator.Result();
        Assert.Equal(lotDays, result.CompletedLots * result.CycleTimeDays!.Value, 0.02 * lotDays);
    }

    private static WorkedFab Queue(int tools, double service) => new WorkedFab().Tools("A", tools)
        .Route("P", $"A {service} PDIST=exponential").Lot("a", "P", cells: $"RDIST=exponential REPEAT={MinutesBetweenLots}");

    /// <summary>About three million lots.</summary>
    private static RolloutResult LongRun(WorkedFab fab)
    {
        Simulator simulator = fab.Run().Simulator;
        simulator.Engine.Floor.Observer = null;
        simulator.Run(20_000, TestContext.Current.CancellationToken);
        return simulator.Result();
    }
}
