using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>A copy of a reticle is on a tool until this time. Without a tool it is away, for cleaning or repair.</summary>
internal readonly record struct ReticleUse(int Reticle, int Tool, double Until);

/// <summary>Where each copy of each reticle is. A copy is free once its end time has passed, so it never has to be released.</summary>
internal sealed class Reticles(ReticleTable table, EventQueue events)
{
    private readonly ReticleUse[] copies = new ReticleUse[table.FirstCopy[^1]];

    public void Clear() => Array.Fill(copies, new(Step.None, Tool.None, double.NegativeInfinity));

    public ReadOnlySpan<ReticleUse> CopiesOf(int reticle) => copies.AsSpan(table.FirstCopy[reticle]..table.FirstCopy[reticle + 1]);

    /// <summary>The copies that are in use, or that come free at this very instant.</summary>
    public ReticleUse[] InUse(double now) => [.. copies.Where(copy => copy.Until >= now)];

    /// <summary>Whether a copy is free, or is on this tool already.</summary>
    public bool CanHave(int reticle, int tool, double now)
    {
        foreach (ref readonly ReticleUse copy in CopiesOf(reticle))
        {
            if (copy.Until <= now || copy.Tool == tool)
            {
                return true;
            }
        }

        return false;
    }

    public bool ComesFree(int reticle, double now)
    {
        foreach (ref readonly ReticleUse copy in CopiesOf(reticle))
        {
            if (copy.Until == now)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Takes the copy that is already on the tool, or else the one that is free first. A live state may have more running jobs than copies.
    /// Those jobs share a copy, which is free when the last of them ends.
    /// </summary>
    public void Take(in ReticleUse use, double now)
    {
        int best = table.FirstCopy[use.Reticle];
        for (int copy = best; copy < table.FirstCopy[use.Reticle + 1]; copy++)
        {
            if (copies[copy].Tool == use.Tool && use.Tool != Tool.None && copies[copy].Until > now)
            {
                best = copy;
                break;
            }

            best = copies[copy].Until < copies[best].Until ? copy : best;
        }

        if (use.Until > copies[best].Until)
        {
            Keep(best, use);
        }
    }

    /// <summary>Keeps a tool's reticles in use for longer, because a breakdown has paused its jobs.</summary>
    public void Delay(int tool, double seconds, double now)
    {
        for (int copy = 0; copy < copies.Length; copy++)
        {
            if (copies[copy].Tool == tool && copies[copy].Until > now)
            {
                Keep(copy, copies[copy] with { Until = copies[copy].Until + seconds });
            }
        }
    }

    private void Keep(int copy, in ReticleUse use)
    {
        copies[copy] = use;
        if (use.Until < Lot.Never)
        {
            events.Add(Event.At(use.Until, EventKind.ReticleFrees, use.Reticle));
        }
    }
}
