using FabSched.Simulation.Judging;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Simulation;

/// <summary>
/// A rule or a policy. It scores the lots that could start, and the lowest goes first among those that priority and setups
/// leave level. It may also decide when to wait and when to maintain. Immutable, so threads may share it. See <see cref="Rules"/>.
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

    /// <summary>Whether its scores take the place of the setup tier.</summary>
    internal virtual bool WeighsSetups => false;

    /// <summary>Decides whether to leave a tool idle. Without one, it never waits.</summary>
    internal Judge? Wait { get; set; }

    /// <summary>Decides when a maintenance starts. Without one, each starts when it is due.</summary>
    internal Judge? Maintain { get; set; }

    /// <summary>The same as <c>NAME+wait</c>: unless it decides that itself, it waits to spare long setups.</summary>
    public Dispatcher WithWaiting() => With($"{Name}+wait", Wait ?? BuiltInJudges.Wait, Maintain);

    /// <summary>The same as <c>NAME+pm</c>: unless it decides that itself, it maintains when little waits, within the window.</summary>
    public Dispatcher WithMaintenanceTiming() => With($"{Name}+pm", Wait, Maintain ?? BuiltInJudges.Maintain);

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>A copy that orders lots as this one does.</summary>
    internal Dispatcher With(string name, Judge? wait, Judge? maintain)
    {
        Dispatcher copy = (Dispatcher)MemberwiseClone();
        (copy.Name, copy.Wait, copy.Maintain) = (name, wait, maintain);
        return copy;
    }

    /// <summary>A scorer for one simulator, or null if <see cref="Rule"/> is all there is. It may reuse the simulator's last one.</summary>
    internal virtual Scorer? CreateScorer(Floor floor, Queues queues, Scorer? previous) => null;
}
