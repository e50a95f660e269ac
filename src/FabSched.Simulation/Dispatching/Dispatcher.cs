using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Simulation;

/// <summary>
/// A rule or a policy. It scores the lots that could start, and the lowest goes first among those that priority and setups
/// leave level. Immutable, so threads may share it. See <see cref="Rules"/>.
/// </summary>
public abstract class Dispatcher
{
    internal Dispatcher(string name) => Name = name;

    /// <summary>What the dispatcher is called in results.</summary>
    public string Name { get; }

    /// <summary>The built-in key that scores lots, unless a scorer overrides it.</summary>
    internal virtual RuleKind Rule => RuleKind.Fifo;

    /// <summary>Whether this is a learned policy; see <see cref="SimulationModel.RulesTakeLowestTool"/>.</summary>
    internal virtual bool IsPolicy => false;

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>A scorer for one simulator, or null if <see cref="Rule"/> is all there is. It may reuse the simulator's last one.</summary>
    internal virtual Scorer? CreateScorer(Floor floor, Queues queues, Scorer? previous) => null;
}
