using FabSched.History;
using FabSched.History.Reading;
using FabSched.History.Records;
using FabSched.History.Tracking;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Live;
using FabSched.Simulation.Shifts;
using FabSched.Simulation.Stages;
using FabSched.Simulation.State;
using FabSched.Studies.Dispatchers;
using FabSched.Studies.Fabs;
using FabSched.Studies.Traces;

namespace FabSched.Benchmarks;

/// <summary>Takes states along one rollout, and scores the shift plan of each against what the rollout then did.</summary>
internal sealed class ShiftCalibration(Fab fab, Dispatcher dispatcher, int moments, double daysApart)
{
    private const long TrueSeed = 1_000_000;

    public static ShiftCalibration Of(string fab, string dispatcher, int moments, double daysApart)
    {
        Fab opened = FabLocator.Open(fab);
        return new(opened, DispatcherLocator.Open(dispatcher, opened), moments, daysApart);
    }

    /// <summary>With <paramref name="fitDays"/>, the plans use a model that is fitted to so many days before the first moment.</summary>
    public void Run(int seeds, double fitDays)
    {
        Snapshot warm = EvaluationSteps.WarmUp(fab, new(), 0, default);
        Simulator simulator = new(fab, SimulationModel.Testbed);
        simulator.Restore(warm, dispatcher, TrueSeed);
        simulator.Run(fitDays);
        Truth truth = new(simulator.Engine.Floor);
        simulator.Engine.Floor.Observer = truth;
        List<(DateTime Time, StateDocument State)> states = [];
        while (states.Count < moments)
        {
            states.Add((truth.Now, new StateWriter(simulator.Engine, inWholeSeconds: true).Write()));
            simulator.Run(daysApart);
        }

        simulator.Run(3);
        truth.Finish();
        Fab model = fitDays > 0 ? Fit(warm, fitDays + moments * daysApart, states) : fab;
        Print(truth, states.Select((moment, index) =>
            new ShiftSteps(model, moment.State, dispatcher, new() { Seeds = seeds, FirstSeed = index * seeds, Remedies = 0 })
                .Run(new LocalStages(null, null, default))));
    }

    private static void Print(Truth truth, IEnumerable<ShiftPlan> plans)
    {
        List<(double Areas, double Groups, double Error, double Trusted)> moves = [];
        List<(double Said, bool Overran)> lots = [];
        foreach (ShiftPlan plan in plans)
        {
            ToolGroup[] done = [.. truth.Moves.Where(move => move.Time > plan.Time && move.Time <= plan.End).Select(move => move.Group)];
            static double Holds(Quantiles<double> range, int count) => count >= range.P10 && count <= range.P90 ? 100 : 0;
            moves.Add((
                plan.Moves.Average(area => Holds(area.Moves, done.Count(group => group.Area == area.Area))),
                plan.ToolGroups.Average(own => Holds(own.Moves, done.Count(group => group.Name == own.Name))),
                100 * plan.Moves.Sum(area => Math.Abs(area.Moves.P50 - done.Count(group => group.Area == area.Area))) / plan.TotalMoves.P50,
                (plan.Trust.Until - plan.Time).TotalHours));

            // A lot that has overrun already is no prediction.
            HashSet<string> lost = [.. plan.QueueTimeRisks.Where(risk => risk.HasOverrun).Select(risk => risk.Lot)];
            HashSet<string> overran =
                [.. truth.Overruns.Where(own => own.Deadline >= plan.Time && own.Deadline < plan.End).Select(own => own.Lot).Except(lost)];
            lots.AddRange(plan.QueueTimeRisks.Where(risk => !risk.HasOverrun).Select(risk => (risk.Probability, overran.Remove(risk.Lot))));
            lots.AddRange(overran.Select(_ => (0.0, true)));
        }

        Statistic held = Statistic.Of(moves.Select(moment => (double?)moment.Areas));
        Console.WriteLine($"moves in the 80% range: areas {held.Mean:F1}% ± {2 * held.Sd / Math.Sqrt(moves.Count):F1}, "
            + $"tool groups {moves.Average(moment => moment.Groups):F1}%");
        Console.WriteLine($"mean error of an area's target: {moves.Average(moment => moment.Error):F1}%");
        Console.WriteLine($"the schedule is trusted for {moves.Average(moment => moment.Trusted):F1} hours on average");
        int listed = lots.Count(lot => lot.Overran && lot.Said >= Risks.Notable);
        Console.WriteLine($"{lots.Count(lot => lot.Overran):N0} overruns, of which {listed:N0} "
            + $"were listed at 20% or more, and {lots.Count(lot => lot.Said == 0):N0} not at all");
        foreach (var bin in lots.Where(lot => lot.Said > 0).GroupBy(lot => Math.Min(4, (int)(5 * lot.Said))).OrderBy(bin => bin.Key))
        {
            Console.WriteLine($"  said {100 * bin.Average(lot => lot.Said):F1}%, "
                + $"overran {bin.Average(lot => lot.Overran ? 100.0 : 0):F1}%, of {bin.Count():N0}");
        }
    }

    /// <summary>
    /// Replaces each state by the one that the history shows. A history has no queue-time limits, so the model and the states get the true
    /// ones, as an engineer would enter them.
    /// </summary>
    private Fab Fit(Snapshot warm, double days, List<(DateTime Time, StateDocument State)> states)
    {
        Simulator simulator = new(fab, SimulationModel.Testbed);
        simulator.Restore(warm, dispatcher, TrueSeed);
        Dictionary<string, MemoryStream> files = HistoryTrace.Files.ToDictionary(file => file, _ => new MemoryStream());
        RolloutTrace.Write(simulator, days, file => files.GetValueOrDefault(file) ?? Stream.Null, withHistory: true, _ => { }, default);
        FabHistory history = HistoryReader.Read(files.Select(file => (file.Key, file.Value.ToArray())), new());
        FabDefinition fitted = FittedFab.Of(history.Until(Clock.Seconds(states[0].Time)), new(fab.Name)).Fab.Definition;
        fitted = fitted with { Products = [.. fitted.Products.Select(WithWindows)] };
        for (int index = 0; index < states.Count; index++)
        {
            (DateTime time, StateDocument whole) = states[index];
            StateDocument seen = StateAtEnd.Of(history.Until(Clock.Seconds(time)), fitted);
            var deadlines = whole.Lots.ToDictionary(lot => lot.Id, lot => lot.QueueTimeDeadline);
            LiveLot[] lots = [.. seen.Lots.Select(lot => lot with { QueueTimeDeadline = deadlines.GetValueOrDefault(lot.Id) })];
            states[index] = (time, seen with { Lots = lots, SkipInvalid = true });
        }

        return new(fab.Name, fitted);
    }

    private Product WithWindows(Product fitted)
    {
        IReadOnlyList<RouteStep> route = fab.Definition.Products.Single(product => product.Name == fitted.Name).Steps;
        List<string> ids = [.. fitted.Steps.Select(step => step.Id)];
        return fitted with
        {
            Steps =
            [
                .. from step in fitted.Steps
                   let real = route.Single(own => own.Id == step.Id)
                   let last = real.QueueTimeStep is { } closing ? ids.IndexOf(route[closing].Id) : -1
                   select last < 0 ? step : step with { QueueTimeStep = last, QueueTimeSeconds = real.QueueTimeSeconds },
            ],
        };
    }

    /// <summary>Keeps books of its own, and shares no code with the plan's.</summary>
    private sealed class Truth(Floor floor) : Observer
    {
        private readonly FabDefinition fab = floor.Tables.Fab.Definition;

        public List<(DateTime Time, ToolGroup Group)> Moves { get; } = [];

        public List<(DateTime Deadline, string Lot)> Overruns { get; } = [];

        public DateTime Now => fab.DateOf(floor.Now);

        public override void OnJobEnd(in Lot lot) => Moves.Add((fab.DateOf(lot.LeavesTool), fab.ToolGroups[floor.Steps[lot.Step].Group]));

        public override void OnWindowClose(in Lot lot)
        {
            if (floor.Now > lot.QueueTimeDeadline)
            {
                Overruns.Add((fab.DateOf(lot.QueueTimeDeadline), floor.NameOf(lot)));
            }
        }

        public void Finish()
        {
            foreach (Lot lot in floor.LotsInFab().Where(lot => lot.Phase != LotPhase.InProcess && lot.IsOverdue(floor.Now)))
            {
                OnWindowClose(lot);
            }
        }
    }
}
