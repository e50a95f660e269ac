using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Learning.Kernel;
using static FabSched.Learning.Kernel.Rows;

namespace FabSched.Learning.Estimates;

/// <summary>
/// For each place in a long queue, the last inputs of the dense layers and the score that they gave. The score of the lot that is there now
/// differs by at most the change in the inputs, times the <see cref="Leverage"/>.
/// </summary>
internal sealed unsafe class LastScores(int lots)
{
    /// <summary>Two rows for each place: the lot's own input to the first layer, and the output of attention.</summary>
    private readonly Rows inputs = new(2 * lots);
    private float[] scores = new float[lots];
    private int known;

    /// <summary>The last score at a place. NaN if there is none.</summary>
    public ref float this[int place] => ref scores[place];

    public void Forget() => known = 0;

    public void Extend(int places)
    {
        inputs.Reserve(2 * places);
        if (places > scores.Length)
        {
            Array.Resize(ref scores, 2 * places);
        }

        for (; known < places; known++)
        {
            scores[known] = float.NaN;
        }
    }

    /// <summary>For each lane, the most that the change from the last inputs to these can change the score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<float> Drift(int place, Vector512<float> own, Vector512<float> findings, Leverage leverage)
    {
        float* last = inputs.First + 2 * place * Width;
        return Vector512.Abs(own - Vector512.Load(last)) * leverage.OfUnits
            + Vector512.Abs(findings - Vector512.Load(last + Width)) * leverage.OfFindings;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Keep(int place, Vector512<float> own, Vector512<float> findings)
    {
        own.Store(inputs.First + 2 * place * Width);
        findings.Store(inputs.First + (2 * place + 1) * Width);
    }
}
