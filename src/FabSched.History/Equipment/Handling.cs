using FabSched.History.Drafts;
using FabSched.History.Jobs;
using FabSched.History.Samples;

namespace FabSched.History.Equipment;

/// <summary>Finds the loading and unloading that an MES does not record, from the gaps before jobs whose lots were waiting.</summary>
internal static class Handling
{
    private const int LeastGaps = 10;

    /// <summary>Two jobs of one step need no setup between them, so their gaps are the best evidence.</summary>
    public static void Fit(GroupLog log)
    {
        Job[] prompt = [.. log.Jobs.Where(job => job.FollowsAtOnce)];
        Sample all = new(prompt.Select(job => job.Gap));
        Sample repeats = new(prompt.Where(job => job.Step == job.Previous!.Step).Select(job => job.Gap));
        if (all.Count < LeastGaps / 2)
        {
            log.LongestHandling = Math.Max(Job.Tolerance, log.Fab.LongestTrip);
            return;
        }

        Sample plain = repeats.Count >= LeastGaps ? repeats : new(all.Values.Take(Math.Max(LeastGaps, all.Count / 2)));
        log.LongestHandling = Math.Max(0, plain.Median) + plain.Reach(Job.Tolerance);
        if (log.Group is { Cascades: true, HasTwoSlots: true })
        {
            return;
        }

        Sample gaps = new(all.Values.Where(gap => gap <= log.LongestHandling).Select(gap => Math.Max(0, gap)));
        log.Group.HandlingSeconds = log.Group.Cascades ? 0 : gaps.Mean;
        if (log.Group.HandlingSeconds >= 1)
        {
            log.Guess(
                "Loading",
                $"Loading and unloading take {Guess.Time(gaps.Mean)}.",
                $"That is the mean gap before {gaps.Count:N0} jobs whose lots were already waiting.");
        }
    }

    /// <summary>
    /// Notes the lots that found their tool free and set up, since only transport and loading came before their track-in.
    /// </summary>
    public static void NoteTrips(GroupLog log)
    {
        const int MostTrips = 5_000;
        Job[] direct =
        [
            .. log.Jobs.Where(job => job.SetOut > job.Previous?.Frees && !job.ChangesSetup && job.Ready <= job.SetOut + log.Fab.LongestTrip
                && !job.Tool.OutagesIn(job.Previous.Start, job.Start).Any()),
        ];
        foreach (Job job in direct.Where((_, index) => index % (1 + direct.Length / MostTrips) == 0))
        {
            int last = job.Stays.First(stay => log.Fab.SetOut[stay] == job.SetOut);
            log.Group.Trips.Add((log.Fab.StepOf[last - 1].Group, (float)(job.Start - job.SetOut)));
        }
    }
}
