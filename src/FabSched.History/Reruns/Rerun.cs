using FabSched.History.Records;
using FabSched.History.Tracking;
using FabSched.Simulation;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Live;
using FabSched.Simulation.Problems;
using FabSched.Simulation.Stages;

namespace FabSched.History.Reruns;

/// <summary>One simulated future of a past moment.</summary>
/// <param name="Tally">Of its first days.</param>
/// <param name="Passages">By serial number: first the lots of the state, and then the starts.</param>
internal sealed record RerunFuture(Tally Tally, Passage[] Passages);

/// <summary>Simulates from a past moment, as a forecast does, with the starts that followed it. Threads may share it.</summary>
internal sealed class Rerun
{
    private readonly ActualRun actual;
    private readonly Dispatcher dispatcher;
    private readonly SimulatorPool simulators;

    /// <param name="actual">The history.</param>
    /// <param name="plan">The model, with the history's starts; see <see cref="StartsPlan"/>.</param>
    /// <param name="model">The simulation model.</param>
    /// <param name="dispatcher">The rule that the fab ran under.</param>
    /// <param name="past">The history until that moment.</param>
    /// <param name="knowsReleases">Whether a lot that is on hold then is released when it really was. A forecast cannot know that.</param>
    public Rerun(ActualRun actual, Fab plan, SimulationModel model, Dispatcher dispatcher, FabHistory past, bool knowsReleases)
    {
        (this.actual, this.dispatcher, Time) = (actual, dispatcher, past.End);
        Dictionary<string, int> numbers =
            past.Journeys().Select(stays => past.Stays.Span[stays][0].Lot).ToDictionary(lot => past.Lots[lot]);
        StateDocument state = StateAtEnd.Of(past, plan.Definition) with { SkipInvalid = true };
        Start = ForecastStart.Of(plan, model, knowsReleases ? state with { Lots = [.. state.Lots.Select(Released)] } : state);
        Lots = [.. Start.Ids.Select(id => numbers[id])];
        simulators = new(Start.Tables.Fab, model);

        LiveLot Released(LiveLot lot) =>
            lot.State == LotActivity.Hold && actual.HeldUntil(numbers[lot.Id], Time) is var end
                ? lot with { HoldUntil = Clock.Date(Math.Min(end, actual.History.End)) }
                : lot;
    }

    /// <summary>On the history's clock.</summary>
    public double Time { get; }

    public ForecastStart Start { get; }

    /// <summary>By serial number: the history's numbers of the lots in the state.</summary>
    public int[] Lots { get; }

    public IEnumerable<string> Warnings()
    {
        string when = $"At {actual.History.Zone.Show(Start.Time)}";
        if (Start.Skipped is [var first, ..])
        {
            string skipped = Phrase.Count(Start.Skipped.Length, "lot or tool does", "lots or tools do");
            yield return $"{when}, {skipped} not fit the model, which leaves them out. {first.Cause}";
        }

        if (Start.Ids.Where((_, lot) => Start.Lots[lot].IsHeldForEver).ToArray() is [_, ..] held)
        {
            yield return $"{when}, these lots were on hold where the model's route has no HOLD, so they never finish in the forecast: "
                + $"{StateDoubts.Some(held)}.";
        }
    }

    /// <summary>Runs until one time, and keeps the tally until another that is no later.</summary>
    public RerunFuture Run(long seed, double until, double tallyUntil, CancellationToken cancellation) => simulators.Use(simulator =>
    {
        simulator.Restore(Start.Draw(simulator, dispatcher, seed), dispatcher, seed);
        Tally tally = Tally.Empty(Time, tallyUntil, Start.Tables.Groups.Length);
        return new RerunRecorder(simulator.Engine, actual, Lots, tally).Run(until, cancellation);
    });
}
