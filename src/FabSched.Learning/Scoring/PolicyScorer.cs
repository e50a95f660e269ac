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
    private Buffer<Candidate> rivals = new();
    private Buffer<int> places = new();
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
            (formulaIndex ??= new(floor, queues, reader)).Use(next.Parts);
        }

        return this;
    }

    public override void Notice(int lot)
    {
        reader.MeasureFixed(lot, dispatcher.Measured, ref fixedFeatures);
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

    /// <summary>Finds the lowest score. It also tracks the second lowest, to see whether a tie must be broken.</summary>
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
        if (queues.Index is not null)
        {
            legal = NoticeContenders(legal, contenders);
            contenders = places.Items[..legal.Length];
        }

        Span<FeatureRow> features = rows.Reserve(legal.Length);
        Span<float> results = scores.Reserve(contenders.Length);
        reader.MeasureChanging(legal, dispatcher.Measured, features);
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

    /// <summary>A formula scores each lot by itself, so the other legal lots need not be measured.</summary>
    private Span<Candidate> NoticeContenders(ReadOnlySpan<Candidate> legal, ReadOnlySpan<int> contenders)
    {
        Span<Candidate> lots = rivals.Reserve(contenders.Length);
        for (int place = 0; place < lots.Length; place++)
        {
            lots[place] = legal[contenders[place]];
            if (formulaIndex!.TakeNotice(lots[place].Lot))
            {
                Notice(lots[place].Lot);
            }
        }

        while (places.Count < lots.Length)
        {
            places.Add(places.Count);
        }

        return lots;
    }
}
