using FabSched.Learning.Features;
using FabSched.Learning.Pretext;
using FabSched.Simulation;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Problems;

namespace FabSched.Learning.Training;

/// <summary>What training settings must satisfy. The sizes are far above any that has been useful.</summary>
internal static class TrainingLimits
{
    private const double Days = 3_650;
    private const int FurtherCases = 63;

    /// <summary>JavaScript holds whole numbers exactly only up to 2^53.</summary>
    private const double Seed = 1e14;

    /// <summary>Returns the settings, if all are within their limits.</summary>
    public static TrainingSettings Check(TrainingSettings settings)
    {
        CheckChoices(settings);
        CheckSizes(settings);
        CheckCases(settings);
        CheckFormula(settings);
        settings.ToFlowWeights().Check(settings.Objective);
        Range("formulaShare", settings.FormulaShare, 0, 1);
        Range("sigma", settings.Sigma, 1e-6, 10);
        Range("sigmaDecay", settings.SigmaDecay, 0.5, 1);
        Range("learningRate", settings.LearningRate, 1e-6, 10);
        Range("seed", settings.Seed, 0, Seed);
        Range("warmupSeed", settings.WarmupSeed, 0, Seed);
        Require(settings.Population % 2 == 0, "population", $"must be even, since members are mirrored pairs, not {settings.Population}");
        return settings;
    }

    private static void CheckChoices(TrainingSettings settings)
    {
        OneOf("preset", settings.Preset, "default", "paper");
        OneOf("model", settings.Model, "testbed", "paper");
        OneOf("objective", settings.Objective, "flow", "paper");
        OneOf("features", settings.Features, "wide", "full", "rich", "paper");
        string[] decisions = ["order", .. Decision.All.Select(decision => decision.Name), "setups"];
        Array.ForEach(settings.DecisionNames, name => OneOf("decisions", name, decisions));
        OneOf("groupsBy", settings.GroupsBy ?? "area", "area", "properties");
        OneOf("encoder", settings.Encoder, [.. Encoders.Names]);
        OneOf("pretext", settings.Pretext, "quick", "paper", "none");
        OneOf("imitate", settings.Imitate, ["best", "none", .. Rules.All.Select(rule => rule.Name)]);
    }

    private static void CheckSizes(TrainingSettings settings)
    {
        Range("warmup", settings.Warmup, 0, Days);
        Range("settle", settings.Settle, 0, Days);
        Range("sampleDays", settings.SampleDays, 0.01, Days);
        Range("testDays", settings.TestDays, 0, Days);
        Range("snapshots", settings.Snapshots, 1, 100);
        Range("repeats", settings.Repeats, 0, 100);
        Range("population", settings.Population, 2, 4_096);
        Range("generations", settings.Generations, 1, 10_000);
        Range("validateEvery", settings.ValidateEvery, 1, 10_000);
        Range("validationSeeds", settings.ValidationSeeds, 1, 1_000);
        Range("patience", settings.Patience, 0, 10_000);
        Range("testSeeds", settings.TestSeeds, 1, 1_000);
    }

    private static void CheckCases(TrainingSettings settings)
    {
        Require(settings.Also?.Count is null or <= FurtherCases, "also", $"must have at most {FurtherCases} entries");
        Require(settings.Also?.All(each => each is not null) != false, "also", "must not hold null");
        foreach ((int index, PlannedCase each) in settings.Cases().Index())
        {
            string place = index == 0 ? "" : $"also[{index - 1}].";
            Range($"{place}days", each.Days, 0.01, Days);
            Range($"{place}weight", each.Weight, 0.01, 100);
            try
            {
                each.ToEvaluation().Validate();
            }
            catch (InputException fault)
            {
                throw new InputException(place + fault.Message, place + fault.Field);
            }
        }
    }

    private static void CheckFormula(TrainingSettings settings)
    {
        bool isFormula = settings.Architecture == Architecture.Linear;
        Range("terms", settings.Terms, 0, 1_000);
        Range("invented", settings.Invented, 0, 10_000);
        Range("inventedShare", settings.InventedShare ?? 0.5, 0.01, 0.99);
        Require(isFormula || settings.Terms == 0, "terms", "needs the architecture linear");
        Require(isFormula || settings.Only is null, "only", "needs the architecture linear");
        Require(!isFormula || settings.GroupsBy is null, "groupsBy", "needs the architecture attention");
        Require(settings.GroupsBy != "area" || settings.Invented == 0, "groupsBy", "must be properties for a training on invented fabs");
        Require(settings.InventedShare is null || settings.Invented > 0, "inventedShare", "needs invented, the number of invented fabs");
        Require(settings.Only is not [], "only", "must name at least one feature");
        foreach (string? name in (settings.Only ?? []).Except(FeatureSet.All.Names))
        {
            string near = Spelling.Nearest(name ?? "", FeatureSet.All.Names) is { } nearest ? $"; the nearest is '{nearest}'" : "";
            throw StrictJson.Fault("only", $"has '{StrictJson.Excerpt(name ?? "null")}', which is not a feature of a lot{near}");
        }

        bool weighsSetups = settings.DecisionNames.Contains("setups");
        Require(!weighsSetups || settings.Only?.Contains("leastSetup") != false, "only", "must have leastSetup for the decision setups");
    }

    private static void OneOf(string field, string given, params string[] choices) =>
        Require(choices.Contains(given), field, $"must be one of {string.Join(", ", choices)}, not '{StrictJson.Excerpt(given)}'");

    private static void Range(string field, double given, double least, double most) =>
        Require(given >= least && given <= most, field, FormattableString.Invariant($"must be from {least} to {most}, not {given}"));

    private static void Require(bool holds, string field, string complaint)
    {
        if (!holds)
        {
            throw StrictJson.Fault(field, complaint);
        }
    }
}
