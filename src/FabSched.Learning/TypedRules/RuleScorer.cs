using System.Runtime.CompilerServices;
using FabSched.Learning.Features;
using FabSched.Learning.Scoring;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.TypedRules;

/// <summary>Runs a typed rule's score for one simulator.</summary>
internal sealed class RuleScorer(ScoreProgram program, NameTests tests, Floor floor, Queues queues) : Scorer
{
    /// <summary>Scores are held within this, which JSON and a float can both hold. One that is not a number goes last.</summary>
    public const double LargestScore = 1e30;

    private readonly FeatureReader reader = new(floor, queues);
    private readonly QueuedLot queued = new(floor, tests);
    private readonly int width = program.KeptCount;
    private double[] kept = [];
    private FeatureRow scratch;
    private FormulaIndex? formulaIndex;

    public ScoreProgram Program => program;

    public override QueueIndex? Index => formulaIndex;

    /// <summary>Call it before each rollout.</summary>
    public RuleScorer Begin()
    {
        formulaIndex = program.Parts is { } parts ? (formulaIndex ?? new(floor, queues, reader)).Use(parts) : null;
        return this;
    }

    public override void Notice(int lot)
    {
        if (kept.Length < (lot + 1) * width)
        {
            Array.Resize(ref kept, floor.Lots.Length * width);
        }

        if (program.MeasuresFixed)
        {
            reader.MeasureFixed(lot, program.Measured, ref scratch);
        }

        queued.Slot = lot;
        program.Keep(queued, ref scratch, kept, lot * width);
    }

    public override void Score(Span<Candidate> legal, ReadOnlySpan<int> contenders) => Run(legal, contenders, out _);

    public override int Choose(Span<Candidate> legal, ReadOnlySpan<int> contenders, in Slab<Lot> lots)
    {
        int best = Run(legal, contenders, out bool isTied);
        foreach (int index in isTied ? contenders : [])
        {
            best = legal[index].Precedes(legal[best], lots) ? index : best;
        }

        return best;
    }

    /// <summary>Scores the contenders and returns one of the lowest. It has no branch on a score, which would be mispredicted.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int Run(Span<Candidate> legal, ReadOnlySpan<int> contenders, out bool isTied)
    {
        foreach (int index in queues.Index is null ? [] : contenders)
        {
            if (formulaIndex!.TakeNotice(legal[index].Lot))
            {
                Notice(legal[index].Lot);
            }
        }

        RichFeatures? rich = program.MeasuresChanging ? reader.Rich : null;
        rich?.Steps.Prepare(program.Measured);
        (ScoreProgram.Scoring scoring, double now) = (program.Score, floor.Now);
        (double lowest, double second, int best) = (double.PositiveInfinity, double.PositiveInfinity, 0);
        foreach (int index in contenders)
        {
            ref Candidate lot = ref legal[index];
            (scratch[Feature.LeastSetup], scratch[Feature.ReadyTools]) = (lot.LeastSetupSeconds, lot.ReadyTools);
            rich?.MeasureSome(lot, program.Measured, ref scratch);
            double value = scoring(ref scratch, kept, lot.Lot * width, now);
            double score = lot.Score = Math.Abs(value) < LargestScore ? value : value < 0 ? -LargestScore : LargestScore;
            best = Branchless.Choose(score < lowest, index, best);
            second = double.MinNative(second, double.MaxNative(score, lowest));
            lowest = double.MinNative(score, lowest);
        }

        isTied = second == lowest;
        return best;
    }
}
