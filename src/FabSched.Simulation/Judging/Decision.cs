using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Judging;

/// <summary>
/// A kind of decision other than the order of lots. Dispatcher names, policy files, typed rules and training all use this list.
/// </summary>
/// <param name="Name">Its name in policy files and in a training's settings.</param>
/// <param name="Features">What its <see cref="Judge"/> is given.</param>
/// <param name="Addition">Its built-in rule.</param>
/// <param name="Start">The weights from which a training begins, if it has no judge to imitate.</param>
internal sealed record Decision(string Name, IReadOnlyList<FeatureInfo> Features, Addition Addition, LinearJudge Start)
{
    public static Decision Wait { get; } = new(
        "wait",
        FeatureInfo.Of<WaitFeature>(),
        new("+wait", BuiltInJudges.Wait, "may leave a tool idle for a short while, to avoid a setup or to fill a batch."),
        BuiltInJudges.NeverWait);

    public static Decision Maintain { get; } = new(
        "maintain",
        FeatureInfo.Of<MaintainFeature>(),
        new("+pm", BuiltInJudges.Maintain, "chooses when, inside its window, each maintenance starts.", AlwaysHelps: true),
        BuiltInJudges.Maintain)
    { IsAboutLot = false, Arises = tables => tables.HasWindows };

    /// <summary>
    /// Waiting before a queue-time window opens. It is separate from <see cref="Wait"/>, so that older policies decide as before.
    /// </summary>
    public static Decision Gate { get; } = new(
        "gate",
        FeatureInfo.Of<GateFeature>(),
        new("+gate", BuiltInJudges.Gate, "keeps a lot out of a queue-time window until the other lots of its batch are near."),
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

    /// <summary>The name that sets this decision in a typed rule.</summary>
    public string Statement { get; private init; } = Name;

    /// <summary>Whether the lowest score wins. Otherwise a score above 0 means yes.</summary>
    public bool Ranks { get; private init; }

    /// <summary>The first version of the policy file that has it.</summary>
    public int FormatVersion { get; private init; } = 2;

    /// <summary>Whether its <see cref="Subject"/> has a lot.</summary>
    public bool IsAboutLot { get; private init; } = true;

    /// <summary>Whether this decision ever comes up in a fab. If not, a training on that fab cannot learn it.</summary>
    public Func<FabTables, bool> Arises { get; private init; } = _ => true;
}

/// <summary>The built-in rule for a decision, the suffix that adds it to a dispatcher's name, and its explanation for reports.</summary>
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
