using FabSched.Learning.Features;
using FabSched.Learning.Network;
using FabSched.Learning.Pretext;
using FabSched.Learning.Scoring;
using FabSched.Simulation;
using FabSched.Simulation.Judging;

namespace FabSched.Learning.Training;

/// <summary>Where evolution begins, and how freely it may move each weight.</summary>
/// <param name="Policy">With its normaliser and its encoding, which stay as they are.</param>
/// <param name="Scales">See <see cref="Evolution.Exploration"/>.</param>
/// <param name="CarriesFormula">Whether it is a network that is only a formula so far; see <see cref="Carrier"/>.</param>
internal sealed record StartingPolicy(Policy Policy, float[] Scales, bool CarriesFormula = false)
{
    private const int SampleLots = 200_000;

    /// <summary>The lowest contrast that is assumed for a feature, so that its noise does not become huge.</summary>
    private const float LeastContrast = 0.1f;

    /// <summary>At the start, a setup of this length raises a lot's score by the usual difference between competing lots.</summary>
    private const float SetupSecondsPerContrast = 300;

    /// <summary>
    /// At the start, having no slack in a window lowers a lot's score by this many usual differences between competing lots.
    /// </summary>
    private const float ContrastsPerRisk = 8;

    /// <summary>An area's factors start at 1, and must be able to halve or double in the few generations of a network.</summary>
    private const float AreaScale = 2;

    /// <summary>A group has several properties, and the changes to their factors add up.</summary>
    private const float PropertyScale = 1;

    /// <summary>The sums that decide on waiting and maintenance range over several units.</summary>
    private const float JudgeScale = 2;

    /// <summary>
    /// A policy of the wanted form goes on as it is. Otherwise this samples decisions from the first snapshot of each case, and learns
    /// from them the normaliser, the encoding and the dispatcher to imitate, if there is one.
    /// </summary>
    public static StartingPolicy Learn(
        TrainingSettings settings, IReadOnlyList<Snapshot> snapshots, Dispatcher? from, IEncoder encoder, CancellationToken cancellation)
    {
        Policy? given = (from as PolicyDispatcher)?.Policy;
        bool isNetwork = given?.Architecture == Architecture.Attention && settings.Architecture == Architecture.Attention
            && (given.IsByProperties ? settings.GroupsBy != "area" : !settings.IsByProperties);
        FeatureSet features = isNetwork ? FeatureSet.Of(given!) : settings.FeatureSet;
        StartingDecisions decisions = new(settings, snapshots, from ?? Rules.Cr);
        List<DecisionSample>[] samples =
        [
            .. snapshots.Select((snapshot, planned) => DecisionSampler.Collect(
                snapshot,
                decisions.Watched,
                features,
                settings.SampleDays,
                SampleLots / snapshots.Count,
                Seeds.For(settings.Seed, SeedUse.Samples, planned),
                cancellation)),
        ];
        SampleStatistics statistics = new([.. samples.SelectMany(each => each)], features.Rows.Length);
        cancellation.ThrowIfCancellationRequested();
        if (isNetwork)
        {
            return ContinueNetwork(settings, given!.WithDecisions(decisions.Learn()), FormulaScales(statistics, given));
        }

        given = features == FeatureSet.Wide && given is { Architecture: Architecture.Linear } ? Widened(given, statistics) : given;
        bool isFormula = given?.Architecture == Architecture.Linear && given.Features.SequenceEqual(features.Names);
        Policy formula = (isFormula ? given! : Imitation(features, statistics, from)).WithDecisions(decisions.Learn());
        if (from is { PutsWindowsFirst: true })
        {
            formula = ProtectingWindows(formula, isFormula ? statistics.ScoreContrast : 1);
        }

        if (settings.DecisionNames.Contains("setups") && !formula.Decisions.WeighsSetups)
        {
            // Until now, lots with different setups never competed on score. So sample the decisions again.
            return Learn(settings, snapshots, WeighingSetups(formula).ToDispatcher("start"), encoder, cancellation);
        }

        if (settings.Architecture == Architecture.Linear)
        {
            return Continue(formula, FormulaScales(statistics, formula));
        }

        GroupEncoding encoding =
            GroupEncoding.Learn(settings, [.. snapshots.Select(snapshot => snapshot.Fab).Zip(samples)], statistics, encoder, cancellation);
        bool carriesFormula = from is not null || settings.FormulaShare > 0;
        return Network(settings, formula, FormulaScales(statistics, formula), encoding, carriesFormula);
    }

    /// <summary>A formula over the full features goes on as it is, with no weight yet on those that the wide set adds.</summary>
    private static Policy Widened(Policy formula, SampleStatistics statistics)
    {
        int own = formula.Features.Count;
        return !formula.Features.SequenceEqual(FeatureSet.Full.Names) ? formula : new(
            Architecture.Linear,
            FeatureSet.Wide.Names,
            areas: [],
            [.. formula.Mean, .. statistics.Mean[own..]],
            [.. formula.Sd, .. statistics.Sd[own..]],
            encoding: [],
            [.. formula.Weights, .. statistics.Mean[own..].Select(_ => 0f)],
            decisions: formula.Decisions);
    }

    /// <summary>Gives setups a large weight, so that the formula starts with nearly the same order as the setup tier.</summary>
    private static Policy WeighingSetups(Policy formula)
    {
        int setup = formula.Features.ToList().IndexOf("leastSetup");
        float[] weights = formula.AllWeights;
        weights[setup] = (formula.Sd[setup] + Policy.SdFloor) / SetupSecondsPerContrast;
        return formula.WithWeights(weights).WithDecisions(formula.Decisions with { WeighsSetups = true });
    }

    private static StartingPolicy Continue(Policy policy, float[] orderScales, float areaScale = 0) => new(
        policy,
        [
            .. orderScales,
            .. policy.Decisions.Judges.Entries.SelectMany(judge => judge.Decision.Features.Select(ScaleOf)),
            .. policy.AreaScales.Select(_ => areaScale),
        ]);

    /// <summary>Features with a unit are for typed rules. The others are all about 1, and so their weights move alike.</summary>
    private static float ScaleOf(FeatureInfo feature) => feature.Unit == "" ? JudgeScale : 0;

    private static StartingPolicy ContinueNetwork(TrainingSettings settings, Policy network, float[] formulaScales)
    {
        NetworkLayout at = new(network.Features.Count);
        float[] scales = Carrier.IsCarrying(at, network.Weights) ? Carrier.Scales(at, formulaScales) : [.. Enumerable.Repeat(1f, at.Count)];
        scales[at.Beta] = settings.Attention ? scales[at.Beta] : 0;
        return WithAreaScales(settings, network, scales);
    }

    private static StartingPolicy WithAreaScales(TrainingSettings settings, Policy network, float[] orderScales) => settings.AreaScales
        ? Continue(
            network.AreaScales is [] ? network.WithAreaScales([.. network.Encoding.Select(_ => 1f)]) : network,
            orderScales,
            network.IsByProperties ? PropertyScale : AreaScale)
        : Continue(network, orderScales);

    private static Policy Imitation(FeatureSet features, SampleStatistics statistics, Dispatcher? from)
    {
        float[] weights = from is null ? new float[features.Rows.Length] : statistics.Imitate();
        return new(Architecture.Linear, features.Names, [], statistics.Mean, statistics.Sd, [], weights);
    }

    /// <summary>No formula can copy <c>+qt</c> exactly. A strong weight on the risk of an overrun comes close.</summary>
    private static Policy ProtectingWindows(Policy formula, float scoreContrast)
    {
        float[] weights = formula.AllWeights;
        if (formula.Features.ToList().IndexOf("queueTimeRisk") is >= 0 and int risk)
        {
            weights[risk] -= ContrastsPerRisk * scoreContrast * (formula.Sd[risk] + Policy.SdFloor);
        }

        return formula.WithWeights(weights);
    }

    /// <summary>Each weight moves so that it changes the order about as much as any other, under the policy's own normaliser.</summary>
    private static float[] FormulaScales(SampleStatistics statistics, Policy policy) =>
    [
        .. statistics.Contrast
            .Select((contrast, at) => contrast * ((statistics.Sd[at] + Policy.SdFloor) / (policy.Sd[at] + Policy.SdFloor)))
            .Select(contrast => contrast > 1e-4 ? 1 / Math.Max(contrast, LeastContrast) : 0),
    ];

    private static StartingPolicy Network(
        TrainingSettings settings, Policy formula, float[] formulaScales, GroupEncoding encoding, bool carriesFormula)
    {
        NetworkLayout at = new(formula.Features.Count);
        float[] weights = at.Initial(Seeds.For(settings.Seed, SeedUse.StartValues));
        if (carriesFormula)
        {
            Carrier.Load(at, weights, formula.Weights);
        }

        float[] scales = carriesFormula ? Carrier.Scales(at, formulaScales) : [.. weights.Select(_ => 1f)];
        if (!settings.Attention)
        {
            weights[at.Beta] = scales[at.Beta] = 0;
        }

        Policy network = new(
            Architecture.Attention, formula.Features, encoding.Names, formula.Mean, formula.Sd, encoding.Rows, weights,
            isByProperties: settings.IsByProperties);
        return WithAreaScales(settings, network.WithDecisions(formula.Decisions), scales) with { CarriesFormula = carriesFormula };
    }
}
