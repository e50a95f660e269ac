using System.Runtime.CompilerServices;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>Checks a state's reticles against the fab, its tools and its jobs.</summary>
internal sealed class ReticleEntries(FabTables tables, ToolNumbers tools, StateFaults faults, StateClock clock, StateDoubts doubts)
{
    private readonly FabNames names = FabNames.Of(tables);

    /// <summary>A copy that is skipped is kept away, until its backAt if that can be read.</summary>
    public ReticleState[] Read(IReadOnlyList<LiveReticle?> entries)
    {
        var sound = faults.ReadEach("reticle", entries, reticle => reticle.Id, Read, mayRepeat: true);
        HashSet<LiveReticle> usable = new(sound.Select(copy => copy.Entry), ReferenceEqualityComparer.Instance);
        List<ReticleState> copies = [.. sound.Select(copy => copy.State.Value)];
        foreach (LiveReticle skipped in entries.OfType<LiveReticle>().Where(entry => !usable.Contains(entry)))
        {
            if (FabNames.InAnyCase(names.Reticles, skipped.Id) is { } reticle)
            {
                doubts.Add("These reticles have a copy that is skipped. It is taken to be away", skipped.Id);
                double left = skipped.BackAt is { } back ? clock.SecondsTo(back) : StateFaults.LongestSeconds;
                copies.Add(new(reticle, null, Math.Min(left, StateFaults.LongestSeconds)));
            }
        }

        foreach (var (reticle, _) in copies.CountBy(copy => copy.Reticle).Where(listed => listed.Value > Copies(listed.Key)))
        {
            doubts.Add("These reticles are listed more often than the fab has copies. A copy in doubt is taken to be in use",
                Name(reticle));
        }

        return [.. copies.OrderBy(copy => (copy.Reticle, copy.Tool, copy.BackAtSeconds))];
    }

    /// <summary>Notes the reticles that would have to be in more places than they have copies.</summary>
    public void CheckAgainst(ReticleState[] copies, IReadOnlyList<LotState> lots)
    {
        IEnumerable<(int Reticle, int? Tool)> ofJobs = lots.Where(lot => lot is { Activity: LotActivity.Processing, Tool: not null })
            .Select(lot => (tables.Reticles.OfStep[tables.Routes.FirstStep[lot.Product] + lot.Step], lot.Tool));
        ILookup<int, ReticleState> listed = copies.ToLookup(copy => copy.Reticle);
        foreach (IGrouping<int, int?> used in ofJobs.Where(job => job.Reticle != Step.None).GroupBy(job => job.Reticle, job => job.Tool))
        {
            int elsewhere = listed[used.Key].Count(copy => copy.Tool is null ? copy.BackAtSeconds > 0 : !used.Contains(copy.Tool));
            if (used.Distinct().Count() + elsewhere > Copies(used.Key))
            {
                doubts.Add("These reticles are in more places than they have copies, going by the lots in process. No other lot gets one "
                    + "until all those places are done with it", Name(used.Key));
            }
        }
    }

    private int Copies(int reticle) => tables.Fab.Definition.Reticles[reticle].Copies;

    private string Name(int reticle) => tables.Fab.Definition.Reticles[reticle].Name;

    private StrongBox<ReticleState>? Read(LiveReticle copy)
    {
        double? backAt = faults.Seconds(copy.BackAt, "backAt");
        if (faults.Find(names.Reticles, copy.Id, "id", "a reticle of this fab") is not { } reticle)
        {
            return null;
        }

        int? tool = copy.Tool is null ? null : tools.NumberOf(copy.Tool) ?? tools.OwnNumber(copy.Tool);
        if (copy.Tool is not null && tool is null)
        {
            doubts.Add("Reticles are said to be at these places, which are not known tools. They are taken to be in stock", copy.Tool);
        }

        if (backAt < 0)
        {
            doubts.Add("These reticles have a backAt that has passed. They are taken to be back", copy.Id);
        }

        if (copy.BackAt is { IsDay: true })
        {
            doubts.Add("These reticles have a backAt without a time of day. It is read as the start of that day", copy.Id);
        }

        return new(new(reticle, tool, backAt > 0 ? backAt : null));
    }
}
