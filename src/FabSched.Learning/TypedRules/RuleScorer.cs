using FabSched.Learning.Features;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;

namespace FabSched.Learning.TypedRules;

/// <summary>Runs a typed rule's score for one simulator.</summary>
internal sealed class RuleScorer(ScoreProgram program, NameTests tests, Floor floor, Queues queues) : Scorer
{
    /// <summary>Scores are held within this, which JSON and a float can both hold. One that is not a number goes last.</summary>
    public const double LargestScore = 1e30;

    private readonly FeatureReader reader = new(floor, queues);
    private readonly QueuedLot queued = new(floor, tests);
    private readonly int width = program.KeptCount;
    private Buffer<Candidate> selected = new();
    private Buffer<FeatureRow> rows = new();
    private double[] kept = [];
    private FeatureRow scratch;

    public ScoreProgram Program => program;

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

    public override void Score(Span<Candidate> legal, ReadOnlySpan<int> contenders)
    {
        Span<FeatureRow> measured = program.MeasuresChanging ? Measure(legal, contenders) : [];
        (ScoreProgram.Scoring score, double now) = (program.Score, floor.Now);
        for (int index = 0; index < contenders.Length; index++)
        {
            ref Candidate lot = ref legal[contenders[index]];
            (scratch[Feature.LeastSetup], scratch[Feature.ReadyTools]) = (lot.LeastSetupSeconds, lot.ReadyTools);
            double value = score(ref measured.IsEmpty ? ref scratch : ref measured[index], kept, lot.Lot * width, now);
            lot.Score = Math.Abs(value) < LargestScore ? value : value < 0 ? -LargestScore : LargestScore;
        }
    }

    private Span<FeatureRow> Measure(ReadOnlySpan<Candidate> legal, ReadOnlySpan<int> contenders)
    {
        Span<Candidate> lots = selected.Reserve(contenders.Length);
        for (int index = 0; index < lots.Length; index++)
        {
            lots[index] = legal[contenders[index]];
        }

        Span<FeatureRow> measured = rows.Reserve(lots.Length);
        reader.MeasureChanging(lots, program.Measured, measured);
        return measured;
    }
}
