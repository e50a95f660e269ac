using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Outcomes;

internal enum QueueCause
{
    NoTool,
    Batch,
    Dedication,

    /// <summary>A minimum run, or a dispatcher that spares a setup.</summary>
    Setup,

    /// <summary>A tool is idle, and is not qualified for the lot.</summary>
    Qualification,
    Reticle,
    Closed,
}

/// <summary>
/// Finds out why lots wait, by sampling the queues at intervals. Following every change would slow each rollout. The samples only split a
/// group's waiting by cause; its total is exact.
/// </summary>
internal sealed class QueueCauses(Floor floor, Queues queues)
{
    /// <summary>About an hour. It is a prime, so that the samples do not fall in step with any calendar or order.</summary>
    private const double ShortestIntervalSeconds = 3_581;

    private const int Causes = (int)QueueCause.Closed + 1;

    private readonly long[] lots = new long[floor.Groups.Length * Causes];

    /// <summary>By step: the lots that were seen to wait for a qualified tool, and for their reticle.</summary>
    private readonly (long Qualification, long Reticle)[] barred = new (long, long)[floor.Steps.Length];

    /// <summary>The time between samples. It is longer in a large fab, where a sample costs more and sees more lots.</summary>
    public double IntervalSeconds { get; } = ShortestIntervalSeconds * Math.Clamp(floor.Tools.Length / 250, 1, 5);

    public void Clear()
    {
        Array.Clear(lots);
        Array.Clear(barred);
    }

    /// <summary>
    /// The share of its group's waiting in which a step's lots lacked a qualified tool, and in which they lacked their reticle.
    /// </summary>
    public (double Qualification, double Reticle) SharesOfStep(int step)
    {
        double all = barred[step] == default ? 1 : Seen(floor.Steps[step].Group);
        return (barred[step].Qualification / all, barred[step].Reticle / all);
    }

    /// <summary>The share of a group's waiting that had this cause.</summary>
    public double Share(int group, QueueCause cause)
    {
        long all = Seen(group);
        return all > 0 ? (double)lots[group * Causes + (int)cause] / all : cause == QueueCause.NoTool ? 1 : 0;
    }

    public void Look()
    {
        for (int index = 0; index < floor.Groups.Length; index++)
        {
            ref Group group = ref floor.Tables.Groups[index];
            if (floor.Groups[index] is { HasBars: true, IdleTools: > 0 })
            {
                LookAtEachLot(queues.OfGroup(index));
                for (int tool = group.FirstTool; group.Dedicates && tool < group.FirstTool + group.Tools; tool++)
                {
                    LookAtEachLot(queues.OfTool(tool));
                }

                continue;
            }

            bool hasIdleTool = floor.Groups[index].IdleTools > 0;
            QueueCause shared = !hasIdleTool ? QueueCause.NoTool : group.Batches ? QueueCause.Batch : QueueCause.Setup;
            Count(index, shared, queues.OfGroup(index).Count);
            foreach (ref readonly QueueEntry entry in group.Batches && !hasIdleTool ? queues.OfGroup(index).Entries : [])
            {
                int isShort = Branchless.Count(LacksPartners(floor.Steps[entry.Step]));
                Count(index, QueueCause.Batch, isShort);
                Count(index, QueueCause.NoTool, -isShort);
            }

            for (int tool = group.FirstTool; group.Dedicates && tool < group.FirstTool + group.Tools; tool++)
            {
                Count(index, hasIdleTool && !floor.Tools[tool].IsIdle ? QueueCause.Dedication : shared, queues.OfTool(tool).Count);
            }
        }
    }

    /// <summary>Why a lot waits at this moment.</summary>
    public QueueCause CauseOf(int lot, in Step step) =>
        LacksPartners(step) && !floor.Tables.Groups[step.Group].Dedicates ? QueueCause.Batch
            : floor.Eligibility.NearestBar(lot, step) switch
            {
                null => QueueCause.NoTool,
                Bar.None => step.Batches ? QueueCause.Batch : QueueCause.Setup,
                Bar.Dedication => QueueCause.Dedication,
                Bar.Reticle => QueueCause.Reticle,
                Bar.Closed => QueueCause.Closed,
                _ => QueueCause.Qualification,
            };

    private long Seen(int group) => lots[(group * Causes)..((group + 1) * Causes)].Sum();

    private void LookAtEachLot(in LotQueue queue)
    {
        foreach (ref readonly QueueEntry entry in queue.Entries)
        {
            ref Step step = ref floor.Steps[entry.Step];
            QueueCause cause = CauseOf(entry.Lot, step);
            Count(step.Group, cause, 1);
            barred[entry.Step].Qualification += cause == QueueCause.Qualification ? 1 : 0;
            barred[entry.Step].Reticle += cause == QueueCause.Reticle ? 1 : 0;
        }
    }

    private bool LacksPartners(in Step step) =>
        step.Batches && queues.BatchWafers[step.BatchKey] < step.BatchMinimumWafers && !floor.Tables.Model.StartsPartialBatches;

    private void Count(int group, QueueCause cause, int more) => lots[group * Causes + (int)cause] += more;
}
