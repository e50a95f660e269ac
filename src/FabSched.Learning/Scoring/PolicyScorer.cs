using System.Runtime.CompilerServices;
using FabSched.Learning.Features;
using FabSched.Learning.Kernel;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Learning.Scoring;

/// <summary>Measures legal lots and runs the kernel on them. A simulator keeps one, whatever policies it runs.</summary>
internal sealed class PolicyScorer(Floor floor, Queues queues) : Scorer
{
    private readonly FeatureReader reader = new(floor, queues);
    private Buffer<FeatureRow> rows = new();
    private Buffer<float> scores = new();
    private PolicyDispatcher dispatcher = null!;
    private PolicyKernel kernel = null!;
    private int[] areaOfGroup = [];
    private FeatureRow fixedFeatures;
    private FormulaIndex? formulaIndex;

    public override QueueIndex? Index => dispatcher.Parts is null ? null : formulaIndex;

    public PolicyScorer Use(PolicyDispatcher next)
    {
        areaOfGroup = next == dispatcher ? areaOfGroup : next.Policy.AreaOfToolGroups(floor.Tables.Fab);
        kernel = next.Folded.CreateKernel(kernel);
        dispatcher = next;
        if (next.Parts is not null)
        {
            (formulaIndex ??= new(floor, queues, reader)).Use(next.Parts, next.Features);
        }

        return this;
    }

    public override void Notice(int lot)
    {
        reader.MeasureFixed(lot, dispatcher.Features, ref fixedFeatures);
        kernel.Remember(fixedFeatures, areaOfGroup[floor.Steps[floor.Lots[lot].Step].Group]);
    }

    public override void Score(Span<Candidate> legal, ReadOnlySpan<int> contenders)
    {
        ReadOnlySpan<float> results = Run(legal, contenders, onlyLowest: false);
        for (int index = 0; index < results.Length; index++)
        {
            legal[contenders[index]].Score = results[index];
        }
    }

    /// <summary>Also keeps the second lowest score, which tells whether there is a tie to settle.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public override int Choose(Span<Candidate> legal, ReadOnlySpan<int> contenders, in Slab<Lot> lots)
    {
        ReadOnlySpan<float> results = Run(legal, contenders, onlyLowest: true);
        (float lowest, float second, int best) = (float.PositiveInfinity, float.PositiveInfinity, 0);
        for (int index = 0; index < results.Length; index++)
        {
            float score = results[index];
            best = Branchless.Choose(score < lowest, index, best);
            second = float.MinNative(second, float.MaxNative(score, lowest));
            lowest = float.MinNative(score, lowest);
        }

        for (int index = best + 1; second == lowest && index < results.Length; index++)
        {
            if (results[index] == lowest && Candidate.WinsTie(lots[legal[contenders[index]].Lot], lots[legal[contenders[best]].Lot]))
            {
                best = index;
            }
        }

        return contenders[best];
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private ReadOnlySpan<float> Run(ReadOnlySpan<Candidate> legal, ReadOnlySpan<int> contenders, bool onlyLowest)
    {
        Span<FeatureRow> features = rows.Reserve(legal.Length);
        Span<float> results = scores.Reserve(contenders.Length);

        // With an index few lots are ever scored, so those are noticed only now.
        foreach (ref readonly Candidate lot in dispatcher.Parts is null ? [] : legal)
        {
            Notice(lot.Lot);
        }

        reader.MeasureChanging(legal, dispatcher.Features, features);
        if (onlyLowest)
        {
            kernel.ScoreLowest(floor.Tools[legal[0].Tool].Group, features, contenders, results);
        }
        else
        {
            kernel.Score(features, contenders, results);
        }

        return results;
    }
}
