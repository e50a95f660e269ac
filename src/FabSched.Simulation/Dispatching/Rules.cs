using FabSched.Simulation.Dispatching;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Simulation;

/// <summary>Dispatching rules. The lowest key goes first, and ties go to the earlier due date.</summary>
public static class Rules
{
    /// <summary>First in, first out: the time of arrival in this queue.</summary>
    public static Dispatcher Fifo { get; } = new BuiltInRule("fifo", RuleKind.Fifo);

    /// <summary>Critical ratio: the time to the due date over the remaining raw process time.</summary>
    public static Dispatcher Cr { get; } = new BuiltInRule("cr", RuleKind.CriticalRatio);

    /// <summary>Shortest processing time: this step's mean time.</summary>
    public static Dispatcher Spt { get; } = new BuiltInRule("spt", RuleKind.ShortestStep);

    /// <summary>Shortest remaining processing time.</summary>
    public static Dispatcher Srpt { get; } = new BuiltInRule("srpt", RuleKind.ShortestRemaining);

    /// <summary>Earliest due date.</summary>
    public static Dispatcher Edd { get; } = new BuiltInRule("edd", RuleKind.EarliestDue);

    /// <summary>Least slack: the due date less the remaining raw process time.</summary>
    public static Dispatcher Ls { get; } = new BuiltInRule("ls", RuleKind.LeastSlack);

    /// <summary>
    /// Operation due date: the time from release to due date is shared among the steps, in proportion to their process times.
    /// </summary>
    public static Dispatcher Odd { get; } = new BuiltInRule("odd", RuleKind.OperationDue);

    /// <summary>The fab's own rule: <see cref="Fifo"/> or <see cref="Cr"/>, as its files say for each tool group.</summary>
    public static Dispatcher Own { get; } = new BuiltInRule("own", RuleKind.Own);

    /// <summary>The seven rules that do not depend on a fab's files: all except <see cref="Own"/>.</summary>
    public static IReadOnlyList<Dispatcher> All { get; } = [Fifo, Cr, Spt, Srpt, Edd, Ls, Odd];

    /// <summary>
    /// The built-in rule of this name, in any letter case, or null. It may end in any of <c>+qt</c>, <c>+wait</c>, <c>+gate</c>,
    /// <c>+tool</c> and <c>+pm</c>.
    /// </summary>
    public static Dispatcher? Find(string name)
    {
        Additions additions = Additions.Of(name ?? "");
        Dispatcher? found = All.Append(Own).FirstOrDefault(rule => rule.Name.Equals(additions.Name, StringComparison.OrdinalIgnoreCase));
        return found is null ? null : additions.AddTo(found);
    }

    /// <summary>A rule of your own.</summary>
    /// <param name="name">What it is called in results.</param>
    /// <param name="key">The lowest goes first. It is called from several threads, and only where it can change the outcome.</param>
    public static Dispatcher Custom(string name, Func<WaitingLot, double> key)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(key);
        return new CustomRule(name, key);
    }

    private sealed class BuiltInRule(string name, RuleKind kind) : Dispatcher(name)
    {
        internal override RuleKind Rule => kind;
    }

    private sealed class CustomRule(string name, Func<WaitingLot, double> key) : Dispatcher(name)
    {
        internal override Scorer CreateScorer(Floor floor, Queues queues, Scorer? previous) => new KeyScorer(Name, key, floor, queues);
    }

    private sealed class KeyScorer(string name, Func<WaitingLot, double> key, Floor floor, Queues queues) : Scorer
    {
        public override void Score(Span<Candidate> legal, ReadOnlySpan<int> contenders)
        {
            foreach (int index in contenders)
            {
                double score = key(new WaitingLot(floor, queues, legal[index].Lot));
                legal[index].Score = double.IsNaN(score) ? throw new InputException($"The rule '{name}' gave a lot the key NaN.") : score;
            }
        }
    }
}
