using FabSched.Simulation.Clocks;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Live;

/// <summary>Resolves contradictions between a lot's fields. Of two readings, it takes the one in which nothing starts.</summary>
internal sealed class LotContradictions(
    IReadOnlyList<LiveLot?> lots, FabNames names, ToolNumbers tools, StateClock clock, StateDoubts doubts)
{
    /// <summary>Systems write 1970 or 2099 for a date that they do not know.</summary>
    private const double RemoteSeconds = 10 * 365 * Duration.Day;

    private HashSet<string> Occupied => field ??= new(
        lots.Where(lot => lot is { Activity: LotActivity.Processing, Tool: not null }).Select(lot => lot!.Tool!),
        StringComparer.OrdinalIgnoreCase);

    public LiveLot Settle(LiveLot lot)
    {
        NoteDates(lot);
        if (lot.Activity != LotActivity.Hold && IsAhead(lot.HoldUntil))
        {
            doubts.Add($"These lots are said to be {Word(lot.Activity)}, but their holdUntil is still to come. They are taken to be "
                + "on hold before their step", lot.Id);
            return lot with { State = LotActivity.Hold, StillOnTool = lot.Activity == LotActivity.Processing };
        }

        // An export may keep the time of an old hold. So this is a hold only if the lot has not moved since.
        if (lot.Activity != LotActivity.Hold && lot.HoldSince is { } since && lot.HoldUntil is null
            && !IsSince(lot.StartedAt, since) && !IsSince(lot.WaitingSince, since))
        {
            doubts.Add($"These lots are said to be {Word(lot.Activity)}, but their holdSince is the last thing that happened to them. "
                + "They are taken to be on hold before their step", lot.Id);
            return lot with { State = LotActivity.Hold, StillOnTool = lot.Activity == LotActivity.Processing };
        }

        if (lot is { Activity: LotActivity.Hold, HoldUntil: { } until } && clock.SecondsTo(until) < 0)
        {
            doubts.Add("These lots are on hold, but their holdUntil has passed. A dispatch keeps them on hold, and a forecast "
                + "releases them at once", lot.Id);
        }

        if (lot is { Activity: LotActivity.Waiting, Release: { } release } && clock.SecondsTo(release) > StateFaults.ClockSkewSeconds)
        {
            doubts.Add("These lots have a release that is still to come. They are taken to be on hold until then", lot.Id);
            return lot with { State = LotActivity.Hold, HoldUntil = release };
        }

        return lot.Activity == LotActivity.Waiting ? SettleWaiting(lot) : lot;
    }

    private static string Word(LotActivity activity) => activity.ToString().ToLowerInvariant();

    private bool IsAhead(Stamp? time) => time is { } given && clock.SecondsTo(given) > 0;

    private bool IsSince(Stamp? time, Stamp earlier) => time is { } given && clock.SecondsTo(given) > clock.SecondsTo(earlier);

    private bool IsBefore(Stamp? first, Stamp? second) => first is { } early && second is { } late
        && clock.SecondsTo(early) < clock.SecondsTo(late) - StateFaults.ClockSkewSeconds;

    /// <summary>Exports often keep the tool and the track-in of a lot's last step, which is no contradiction.</summary>
    private LiveLot SettleWaiting(LiveLot lot)
    {
        bool hasStarted = lot.StartedAt is { } started
            && !(lot.WaitingSince is { } arrived && clock.SecondsTo(arrived) >= clock.SecondsTo(started));
        int? toolGroup = lot.Tool is null ? null : tools.GroupOf(lot.Tool);
        if ((lot.Tool is null && !hasStarted) || (toolGroup is not null && toolGroup != names.GroupAt(lot)))
        {
            return lot;
        }

        bool isBorneOut = toolGroup is not null && !Occupied.Contains(lot.Tool!)
            && (hasStarted || (lot.StartedAt is null && tools.Listed(lot.Tool!)?.State == ToolStatus.Busy));
        if (lot.State is null || isBorneOut)
        {
            doubts.Add(lot.State is null
                ? "These lots have a tool and no state. They are taken to be processing on it"
                : "These lots are said to be waiting, but their tool or their startedAt shows a job. They are taken to be processing",
                lot.Id);
            return lot with { State = LotActivity.Processing };
        }

        if (hasStarted || lot.StartedAt is null)
        {
            doubts.Add("These lots are waiting, so their tool and startedAt are taken for those of their last job. "
                + "To keep a lot to some tools, use tools", lot.Id);
        }

        return lot;
    }

    private bool IsRemote(Stamp? time) => time is { } given && Math.Abs(clock.SecondsTo(given)) > RemoteSeconds;

    private void NoteDates(LiveLot lot)
    {
        if (IsRemote(lot.Due) || IsRemote(lot.Release) || IsRemote(lot.WaitingSince) || IsRemote(lot.QueueTimeDeadline))
        {
            doubts.Add("These lots have a date more than ten years away, which is used as it is. Leave it out if it is not known", lot.Id);
        }

        if (IsBefore(lot.Due?.AsDeadline(), lot.Release))
        {
            doubts.Add("These lots are due before their release. Both dates are used as they are", lot.Id);
        }

        if (lot.WaitingSince is { IsDay: false } && IsBefore(lot.WaitingSince, lot.Release))
        {
            doubts.Add("These lots have waited since before their release. Both times are used as they are", lot.Id);
        }

        if (lot is { HoldUntil.IsDay: true } or { StartedAt.IsDay: true })
        {
            doubts.Add("These lots have a holdUntil or a startedAt without a time of day. It is read as the start of that day", lot.Id);
        }
    }
}
