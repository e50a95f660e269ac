using FabSched.Simulation;

namespace FabSched.Learning.Training;

/// <summary>Rollouts of one length from one snapshot.</summary>
internal sealed record Trial(TrainingSettings Settings, Simulator Simulator, Snapshot Start, double Days, CancellationToken Cancellation)
{
    /// <summary>A fab that starts fewer jobs a day than this gets its rollouts repeated. SMT2020 starts twice as many.</summary>
    private const double BusyFabDecisionsPerDay = 10_000;
    private const int MostRepeats = 8;

    /// <summary>How many seeds a cost from this snapshot is the mean of.</summary>
    public static int RepeatsFor(TrainingSettings settings, double days, Snapshot snapshot, CancellationToken cancellation)
    {
        if (settings.Repeats > 0)
        {
            return settings.Repeats;
        }

        Simulator simulator = new(snapshot.Fab, snapshot.Model);
        simulator.Restore(snapshot, Rules.Fifo, Seeds.For(settings.Seed, SeedUse.Repeat));
        simulator.Run(days, cancellation);
        return (int)Math.Clamp(BusyFabDecisionsPerDay * days / Math.Max(1, simulator.Decisions), 1, MostRepeats);
    }

    public double Cost(Dispatcher dispatcher, long seed, int repeats)
    {
        double sum = 0;
        for (int repeat = 0; repeat < repeats; repeat++)
        {
            Simulator.Restore(Start, dispatcher, Seeds.For(seed, SeedUse.Repeat, repeat));
            Simulator.Run(Days, Cancellation);
            sum += Settings.Objective == "paper" ? Simulator.PaperCost() : Simulator.FlowCost(Settings.ToFlowWeights());
        }

        return sum / repeats;
    }
}
