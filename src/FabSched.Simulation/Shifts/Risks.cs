using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Shifts;

/// <summary>A lot at risk, with what the search for a remedy needs to know.</summary>
/// <param name="Shown">The risk as the plan shows it.</param>
/// <param name="Target">The window that the lot is most likely to overrun.</param>
/// <param name="Delay">The commonest cause.</param>
/// <param name="Cases">The overruns of that window, each with the position of its future.</param>
internal sealed record Risk(QueueTimeRisk Shown, Target Target, Delay Delay, (int Future, Overrun Overrun)[] Cases);

/// <summary>Turns the overruns of one scenario's futures into a risk for each lot.</summary>
internal sealed class Risks(ShiftFrame frame, IReadOnlyList<ShiftFuture> futures)
{
    /// <summary>The smallest chance of an overrun that is worth reporting to the meeting.</summary>
    public const double Notable = 0.2;

    public static int LotsThatOverrun(ShiftFuture future) => future.Overruns.DistinctBy(overrun => overrun.Lot).Count();

    public Risk[] All() =>
    [
        .. futures.SelectMany((future, index) => future.Overruns.Select(overrun => (Future: index, Overrun: overrun)))
            .GroupBy(each => each.Overrun.Lot).Select(lot => Of([.. lot]))
            .OrderBy(risk => risk.Shown.HasOverrun).ThenByDescending(risk => risk.Shown.Probability)
            .ThenBy(risk => risk.Shown.Deadline).ThenBy(risk => risk.Shown.Lot, StringComparer.Ordinal),
    ];

    private Risk Of((int Future, Overrun Overrun)[] all)
    {
        (int Future, Overrun Overrun)[] cases = [.. all.GroupBy(each => each.Overrun.Step).MaxBy(window => window.Count())!];
        Overrun one = cases[0].Overrun;
        Delay delay = Commonest([.. cases.Select(each => each.Overrun.Delay)]);
        double deadline = ShiftFrame.Median(cases.Select(each => each.Overrun.Deadline));
        bool isOpen = frame.Start.Lots.ElementAtOrDefault(one.Id)?.QueueTimeDeadlineSeconds is { } given && Math.Abs(given - deadline) < 1;
        ToolGroup group = frame.Fab.ToolGroups[delay.Group];
        QueueTimeRisk shown = new()
        {
            Lot = one.Lot,
            Product = frame.ProductOf(one.Step),
            Probability = deadline < 0 ? 1 : Math.Round((double)all.DistinctBy(each => each.Future).Count() / futures.Count, 4),
            Deadline = frame.At(deadline),
            IsOpen = isOpen,
            HasOverrun = deadline < 0,
            Step = frame.StepOf(one.Step).Id,
            Group = group.Name,
            Area = group.Area,
            Cause = (deadline < 0 ? "Its deadline has passed. " : "") + Cause(delay, group.Name),
        };
        return new(shown, new(one.Id, one.Step, delay.Group), delay, cases);
    }

    /// <summary>A tool is named only if it is the same one in most futures with that cause.</summary>
    private static Delay Commonest(Delay[] delays)
    {
        Delay[] alike = [.. delays.GroupBy(delay => (delay.Kind, delay.Group)).MaxBy(same => same.Count())!];
        (Delay delay, int count) = alike.CountBy(each => each).MaxBy(each => each.Value);
        return 2 * count > alike.Length ? delay : delay with { Tool = -1 };
    }

    private string Cause(Delay delay, string group)
    {
        string tool = delay.Tool < 0 ? "a tool" : frame.ToolName(delay.Tool);
        bool isDownNow = frame.Start.Floor.Tools.Any(own => own.Tool == delay.Tool && own.Status == ToolStatus.Down);
        return delay.Kind switch
        {
            DelayKind.Queue => $"It waits behind other lots at {group}.",
            DelayKind.Batch => $"It waits at {group} for other lots to fill a batch.",
            DelayKind.Dedication => $"It waits at {group} for {tool}, to which it is dedicated.",
            DelayKind.Setup => $"It waits at {group} while an idle tool is kept for other lots or another setup.",
            DelayKind.Qualification => $"It waits at {group} for a tool that is qualified for its recipe.",
            DelayKind.Reticle => $"It waits at {group} for its reticle.",
            DelayKind.Closed => $"It waits while {group} is closed.",
            DelayKind.Down => isDownNow ? $"It waits at {group} while {tool} is down." : $"It waits at {group} if {tool} goes down.",
            DelayKind.Maintenance => $"It waits at {group} while {tool} is in maintenance.",
            DelayKind.Hold => $"It is on hold before {group}.",
            _ => $"Processing and transport use up its window before it reaches {group}.",
        };
    }
}
