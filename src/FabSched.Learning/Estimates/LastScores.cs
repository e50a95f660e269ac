using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Learning.Kernel;
using static FabSched.Learning.Kernel.Rows;

namespace FabSched.Learning.Estimates;

/// <summary>
/// For each place in a long queue, the last inputs that went through the dense layers, and the score that came out. Whichever lot is
/// there now, its score is within the <see cref="Leverage"/> of how far its inputs are from those.
/// </summary>
internal sealed unsafe class LastScores(int lots)
{
    /// <summary>Two for each place: the lot's own part of the first layer, and what attention found.</summary>
    private readonly Rows inputs = new(2 * lots);
    private float[] scores = new float[lots];
    private int known;

    /// <summary>NaN where nothing is known.</summary>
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

    /// <summary>By lane: how far these inputs can have moved the score.</summary>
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
