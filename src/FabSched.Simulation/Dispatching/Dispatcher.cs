using FabSched.Simulation.Dispatching;
using FabSched.Simulation.Judging;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Simulation;

/// <summary>
/// A rule or a policy. It scores the lots that could start. Among lots that tie on priority and setup, the lowest score goes first. It may
/// also decide when to wait, when to maintain and which tool to take. Immutable, so threads may share it. See <see cref="Rules"/>.
/// </summary>
public abstract class Dispatcher
{
    internal Dispatcher(string name) => Name = name;

    /// <summary>What the dispatcher is called in results.</summary>
    public string Name { get; private set; }

    /// <summary>The built-in key that scores lots, unless a scorer overrides it.</summary>
    internal virtual RuleKind Rule => RuleKind.Fifo;

    /// <summary>Whether this is a learned policy; see <see cref="SimulationModel.RulesTakeLowestTool"/>.</summary>
    internal virtual bool IsPolicy => false;

    /// <summary>Whether its scores account for setups. If so, a shorter setup no longer outranks a better score.</summary>
    internal virtual bool WeighsSetups => false;

    /// <summary>Whether it has <c>+qt</c>; see <see cref="WindowsFirst"/>.</summary>
    internal bool PutsWindowsFirst { get; private protected set; }

    /// <summary>Its judges for the decisions other than the order of lots.</summary>
    internal ByDecision<Judge> Judges { get; set; } = ByDecision<Judge>.None;

    /// <summary>Decides whether to leave a tool idle. Without one, it never waits.</summary>
    internal Judge? Wait => Judges[Decision.Wait];

    /// <summary>Decides when a maintenance starts. Without one, each starts when it is due.</summary>
    internal Judge? Maintain => Judges[Decision.Maintain];

    /// <summary>
    /// The same as <c>NAME+wait</c>: a copy that may leave a tool idle to avoid a long setup, unless it decides that already.
    /// </summary>
    public Dispatcher WithWaiting() => With(Decision.Wait);

    /// <summary>The same as <c>NAME+pm</c>: a copy that starts maintenance when queues are short, unless it decides that already.</summary>
    public Dispatcher WithMaintenanceTiming() => With(Decision.Maintain);

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>A copy with the built-in rule for a decision, unless it makes that decision itself.</summary>
    internal Dispatcher With(Decision added) =>
        With(Name + added.Addition.Suffix, new(decision => Judges[decision] ?? (decision == added ? added.Addition.Judge : null)));

    internal Dispatcher WithWindowsFirst()
    {
        Dispatcher copy = With(Name + Additions.WindowsFirst, Judges);
        copy.PutsWindowsFirst = true;
        return copy;
    }

    /// <summary>A copy with another name and other judges. It orders lots as this one does.</summary>
    internal Dispatcher With(string name, ByDecision<Judge> judges)
    {
        Dispatcher copy = (Dispatcher)MemberwiseClone();
        (copy.Name, copy.Judges) = (name, judges);
        return copy;
    }

    /// <summary>Creates a scorer for one simulator, or reuses its previous one. Null if <see cref="Rule"/> alone orders the lots.</summary>
    internal virtual Scorer? CreateScorer(Floor floor, Queues queues, Scorer? previous) => null;
}

/// <summary>Decides as another dispatcher does, but with a scorer of its own.</summary>
internal sealed class Rescored : Dispatcher
{
    private readonly Dispatcher inner;
    private readonly Func<Floor, Queues, Scorer> createScorer;

    public Rescored(Dispatcher inner, Func<Floor, Queues, Scorer> createScorer) : base(inner.Name) =>
        (this.inner, this.createScorer, Judges, PutsWindowsFirst) = (inner, createScorer, inner.Judges, inner.PutsWindowsFirst);

    internal override RuleKind Rule => inner.Rule;

    internal override bool IsPolicy => inner.IsPolicy;

    internal override bool WeighsSetups => inner.WeighsSetups;

    internal override Scorer CreateScorer(Floor floor, Queues queues, Scorer? previous) => createScorer(floor, queues);
}
