using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Judging;

/// <summary>
/// What a dispatcher may decide besides the order of lots. Names, policies, their files, typed rules and training all read this table.
/// </summary>
/// <param name="Name">In policy files and a training's settings.</param>
/// <param name="Features">What its <see cref="Judge"/> is given.</param>
/// <param name="Addition">Its built-in rule.</param>
/// <param name="Start">Where a training begins if it has no judge to imitate.</param>
internal sealed record Decision(string Name, IReadOnlyList<FeatureInfo> Features, Addition Addition, LinearJudge Start)
{
    public static Decision Wait { get; } = new(
        "wait",
        FeatureInfo.Of<WaitFeature>(),
        new("+wait", BuiltInJudges.Wait, "may leave a tool idle for a short while, to spare a setup or to fill a batch."),
        BuiltInJudges.NeverWait);

    public static Decision Maintain { get; } = new(
        "maintain",
        FeatureInfo.Of<MaintainFeature>(),
        new("+pm", BuiltInJudges.Maintain, "chooses when, inside its window, each maintenance starts.", AlwaysHelps: true),
        BuiltInJudges.Maintain)
    { IsAboutLot = false, Arises = tables => tables.HasWindows };

    /// <summary>To a user this is a kind of waiting. It has a row of its own, so that what was made before it decides as it did.</summary>
    public static Decision Gate { get; } = new(
        "gate",
        FeatureInfo.Of<GateFeature>(),
        new("+gate", BuiltInJudges.Gate, "holds a lot back before a queue-time window until the partners for its batch are near."),
        BuiltInJudges.NeverGate)
    { Statement = "wait", FormatVersion = 3, Arises = tables => tables.Routes.Steps.Any(step => step.QueueTimeStep != Step.None) };

    public static Decision Place { get; } = new(
        "place",
        FeatureInfo.Of<PlaceFeature>(),
        new("+tool", BuiltInJudges.Place, "chooses among idle tools by their setup, speed, qualifications and dedications."),
        BuiltInJudges.Place)
    {
        Statement = "tool",
        Ranks = true,
        FormatVersion = 3,
        Arises = tables => tables.Routes.Steps.Any(step => PlaceGauge.Matters(tables, step)),
    };

    /// <summary>Stored trainings keep their weights in this order, so a new decision comes last.</summary>
    public static IReadOnlyList<Decision> All { get; } = [Wait, Maintain, Gate, Place];

    /// <summary>The name under which a typed rule states it.</summary>
    public string Statement { get; private init; } = Name;

    /// <summary>Whether the lowest score wins. Otherwise a score above 0 means yes.</summary>
    public bool Ranks { get; private init; }

    /// <summary>The first version of the policy file that has it.</summary>
    public int FormatVersion { get; private init; } = 2;

    /// <summary>Whether its <see cref="Subject"/> has a lot.</summary>
    public bool IsAboutLot { get; private init; } = true;

    /// <summary>Whether a training on this fab can learn it.</summary>
    public Func<FabTables, bool> Arises { get; private init; } = _ => true;
}

/// <summary>A built-in rule, the end of a dispatcher's name that adds it, and what follows that name to make a sentence.</summary>
internal sealed record Addition(string Suffix, Judge Judge, string Meaning, bool AlwaysHelps = false);

/// <summary>A value for some of the decisions, such as a judge or its weights. Immutable.</summary>
/// <param name="valueOf">Called once for each decision, in the order of the table.</param>
internal sealed class ByDecision<T>(Func<Decision, T?> valueOf)
    where T : class
{
    public static readonly ByDecision<T> None = new(_ => null);

    private readonly Dictionary<string, T?> values = Decision.All.ToDictionary(decision => decision.Name, valueOf);

    /// <summary>The decisions that have one, in the order of the table.</summary>
    public IEnumerable<(Decision Decision, T Value)> Entries =>
        from decision in Decision.All where this[decision] is not null select (decision, this[decision]!);

    public T? this[Decision decision] => values[decision.Name];
}
