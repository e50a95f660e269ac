using FabSched.Simulation.Clocks;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Live;
using FabSched.Simulation.Problems;
using FabSched.Simulation.Stages;
using FabSched.Simulation.WhatIfs;

namespace FabSched.Simulation.Shifts;

/// <summary>A shift plan as pure steps, which a host may run in any order and on any machine. Threads may share it.</summary>
internal sealed class ShiftSteps
{
    /// <summary>The limit on (lots + tools) × hours × seeds × scenarios. It bounds the time and the memory.</summary>
    private const long MostWork = 200_000_000;

    /// <summary>The limit on lots × hours. It bounds the schedule, which has about one job for every three lot-hours.</summary>
    private const long MostLotHours = 3_000_000;

    private readonly ShiftFrame frame;
    private readonly ForecastStart start;
    private readonly Dispatcher dispatcher;
    private readonly SimulatorPool simulators;
    private readonly (WhatIf WhatIf, ChangedFab Fab, SimulatorPool Simulators)[] scenarios;
    private readonly Lazy<Schedule> schedule;
    private readonly bool hasState;

    /// <summary>Without a state, the shift is the fab's first.</summary>
    /// <exception cref="InputException">A setting is out of range, or the state does not fit the fab.</exception>
    public ShiftSteps(Fab fab, StateDocument? state, Dispatcher dispatcher, ShiftSettings settings)
    {
        ModelOptions options = settings.Validate().Options.Or(state?.Options ?? default).Or(ModelOptions.Usual);
        Zone? zone = (settings.Zone ?? state?.Zone) is { } name ? Zone.Named(name) : null;
        (this.dispatcher, hasState, fab) = (dispatcher, state is not null, fab.In(zone));
        start = ForecastStart.Of(fab, options.ToModel(), (state ?? Opening(fab, options.ToModel())) with { Zone = zone?.Id });
        zone ??= start.Zone;
        frame = new(start, settings with { Options = options, Zone = zone.IsUtc ? null : zone.Id });
        WhatIf[] whatIfs = WhatIf.ParseAll(settings.WhatIf, start.Tables.Fab, start.Tables.Model, new(start.Ids, start.ToolIds));
        RequireModestSize(1 + whatIfs.Length);
        simulators = new(start.Tables.Fab, start.Tables.Model);
        schedule = new(() => new(new(start.Tables.Fab, start.Tables.Model), frame, dispatcher));
        scenarios =
        [
            .. from whatIf in whatIfs
               let changed = new ChangedFab(whatIf, start.Tables, start.NowSeconds, start.NowSeconds)
               select (whatIf, changed, new SimulatorPool(changed.After.Fab, changed.After.Model)),
        ];
    }

    private ShiftSettings Settings => frame.Settings;

    public ShiftPlan Run(IStages stages)
    {
        ShiftFuture[][] bySeed = stages.Run(
            new StudyStage<ShiftFuture[]>("futures", Settings.Model!, Settings.Seeds, Run)
            {
                Label = ("Planning the shift", "futures"),
                DaysPerTask = Settings.Hours / 24 * (1 + scenarios.Length),
                IsBrief = true,
            });
        ShiftFuture[] Of(int scenario) => [.. bySeed.Select(seed => seed[scenario])];
        Risk[] found = new Risks(frame, Of(0)).All();
        (Dictionary<string, Remedy?> remedies, RemediesTogether? together) =
            new RemedySearch(frame, dispatcher, simulators).Run(stages, found);
        QueueTimeRisk[] risks =
        [
            .. found.Select(risk => risk.Shown).Select(
                risk => remedies.TryGetValue(risk.Lot, out Remedy? remedy) ? risk with { RemediesTried = true, Remedy = remedy } : risk),
        ];
        (MoveSummary moves, TrustSummary trust) = (new(frame, Of(0)), new(frame, schedule.Value, Of(0)));
        (GroupOutlook[] groups, PlannedMaintenance[] maintenance) = (moves.Groups(), schedule.Value.Maintenance());
        return new()
        {
            Fab = start.Tables.Fab.Name,
            Dispatcher = dispatcher.Name,
            Settings = Settings,
            Time = start.Time,
            End = frame.At(frame.Seconds),
            Summary = Describe(moves.RangeOf(), risks),
            Actions = new Actions(frame).Of(risks, groups, maintenance),
            Assumptions = [.. Assumptions()],
            Warnings = [.. start.Warnings, .. Doubts(), .. OfScenarios(bySeed)],
            Skipped = start.Skipped,
            TotalMoves = moves.RangeOf(),
            Moves = [.. moves.Areas.Select(area => new AreaMoves(area, moves.RangeOf(area)))],
            ToolGroups = groups,
            QueueTimeRisks = risks,
            Remedies = together,
            Maintenance = maintenance,
            Trust = trust.Trust(),
            Schedule = trust.Jobs(),
            Downtime = [.. schedule.Value.Downtime],
            WhatIfs = [.. scenarios.Select((scenario, index) => Compare(scenario.WhatIf, Of(index + 1), Of(0)))],
        };
    }

    private static StateDocument Opening(Fab fab, SimulationModel model)
    {
        Simulator simulator = new(fab, model);
        simulator.Open(Rules.Own, seed: 0);
        return new StateWriter(simulator.Engine, inWholeSeconds: true).Write();
    }

    /// <summary>The futures of one seed, by its position among the seeds: the unchanged fab's, and then each what-if's.</summary>
    private ShiftFuture[] Run(int index, CancellationToken cancellation) => simulators.Use<ShiftFuture[]>(simulator =>
    {
        long seed = Settings.FirstSeed + index;
        Snapshot snapshot = start.Draw(simulator, dispatcher, seed);
        return
        [
            Future(simulator, snapshot, schedule.Value),
            .. scenarios.Select(each => each.Simulators.Use(own => Future(own, each.Fab.Carry(snapshot, seed), null))),
        ];

        ShiftFuture Future(Simulator own, Snapshot from, Schedule? planned)
        {
            own.Restore(from, dispatcher, seed);
            return new ShiftRecorder(own.Engine, frame) { Schedule = planned }.Run(cancellation);
        }
    });

    private ShiftWhatIf Compare(WhatIf whatIf, ShiftFuture[] changed, ShiftFuture[] unchanged)
    {
        (Differences differences, MoveSummary moves) = (new(frame, changed, unchanged), new(frame, changed));
        return new(
            whatIf.Name,
            Phrase.Capital($"{differences}"),
            differences.Moves(),
            differences.Overruns,
            [.. moves.Areas.Select(area => new ChangedMoves(area, moves.RangeOf(area), differences.Moves(area)))],
            [.. new Risks(frame, changed).All().Select(risk => risk.Shown)]);
    }

    private string Describe(Quantiles<double> moves, QueueTimeRisk[] risks)
    {
        QueueTimeRisk[] ahead = [.. risks.Where(risk => !risk.HasOverrun)];
        double expected = ahead.Sum(risk => risk.Probability);
        bool hasWindows = frame.Fab.Products.Any(product => product.Steps.Any(step => step.QueueTimeStep is not null));
        (int notable, int remedies) =
            (ahead.Count(risk => risk.Probability >= Risks.Notable), risks.Count(risk => risk.Remedy is not null));
        return $"By {frame.Show(frame.At(frame.Seconds))}, expect {Phrase.Count(moves.P50, "move")} "
            + $"(80% range: {moves.P10:N0} to {moves.P90:N0}). "
            + (risks is [] && !hasWindows ? "The fab's routes have no queue-time window."
                : ahead is [] ? "No lot is at risk of overrunning a queue-time window."
                : $"Expect about {Phrase.Count(Math.Round(expected, expected < 1 ? 1 : 0), "lot")} to overrun a queue-time window. "
                    + $"{Phrase.CountIs(notable, "lot")} at a risk of {ShiftFrame.Percent(Risks.Notable)} or more.")
            + (remedies > 0 ? $" A remedy helps {Phrase.Count(remedies, "lot")}." : "")
            + (risks.Length - ahead.Length is > 0 and var lost ? $" Another {Phrase.CountIs(lost, "lot")} past the deadline already." : "");
    }

    private IEnumerable<string> Assumptions()
    {
        string[] opening = ["There is no live state, so the shift starts from the fab's initial lots, with every tool idle."];
        string[] unknown =
            ["The schedule leaves out maintenance that has no due time or wafer count. The moves and the risks allow for it."];
        bool knowsAll = start.Floor.Tools.Sum(tool => tool.Maintenance.Count)
            == start.Tables.Calendars.Count(own => own.Calendar.Kind != OutageKind.Breakdown);
        return [.. hasState ? [] : opening, .. start.Assumptions, .. knowsAll ? [] : unknown];
    }

    private IEnumerable<string> Doubts()
    {
        const int LeastSeeds = 20;
        if (schedule.Value.ToolsNotFree is [_, ..] tools)
        {
            yield return "Dispatch would start a lot on these tools, but the schedule has a lot in process on them: "
                + $"{StateDoubts.Some([.. tools.Select(frame.ToolName)])}.";
        }

        if (start.Ids.Where((_, id) => LacksDeadline(start.Lots[id])).ToArray() is [_, ..] blind)
        {
            yield return "These lots wait inside a queue-time window and have no queueTimeDeadline, so that window is not watched: "
                + $"{StateDoubts.Some(blind)}.";
        }

        if (Settings.Seeds < LeastSeeds)
        {
            yield return $"With fewer than {LeastSeeds} seeds, the ranges and the chances are rough.";
        }
    }

    private bool LacksDeadline(LotState lot) =>
        lot is { Activity: LotActivity.Waiting or LotActivity.Hold, QueueTimeDeadlineSeconds: null }
        && frame.Fab.Products[lot.Product].Steps.Take(lot.Step).LastOrDefault(step => step.QueueTimeStep is not null) is { } opening
        && opening.Chance == 1 && opening.QueueTimeStep >= lot.Step;

    /// <summary>Orders that run out or overload the fab, and what-ifs that change nothing.</summary>
    private IEnumerable<string> OfScenarios(ShiftFuture[][] bySeed)
    {
        IEnumerable<string> Ahead(ChangedFab? changed) => new Outlook(frame.Fab, changed, start.NowSeconds, Settings.Hours / 24).Warnings;
        string[] unchanged = [.. Ahead(null)];
        return unchanged.Concat(
            from each in scenarios.Index()
            let today = simulators.Use(scratch => start.Draw(scratch, dispatcher, Settings.FirstSeed).State)
            let idle = new IdleChanges(each.Item.Fab, Settings.Hours / 24, [dispatcher], today)
            let isSame = bySeed.All(seed => AreAlike(seed[0], seed[each.Index + 1]))
            from warning in idle.Warnings(isSame).Concat(Ahead(each.Item.Fab).Except(unchanged))
            select $"With {each.Item.WhatIf.Name}: {warning}");

        static bool AreAlike(ShiftFuture one, ShiftFuture other) =>
            one.Moves.SequenceEqual(other.Moves) && one.Queue.SequenceEqual(other.Queue) && one.Overruns.SequenceEqual(other.Overruns);
    }

    private void RequireModestSize(int count)
    {
        const double LeastHours = 12;
        double work = (start.Lots.Count + start.Tables.ToolCount) * Math.Max(LeastHours, Settings.Hours) * Settings.Seeds * count;
        Require(start.Lots.Count * Settings.Hours, MostLotHours, "Lots × hours", "hours", "hours");
        Require(work, MostWork, "(Lots + tools) × hours × seeds", "seeds, hours or what-ifs", "seeds");

        static void Require(double size, long limit, string what, string fewer, string field)
        {
            if (size > limit)
            {
                throw new InputException($"{what} is {size:N0}, above the limit of {limit:N0}. Use fewer {fewer}.", field);
            }
        }
    }
}
