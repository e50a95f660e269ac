using System.Text.Json;
using System.Text.Json.Nodes;
using FabSched.Learning.Evolution;
using FabSched.Learning.Features;
using FabSched.Learning.Pretext;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;

namespace FabSched.Learning.Training;

/// <summary>
/// Training as pure functions, for any host to drive: warm up each snapshot of each case, start, and then until the checkpoint is
/// finished run a round's rollouts in any order and tell their costs.
/// A round's rollouts are its population and then, in some rounds, the validation.
/// </summary>
internal static class TrainingSteps
{
    private const int BestRuleSeeds = 2;

    /// <summary>One snapshot of a case, whose fab is from <see cref="TrainingInputs.SimulatedFabs"/>.</summary>
    public static Snapshot WarmUp(
        Fab fab, TrainingSettings settings, int index, int planned = 0, Dispatcher? from = null, CancellationToken cancellation = default)
    {
        SimulationModel model = settings.Cases()[planned].Options.ToModel();
        OrderBook.RequireReleasesAfter(fab.Definition, settings.Warmup);
        Snapshot warm = Snapshot.WarmUp(fab, model, settings.Warmup, settings.WarmupSeed + index, cancellation);
        if (settings.Settle == 0)
        {
            return warm;
        }

        // Only the second half counts towards the snapshot's flow factors, so that they are those of the settled fab.
        Simulator simulator = new(fab, model);
        simulator.Restore(warm, from ?? Rules.Odd, Seeds.For(settings.WarmupSeed, SeedUse.Settling, index));
        simulator.Settle(settings.Settle / 2, cancellation);
        simulator.Run(settings.Settle / 2, cancellation);
        return simulator.TakeSnapshot();
    }

    /// <summary>
    /// The checkpoint before the first round, from the first snapshot of each case and then those of
    /// <see cref="InventedStart.SampledOf"/>.
    /// </summary>
    public static Checkpoint Start(
        TrainingSettings settings,
        IReadOnlyList<Snapshot> snapshots,
        IEncoder encoder,
        Dispatcher? from = null,
        CancellationToken cancellation = default)
    {
        int[] repeats =
        [
            .. settings.Cases().Zip(snapshots, (each, snapshot) => Trial.RepeatsFor(settings, each.Days, snapshot, cancellation)),

            // Each invented fab has its own.
            .. settings.Invented > 0 ? [0] : Array.Empty<int>(),
        ];
        Dispatcher? imitated = from
            ?? (settings.Imitate == "best" ? BestRule(settings, snapshots, repeats[0], cancellation) : Rules.Find(settings.Imitate));
        StartingPolicy start = StartingPolicy.Learn(settings, snapshots, imitated, encoder, cancellation);
        return new()
        {
            Repeats = repeats[0],
            Cases = repeats.Length == 1 ? null : [.. repeats.Select(count => new CaseState(count))],
            FormulaGenerations = start.CarriesFormula ? (int)(settings.FormulaShare * settings.Generations) : 0,
            ImitatedRule = imitated is null ? null : Path.GetFileName(imitated.Name),
            StartingPolicy = start.Policy.WithTraining(Note(settings, snapshots)),
            Scales = start.Scales,
            Covariance = settings.Terms == 0 ? null : Pruning.Covariance(settings, start.Policy, snapshots, cancellation),
            Evolution = NaturalEvolution.From(start.Policy.AllWeights),
            BestWeights = start.Policy.AllWeights,
        };
    }

    /// <summary>The rollouts of the checkpoint's next round.</summary>
    public static int RolloutCount(TrainingSettings settings, Checkpoint checkpoint) =>
        Members(settings, checkpoint.Round) + Validations(settings, checkpoint.Round);

    /// <summary>The case whose snapshots and simulator one of them needs.</summary>
    public static int CaseOf(TrainingSettings settings, Checkpoint checkpoint, int index) =>
        index - Members(settings, checkpoint.Round) is >= 0 and int validation
            ? new CaseMix(settings).CaseOfValidation(validation)
            : new CaseMix(settings).CaseOfMember(checkpoint.Round, index);

    /// <summary>The invented fab that one of them runs on. Then <see cref="RolloutOnInvented"/> gives its cost.</summary>
    public static int? InventedOf(TrainingSettings settings, Checkpoint checkpoint, int index) =>
        index - Members(settings, checkpoint.Round) is >= 0 and int validation
            ? new CaseMix(settings).InventedOfValidation(validation)
            : new CaseMix(settings).InventedOfMember(checkpoint.Round, index);

    public static double RolloutOnInvented(
        TrainingSettings settings, Checkpoint checkpoint, int index, InventedStart start, CancellationToken cancellation = default)
    {
        (Dispatcher dispatcher, long seed, _) = Entrant(settings, checkpoint, index);
        return start.Cost(settings, dispatcher, seed, cancellation);
    }

    /// <summary>The cost of any other. <paramref name="snapshots"/> gives what <see cref="WarmUp"/> made for its case.</summary>
    public static double Rollout(
        TrainingSettings settings,
        Checkpoint checkpoint,
        int index,
        Func<int, Snapshot> snapshots,
        Simulator simulator,
        CancellationToken cancellation = default)
    {
        int planned = CaseOf(settings, checkpoint, index);
        (Dispatcher dispatcher, long seed, int snapshot) = Entrant(settings, checkpoint, index);
        Trial trial = new(settings, simulator, snapshots(snapshot % settings.Snapshots), settings.Cases()[planned].Days, cancellation);
        return trial.Cost(dispatcher, seed, checkpoint.RepeatsOf(planned));
    }

    /// <summary>The checkpoint after a round, given the cost of each of its rollouts.</summary>
    public static Checkpoint Tell(TrainingSettings settings, Checkpoint checkpoint, double[] costs)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(costs.Length, RolloutCount(settings, checkpoint));
        double[] members = costs[..Members(settings, checkpoint.Round)], validations = costs[members.Length..];
        Checkpoint next = KeepBest(settings, Record(new(settings), checkpoint, members, validations));
        if (members.Length == 0 || HasLostPatience(settings, next))
        {
            return next with { Finished = true };
        }

        // Pairs that ran on different seeds cannot be compared directly. So use each member's difference from its mirror.
        double[] comparable = settings.SeedPerPair ? [.. members.Select((cost, member) => cost - members[member ^ 1])] : members;
        if (next.Cases is not null && settings.SeedPerPair)
        {
            (CaseState[] cases, comparable) = new CaseMix(settings).Standardise(next.Cases, checkpoint.Round, comparable);
            next = next with { Cases = cases };
        }

        return Pruning.Prune(settings, next with { Evolution = checkpoint.Evolution.Tell(Explore(settings, checkpoint), comparable) });
    }

    /// <summary>The policy that a rollout tries, with its seed and snapshot.</summary>
    private static (Dispatcher Dispatcher, long Seed, int Snapshot) Entrant(TrainingSettings settings, Checkpoint checkpoint, int index)
    {
        int members = Members(settings, checkpoint.Round), pair = settings.SeedPerPair ? index / 2 : 0;
        int validation = new CaseMix(settings).SeedOfValidation(index - members);
        (long seed, int snapshot, float[] weights) = index < members
            ? (Seeds.For(settings.Seed, SeedUse.Rollout, checkpoint.Round, pair),
                checkpoint.Round + pair,
                checkpoint.Evolution.Ask(Explore(settings, checkpoint), index))
            : (Seeds.For(settings.Seed, SeedUse.Validation, validation), validation, checkpoint.Evolution.Mean);
        Policy policy = checkpoint.StartingPolicy.WithWeights(weights);
        policy = checkpoint.Generation < FormulaGenerations(settings, checkpoint) ? Carrier.Formula(policy) : policy;
        return (policy.ToDispatcher("member"), seed, snapshot);
    }

    /// <summary>The settings, for the policy's file. It names fabs and files without the folders that they were in.</summary>
    private static JsonElement Note(TrainingSettings settings, IReadOnlyList<Snapshot> snapshots)
    {
        TrainingSettings told = settings with
        {
            From = Path.GetFileName(settings.From),
            Also = settings.Also?.Select((each, at) => each.Fab is null ? each : each with { Fab = snapshots[at + 1].Fab.Name }).ToList(),
        };
        return JsonSerializer.SerializeToElement(new JsonObject { ["settings"] = told.ToJson() });
    }

    /// <summary>Adds the round to the curve.</summary>
    private static Checkpoint Record(CaseMix mix, Checkpoint checkpoint, double[] members, double[] validations)
    {
        IReadOnlyList<CaseState>? cases =
            checkpoint is { Round: 0, Cases: { } fresh } ? mix.WithReferences(fresh, validations) : checkpoint.Cases;
        CurvePoint point = new(
            checkpoint.Generation,
            members is [] ? null : cases is null ? members.Average() : mix.PopulationCost(cases, checkpoint.Round, members),
            validations is [] ? null : cases is null ? validations.Average() : mix.ValidationCost(cases, validations));
        return checkpoint with { Cases = cases, Curve = [.. checkpoint.Curve, point] };
    }

    /// <summary>
    /// Keeps the best generation so far. A tie does not count as progress, and neither does a formula that is still too long.
    /// </summary>
    private static Checkpoint KeepBest(TrainingSettings settings, Checkpoint checkpoint)
    {
        int first = Pruning.LastGeneration(settings);
        double? cost = checkpoint.Generation < first ? null : checkpoint.Curve[^1].ValidationCost;
        double best = checkpoint.Curve.SkipLast(1).Skip(first).Min(earlier => earlier.ValidationCost) ?? double.PositiveInfinity;
        return cost < best || (cost == best && checkpoint.IsFirstFormat)
            ? checkpoint with { BestGeneration = checkpoint.Generation, BestWeights = checkpoint.Evolution.Mean }
            : checkpoint;
    }

    /// <summary>
    /// Whether to stop early. A formula that has stopped improving does not count, since the network around it may still help.
    /// </summary>
    private static bool HasLostPatience(TrainingSettings settings, Checkpoint checkpoint)
    {
        int since = Math.Max(checkpoint.BestGeneration, Math.Max(checkpoint.FormulaGenerations ?? 0, Pruning.LastGeneration(settings)));
        int failures = checkpoint.Curve.Count(later => later.Generation > since && later.ValidationCost is not null);
        return settings.Patience > 0 && failures >= settings.Patience;
    }

    private static int Members(TrainingSettings settings, int round) => round < settings.Generations ? settings.Population : 0;

    private static int Validations(TrainingSettings settings, int round) =>
        round % settings.ValidateEvery == 0 || round == settings.Generations ? new CaseMix(settings).Validations : 0;

    private static int FormulaGenerations(TrainingSettings settings, Checkpoint checkpoint) => checkpoint.FormulaGenerations
        ?? (settings.Architecture == Architecture.Attention ? (int)(settings.FormulaShare * settings.Generations) : 0);

    private static Exploration Explore(TrainingSettings settings, Checkpoint checkpoint)
    {
        int generation = checkpoint.Generation, formulaEnd = FormulaGenerations(settings, checkpoint);
        bool isFormula = generation < formulaEnd;
        (int first, int end) = isFormula ? (0, formulaEnd) : (formulaEnd, settings.Generations);

        // The terms that are left of a shortened formula get a whole schedule of their own.
        first = generation >= Pruning.LastGeneration(settings) ? Math.Max(first, Pruning.LastGeneration(settings)) : first;
        return new(
            Seeds.For(settings.Seed, SeedUse.Noise),
            settings.Population,
            settings.Sigma * Schedule.Decay(settings.SigmaDecay, generation),
            settings.LearningRate * Schedule.Cosine(generation - first, end - first),
            isFormula ? Carrier.FormulaScales(checkpoint.StartingPolicy, checkpoint.Scales) : checkpoint.Scales);
    }

    /// <summary>With <c>+qt</c> and the built-in rules for the other decisions that the policy learns, each only if it helps.</summary>
    private static Dispatcher BestRule(TrainingSettings settings, IReadOnlyList<Snapshot> snapshots, int repeats, CancellationToken stop)
    {
        Trial trial = new(settings, new(snapshots[0].Fab, snapshots[0].Model), snapshots[0], settings.Days, stop);
        Dispatcher plain = Cheapest(Rules.All);
        bool seesWindows = settings.QueueTimeWeight > 0 && settings.FeatureSet.Rows.Contains((int)Feature.QueueTimeRisk);
        return StartingDecisions.Asked(settings, snapshots).Aggregate(
            seesWindows ? Cheapest([plain, plain.WithWindowsFirst()]) : plain,
            (best, added) => added.Addition.AlwaysHelps ? best.With(added) : Cheapest([best, best.With(added)]));

        Dispatcher Cheapest(IEnumerable<Dispatcher> rules) =>
            rules.MinBy(rule => trial.Cost(rule, Seeds.For(settings.Seed, SeedUse.BestRule), BestRuleSeeds * repeats))!;
    }
}
