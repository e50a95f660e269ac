using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Tests.Engine;
using FabSched.Simulation.Tests.Judging;

namespace FabSched.Simulation.Tests.Reference;

/// <summary>The engine, with its shortcuts, under the <see cref="Referee"/>. A failure names the seed that replays it.</summary>
public class ReferenceTests
{
    /// <summary>Set FABSCHED_RANDOM_FABS for a longer search.</summary>
    private static readonly int Fabs = int.TryParse(Environment.GetEnvironmentVariable("FABSCHED_RANDOM_FABS"), out int fabs) ? fabs : 96;
    private static readonly Dispatcher[] Orders = [.. Rules.All, Rules.Own];

    public static TheoryData<string> Models => ["testbed", "paper"];

    [Theory]
    [MemberData(nameof(Models))]
    public void A_random_fab_starts_the_jobs_that_the_plain_allocator_would(string model) =>
        JudgeEach(model, (start, _) => start);

    [Theory]
    [MemberData(nameof(Models))]
    public void So_does_one_that_is_completed_from_a_random_live_state(string model) => JudgeEach(model, (start, seed) =>
    {
        Simulator simulator = new TracedRun(start, Rules.Cr, seed, days: 0.25 + seed % 5 / 8.0).Simulator;
        return ForecastStart.Of(start.Fab, start.Model, new RandomState(simulator, seed).Draw()).Draw(simulator, Rules.Cr, seed);
    });

    private static Judge? JudgeOf(Decision decision, Habits habits) =>
        decision == Decision.Wait && habits.HasFlag(Habits.AlwaysWaits) ? Judges.Always
        : decision == Decision.Gate && habits.HasFlag(Habits.AlwaysGates) ? Judges.Always
        : decision == Decision.Place && habits.HasFlag(Habits.TakesLongestSetup)
            ? new LinearJudge([.. decision.Features.Select(feature => feature.Name == "setupTime" ? -1f : 0)])
        : null;

    private static void JudgeEach(string model, Func<Snapshot, int, Snapshot> begin)
    {
        int jobs = 0;
        Assert.All(Enumerable.Range(0, Fabs), seed =>
        {
            SimulationModel options = SimulationModel.Named(model) with
            {
                QueueTimeFirst = seed % 5 == 0,
                MaintenanceWindow = model == "paper" ? 0 : seed % 7 / 12.0,
            };
            Snapshot start = begin(Snapshot.WarmUp(new RandomFab(seed).Fab, options, 0, seed), seed);
            Dispatcher order = Orders[seed % Orders.Length];
            Habits habits = (seed % 3 == 0 ? Habits.AlwaysWaits : 0) | (seed % 11 < 3 ? Habits.AlwaysGates : 0)
                | (seed % 13 < 4 && model != "paper" ? Habits.TakesLongestSetup : 0);
            Simulator simulator = new(start.Fab, start.Model);
            simulator.Restore(start, order.With("judged", new(decision => JudgeOf(decision, habits))).WithMaintenanceTiming(), seed);
            Referee referee = new(simulator.Engine.Floor, order.Name, habits);
            simulator.Engine.Floor.Observer = referee;
            simulator.Run(1.5);
            jobs += referee.Jobs;
        });
        Assert.True(jobs > 50 * Fabs, $"Only {jobs} jobs were judged.");
    }
}
