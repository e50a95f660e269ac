using FabSched.History.Downtime;
using FabSched.History.Drafts;
using FabSched.History.Equipment;
using FabSched.History.Flow;
using FabSched.History.Jobs;
using FabSched.History.Records;

namespace FabSched.History;

/// <summary>The estimators in their order. Each may use what those before it found.</summary>
internal static class Estimators
{
    public static FabDraft Run(FabHistory history, ParallelOptions parallel, Action<double>? progress)
    {
        FabDraft fab = new(history);
        RouteOrder.Fit(fab);
        ToolGroups.Fit(fab);
        JourneyEnds ends = new(fab);
        Sampling.Fit(fab, ends);
        Rework.Fit(fab);
        Journeys.Fit(fab, ends);
        Transport.Bound(fab);

        // Each group's estimators write only to that group and its steps, so running them in parallel cannot change the result.
        long staysDone = 0;
        Parallel.ForEach(fab.Groups, parallel, group =>
        {
            FitGroup(new(fab, group));
            progress?.Invoke((double)Interlocked.Add(ref staysDone, group.Steps.Sum(step => step.Stays.Count)) / history.Stays.Length);
        });

        AreaPooling.Fit(fab);
        Transport.Fit(fab);
        Holds.Fit(fab);
        Scrap.Fit(fab);
        Starts.Fit(fab);
        return fab;
    }

    private static void FitGroup(GroupLog log)
    {
        if (log.Group.IsDelay)
        {
            ProcessTimes.Fit(log);
            Handling.NoteTrips(log);
            return;
        }

        // What a job is, and how long it takes.
        ToolLives.Fit(log);
        Batches.Fit(log);
        ClosedHours.Fit(log);
        Qualifications.NameRecipes(log);
        WaferBasis.Fit(log);
        Speeds.Fit(log);
        Cascades.Fit(log);
        List<double> hiddenRepairs = ProcessTimes.Fit(log);

        // What comes between jobs, and which tool may run which.
        Reticles.Fit(log);
        Handling.Fit(log);
        Setups.Fit(log);
        MinimumRuns.Fit(log);
        Dedications.Fit(log);
        Qualifications.Fit(log);

        // Whatever idle time is left needs a cause.
        HiddenHolds.Fit(log);
        Breakdowns.FromLog(log);
        Breakdowns.FromStays(log, hiddenRepairs);
        Maintenance.Fit(log);
        IdleGaps.Fit(log);

        Handling.NoteTrips(log);
        DispatchOrder.Fit(log);
        ToolChoice.Fit(log);
    }
}
