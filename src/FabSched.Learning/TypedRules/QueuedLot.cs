using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.TypedRules;

/// <summary>
/// What a compiled rule asks of a lot as it joins a queue. The features that are straight lines in time are the built-in rules' own keys,
/// which are cheaper and finer than measurements.
/// </summary>
internal sealed class QueuedLot(Floor floor, NameTests tests)
{
    public int Slot { get; set; }

    public RuleKey TimeToDue => new(Lot.Due, -1);

    public RuleKey Waiting => new(-Lot.Arrival, 1);

    public RuleKey OperationSlack => RuleKey.Of(RuleKind.OperationDue, Lot, Step, floor.Tables) with { Slope = -1 };

    public RuleKey CriticalRatio => RuleKey.Of(RuleKind.CriticalRatio, Lot, Step, floor.Tables);

    private ref Lot Lot => ref floor.Lots[Slot];

    private ref Step Step => ref floor.Steps[Lot.Step];

    /// <summary>Whether a feature is one of the properties above.</summary>
    public static bool HasLine(string feature) => feature is "timeToDue" or "waiting" or "operationSlack" or "criticalRatio";

    public bool Passes(int test, bool isOnTool) => tests.Passes(test, isOnTool ? Step.Group : Lot.Type);
}
