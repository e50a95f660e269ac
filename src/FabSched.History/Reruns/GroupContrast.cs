using FabSched.Simulation.Fabs;
using FabSched.Simulation.Problems;

namespace FabSched.History.Reruns;

/// <summary>One tool group in the real fab and in the model. See <see cref="GroupTally"/> for what the times include.</summary>
internal sealed record GroupContrast
{
    /// <summary>The figures of each group that can mark it as different.</summary>
    private const int Tests = 3;

    // A smaller gap is not worth a person's time, even where it is beyond chance. A wait's is in percent of the wait and the stay.
    private const double LeastStayPercent = 5, LeastWaitPercent = 20, LeastMovesPercent = 10;

    public required string Name { get; init; }

    /// <summary>In the model.</summary>
    public required int Tools { get; init; }

    /// <summary>The real tools that took a lot.</summary>
    public required int ToolsSeen { get; init; }

    /// <summary>The mean number of lots that wait for it or are on its tools.</summary>
    public required Contrast Lots { get; init; }

    public required Contrast MovesPerDay { get; init; }

    /// <summary>For each move.</summary>
    public required Contrast WaitingHours { get; init; }

    /// <summary>For each move.</summary>
    public required Contrast StayHours { get; init; }

    public required Contrast DownPercent { get; init; }

    public required Contrast LotsPerBatch { get; init; }

    /// <summary>Whether its stays, its waits or its share of the moves differ by more than chance, and by enough to matter.</summary>
    public bool Differs { get; init; }

    /// <summary>The likely cause of the gap, in a sentence or two.</summary>
    public string Cause { get; init; } = "";

    /// <summary>The groups that had any lot. Those that differ come first, and then the largest gap in lots.</summary>
    /// <param name="fab">The model.</param>
    /// <param name="actual">The history's tally.</param>
    /// <param name="toolsSeen">By group.</param>
    /// <param name="hasStateLog">Whether the history shows downtime.</param>
    /// <param name="seeds">The model's tallies of the same days.</param>
    public static GroupContrast[] Of(FabDefinition fab, Tally actual, int[] toolsSeen, bool hasStateLog, IReadOnlyList<Tally> seeds)
    {
        double simulatedMoves = seeds.Average(seed => seed.Groups.Sum(group => group.Moves));
        double fabMovesPercent = 100 * (simulatedMoves / Math.Max(1, actual.Groups.Sum(group => group.Moves)) - 1);
        return
        [
            .. fab.ToolGroups.Select(Measure).Where(group => group.Lots.Actual > 0 || group.Lots.Simulated > 0)
                .OrderByDescending(group => (group.Differs, Math.Abs(group.Lots.Simulated!.Value - group.Lots.Actual!.Value))),
        ];

        GroupContrast Measure(ToolGroup group, int index)
        {
            Contrast Figure(Func<GroupTally, double?> figure) =>
                Contrast.Of(figure(actual.Groups[index]), seeds.Select(seed => figure(seed.Groups[index])), Tests * fab.ToolGroups.Count);
            Contrast down = Figure(own => 100 * actual.Mean(own.Down) / group.Tools);
            return new GroupContrast
            {
                Name = group.Name,
                Tools = group.Tools,
                ToolsSeen = toolsSeen[index],
                Lots = Figure(own => actual.Mean(own.Waiting + own.Staying)),
                MovesPerDay = Figure(own => actual.Mean(own.Moves) * Duration.Day),
                WaitingHours = Figure(own => own.Moves > 0 ? Math.Max(0, own.Waiting) / own.Moves / Duration.Hour : null),
                StayHours = Figure(own => own.Moves > 0 ? own.Staying / own.Moves / Duration.Hour : null),
                DownPercent = hasStateLog ? down : down with { Actual = null },
                LotsPerBatch = Figure(own => own.Batches > 0 ? (double)own.BatchedLots / own.Batches : null),
            }.Judged(group, fabMovesPercent);
        }
    }

    private static string Both(Contrast hours) => hours.Actual < 2
        ? $"{60 * hours.Actual:0.#} min in the fab and {60 * hours.Simulated:0.#} min in the model"
        : $"{hours.Actual:0.#} h in the fab and {hours.Simulated:0.#} h in the model";

    private GroupContrast Judged(ToolGroup group, double fabMovesPercent)
    {
        bool stays = StayHours.Differs(LeastStayPercent);
        bool waits = WaitingHours.IsBeyondChance && 100 * Math.Abs(WaitingHours.Simulated!.Value - WaitingHours.Actual!.Value)
            >= LeastWaitPercent * (WaitingHours.Actual + StayHours.Actual);

        // A bottleneck elsewhere lowers the moves of every group equally. So count only the gap beyond that of the whole fab.
        bool moves = MovesPerDay.Differs(LeastMovesPercent)
            && Math.Abs((MovesPerDay.GapPercent ?? 100) - fabMovesPercent) >= LeastMovesPercent;
        string[] causes = [.. Causes(group, stays, waits, moves).Take(2)];
        return this with
        {
            Differs = stays || waits || moves,
            Cause = causes is not [] ? string.Join(' ', causes)
                : waits ? $"Lots wait {Both(WaitingHours)}, and their stays do not explain it. "
                    + $"Check {(DownPercent.Actual is null ? "downtime, " : "")}setups, loading, qualifications, reticles and staffing."
                : Lots.IsBeyondChance || WaitingHours.IsBeyondChance || StayHours.IsBeyondChance ? "The gap is small."
                : "The gap is within chance.",
        };
    }

    /// <summary>The most direct evidence first. Downtime and batches are named only where they point the same way as the waits.</summary>
    private IEnumerable<string> Causes(ToolGroup group, bool stays, bool waits, bool moves)
    {
        const double LeastDownPoints = 2;
        int direction = Math.Sign(WaitingHours.Simulated - WaitingHours.Actual ?? 0);
        if (stays)
        {
            yield return $"A stay takes {Both(StayHours)}. Check the process times.";
        }

        if (waits && !group.IsDelay && (Tools - ToolsSeen) * direction < 0)
        {
            yield return $"The fab used {Phrase.Count(ToolsSeen, "tool")} here, and the model has {Tools:N0}.";
        }

        if (waits && (DownPercent.Simulated - DownPercent.Actual) * direction >= LeastDownPoints)
        {
            yield return $"Its tools were down {DownPercent.Actual:0.#}% of the time in the fab "
                + $"and {DownPercent.Simulated:0.#}% in the model.";
        }

        if (waits && LotsPerBatch.Differs(LeastStayPercent))
        {
            yield return $"A batch has {LotsPerBatch.Actual:0.#} lots in the fab and {LotsPerBatch.Simulated:0.#} in the model. "
                + "Check the batch limits.";
        }

        if (moves)
        {
            yield return $"The fab made {MovesPerDay.Actual:0.##} moves a day here and the model {MovesPerDay.Simulated:0.##}. "
                + (waits && direction > 0 && MovesPerDay.GapPercent < 0
                    ? "The model's tools cannot keep up."
                    : "Check routes, sampling and rework.");
        }
    }
}
