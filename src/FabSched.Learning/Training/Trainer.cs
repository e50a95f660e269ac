using System.Collections.Concurrent;
using FabSched.Learning.Pretext;
using FabSched.Simulation;
using FabSched.Simulation.Stages;

namespace FabSched.Learning.Training;

/// <summary>Trains a policy in memory. The command line and the service run the same steps, and also store each one.</summary>
public static class Trainer
{
    /// <summary>Returns the generation that did best on the validation seeds.</summary>
    /// <param name="fab">The fab to train on.</param>
    /// <param name="settings">Such as <see cref="TrainingSettings.Default"/>.</param>
    /// <param name="threads">How many rollouts run at once; with 0, one for each core. It does not change the result.</param>
    /// <param name="progress">Hears of each generation.</param>
    /// <param name="cancellation">Stops the training.</param>
    /// <exception cref="InputException">A setting is out of range.</exception>
    public static Policy Train(
        Fab fab,
        TrainingSettings settings,
        int threads = 0,
        IProgress<CurvePoint>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(fab);
        return TrainOn(new() { Fab = fab }, settings, threads, progress, cancellation);
    }

    /// <summary>Like <see cref="Train"/>, with further fabs to train on or a dispatcher to start from.</summary>
    /// <exception cref="InputException">A setting is out of range, or does not fit the inputs.</exception>
    public static Policy TrainOn(
        TrainingInputs inputs,
        TrainingSettings settings,
        int threads = 0,
        IProgress<CurvePoint>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        ArgumentNullException.ThrowIfNull(settings);
        ArgumentOutOfRangeException.ThrowIfNegative(threads);
        IEncoder encoder = Encoders.Named(TrainingLimits.Check(settings).Encoder);
        (Fab[] fabs, Dispatcher? from) = (inputs.SimulatedFabs(settings), inputs.StartOf(settings));
        LocalStages local = new(threads > 0 ? threads : null, progress: null, cancellation);
        int each = settings.Snapshots;
        Snapshot[][] snapshots = [.. local.Map(fabs.Length * each, WarmUp).Chunk(each)];
        SimulatorPool[] simulators = [.. snapshots.Select(of => new SimulatorPool(of[0].Fab, of[0].Model))];
        ConcurrentDictionary<int, Lazy<byte[]>> pool = [];
        Snapshot[] sampled = local.Map(InventedStart.SampledOf(settings).Count(), number => Invented(number).Snapshot);
        Checkpoint checkpoint = TrainingSteps.Start(settings, [.. snapshots.Select(of => of[0]), .. sampled], encoder, from, cancellation);
        while (!checkpoint.Finished)
        {
            double[] costs = local.Map(TrainingSteps.RolloutCount(settings, checkpoint), index =>
            {
                if (TrainingSteps.InventedOf(settings, checkpoint, index) is int number)
                {
                    return TrainingSteps.RolloutOnInvented(settings, checkpoint, index, Invented(number), cancellation);
                }

                int planned = TrainingSteps.CaseOf(settings, checkpoint, index);
                return simulators[planned].Use(
                    simulator => TrainingSteps.Rollout(settings, checkpoint, index, at => snapshots[planned][at], simulator, cancellation));
            });
            checkpoint = TrainingSteps.Tell(settings, checkpoint, costs);
            progress?.Report(checkpoint.Curve[^1]);
        }

        return checkpoint.BestPolicy;

        InventedStart Invented(int number) =>
            new(pool.GetOrAdd(number, _ => new(() => InventedStart.Make(settings, number, from, cancellation))).Value);

        Snapshot WarmUp(int task) => TrainingSteps.WarmUp(fabs[task / each], settings, task % each, task / each, from, cancellation);
    }
}
