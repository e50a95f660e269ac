using FabSched.History.Reading;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Fabs;
using FabSched.Studies.Traces;

namespace FabSched.History.Tests;

/// <summary>Fits the bundled fabs from 180 days of their own histories, and holds each model to the true one.</summary>
public class RoundTripTests
{
    private static readonly Lazy<FittedFab> Demo = new(() => Fit(Fab.Demo));
    private static readonly Lazy<FittedFab> Foundry = new(() => Fit(Fab.Foundry));

    public static TheoryData<string> Fabs => ["demo", "foundry"];

    [Theory]
    [MemberData(nameof(Fabs))]
    public void Cycle_time_and_the_gain_of_a_better_rule_are_the_true_fabs(string name)
    {
        (Fab truth, FittedFab fitted) = Pair(name);
        static double[] Days(Fab fab) =>
        [
            .. Comparison.Run(fab, [Rules.Own, Rules.Odd], new() { Days = 360, Seeds = 3, Warmup = 60 })
                .Results.Select(result => result.CycleTimeDays.Mean!.Value),
        ];

        (double[] real, double[] model) = (Days(truth), Days(fitted.Fab));

        Assert.InRange(model[0] / real[0], 0.94, 1.06);
        Assert.Equal(real[1] / real[0], model[1] / model[0], 0.03);
    }

    [Theory]
    [MemberData(nameof(Fabs))]
    public void Each_step_has_its_true_group_batch_dedication_and_tools(string name)
    {
        (Fab truth, FittedFab fitted) = Pair(name);

        Assert.Equal(Routes(truth.Definition), Routes(fitted.Fab.Definition));
        Assert.All(
            Steps(truth.Definition).Zip(Steps(fitted.Fab.Definition)), pair => Assert.Equal(pair.First.Chance, pair.Second.Chance, 0.08));
        Assert.Empty(fitted.Fab.Warnings);
    }

    [Fact]
    public void Setups_runs_cascades_and_maintenance_are_found_though_no_row_names_them()
    {
        FabDefinition fab = Demo.Value.Fab.Definition;
        ToolGroup implanter = fab.ToolGroups.Single(group => group.Name == "Implanter");

        Assert.Equal(SetupSets(Fab.Demo.Definition), SetupSets(fab));
        Assert.Equal([3, 3, 3], implanter.SetupRuns.Select(run => run.MinimumLots));
        Assert.Equal([Rank.HighestPriority, Rank.LeastSetup, Rank.FirstIn], implanter.Ranks);
        Assert.Equal(
            ["CVD", "Polisher", "Wet_Clean", "Wet_Strip"], fab.ToolGroups.Where(group => group.Cascading).Select(group => group.Name));
        Assert.Equal(Maintenance(Fab.Demo.Definition), Maintenance(fab));
    }

    [Fact]
    public void Reticles_and_closed_hours_are_the_true_fabs()
    {
        FabDefinition fab = Foundry.Value.Fab.Definition;

        Assert.Equal(Fab.Foundry.Definition.Reticles.OrderBy(reticle => reticle.Name), fab.Reticles.OrderBy(reticle => reticle.Name));
        Assert.Equal(
            ["SEM03 is closed for 84 hours a week.", "The group is closed for 36 hours a week."],
            Foundry.Value.Account.Guesses.Where(guess => guess.Topic == "Closed hours").Select(guess => guess.Finding));
    }

    private static (Fab, FittedFab) Pair(string name) => name == "demo" ? (Fab.Demo, Demo.Value) : (Fab.Foundry, Foundry.Value);

    private static IEnumerable<RouteStep> Steps(FabDefinition fab) =>
        fab.Products.OrderBy(product => product.Name, StringComparer.Ordinal).SelectMany(product => product.Steps);

    private static IEnumerable<string> Routes(FabDefinition fab) => Steps(fab).Select(step =>
        $"{step.Id} {fab.ToolGroups[step.ToolGroup].Name} {fab.ToolGroups[step.ToolGroup].Tools} {step.BatchMaximumWafers} "
        + $"{step.DedicatesStep} {step.ReworkStep} {fab.Qualifications.Count(qualified => qualified.Recipe == step.Recipe)}");

    /// <summary>For each step, the first that has the same setup.</summary>
    private static IEnumerable<int> SetupSets(FabDefinition fab) =>
        Steps(fab).Select(step => Steps(fab).TakeWhile(other => other.Setup != step.Setup).Count());

    private static IEnumerable<string> Maintenance(FabDefinition fab) =>
        fab.Calendars.Where(calendar => calendar.Kind != OutageKind.Breakdown)
        .Select(calendar => $"{calendar.Name} {calendar.Period.MeanSeconds / Duration.Day:0} {calendar.PeriodWafers}").Order();

    private static FittedFab Fit(Fab fab)
    {
        Simulator simulator = new(fab, SimulationModel.Testbed);
        simulator.Restore(EvaluationSteps.WarmUp(fab, new() { Warmup = 60 }, 0, default), Rules.Own, seed: 0);
        Dictionary<string, MemoryStream> files = HistoryTrace.Files.ToDictionary(file => file, _ => new MemoryStream());
        RolloutTrace.Write(simulator, 180, file => files.GetValueOrDefault(file) ?? Stream.Null, withHistory: true, _ => { }, default);
        return FittedFab.Of(HistoryReader.Read(files.Select(file => (file.Key, file.Value.ToArray())), new()), new(fab.Name));
    }
}
