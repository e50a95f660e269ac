using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Learning.Features;
using static FabSched.Learning.Kernel.Rows;
using static FabSched.Learning.Network.NetworkLayout;

namespace FabSched.Learning.Kernel;

/// <summary>Runs the network at one vector width.</summary>
internal sealed unsafe class NetworkKernel<T> : PolicyKernel
    where T : struct, ILanes<T>
{
    private const int InitialLegalLots = 2_048;
    private const int Queries = FoldedNetwork.Queries, Keys = FoldedNetwork.Keys, Values = FoldedNetwork.Values;
    private const int LotsInRow = Attention<T>.LotsInRow;

    /// <summary>The projection of each lot's fixed features, by slot and then by plane.</summary>
    private readonly Rows remembered = new(FoldedNetwork.AllPlanes * InitialLots);

    /// <summary>The full projection of the current decision's lots, by plane and then by lot.</summary>
    private readonly Rows projected = new(FoldedNetwork.AllPlanes * InitialLegalLots);
    private readonly Rows logits = new(InitialLegalLots);

    // A row for each channel, and two lanes for each lot.
    private readonly Rows queries = new(HeadSize);
    private readonly Rows found = new(HeadSize + 1);

    // A row for each of up to sixteen lots.
    private readonly Rows first = new(Width);
    private readonly Rows second = new(Width);
    private FoldedNetwork policy = null!;

    /// <summary>Room for a row for each projected lot.</summary>
    public float* Logits => logits.First;

    /// <summary>The output of attention from the last call of <see cref="Forward"/>.</summary>
    public float* Found => found.First;

    public NetworkKernel<T> Use(FoldedNetwork next)
    {
        policy = next;
        return this;
    }

    public override void Remember(in FeatureRow features, int area)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)area, (uint)(policy.AreaStarts.Count / policy.Planes));
        ArgumentOutOfRangeException.ThrowIfNegative(features.Slot);
        remembered.Reserve((features.Slot + 1) * FoldedNetwork.AllPlanes);
        fixed (FeatureRow* row = &features)
        fixed (int* places = policy.Fixed.Features)
        {
            Terms terms = new(places, policy.Fixed.Features.Length, policy.Fixed.Weights.First);
            nint size = policy.Planes * Width;
            float* start = policy.AreaStarts.First + area * size;
            Project(terms, policy.Attends, FeatureRow.Pointer(row), start, remembered.First + features.Slot * size, Width);
        }
    }

    public override void Score(ReadOnlySpan<FeatureRow> features, ReadOnlySpan<int> wanted, Span<float> scores)
    {
        ProjectAll(features);
        for (int done = 0; done < wanted.Length; done += Width)
        {
            int count = Math.Min(Width, wanted.Length - done);
            Forward(features.Length, wanted.Slice(done, count), scores.Slice(done, count));
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void ProjectAll(ReadOnlySpan<FeatureRow> features)
    {
        projected.Reserve(FoldedNetwork.AllPlanes * features.Length);
        logits.Reserve(features.Length);
        (bool attends, nint size, nint planeStride) = (policy.Attends, policy.Planes * Width, features.Length * Width);
        float* starts = remembered.First, output = projected.First;
        uint slotCount = (uint)remembered.Count / FoldedNetwork.AllPlanes;
        fixed (FeatureRow* rows = features)
        fixed (int* places = policy.Changing.Features)
        {
            Terms terms = new(places, policy.Changing.Features.Length, policy.Changing.Weights.First);
            if (attends && policy.Changing.Features.Length == FourTerms<T>.Count)
            {
                FourTerms<T>.ProjectAll(terms, rows, features.Length, starts, slotCount, output);
                return;
            }

            for (int lot = 0; lot < features.Length; lot++, output += Width)
            {
                ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)rows[lot].Slot, slotCount);
                Project(terms, attends, FeatureRow.Pointer(rows + lot), starts + rows[lot].Slot * size, output, planeStride);
            }
        }
    }

    public float* Plane(int plane, int lots) => projected.First + plane * lots * Width;

    /// <summary>Scores up to sixteen of the projected lots.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Forward(int lots, ReadOnlySpan<int> wanted, Span<float> scores)
    {
        Begin(lots, wanted);
        for (int done = 0; done < wanted.Length && policy.Attends; done += LotsInRow)
        {
            ReadOnlySpan<int> some = wanted[done..Math.Min(wanted.Length, done + LotsInRow)];
            Attend(lots, some);
            AddFindings(found.First, pairStride: Width, lotStride: Heads, first.First + done * Width, some.Length);
        }

        Finish(scores);
    }

    /// <summary>Like <see cref="Forward"/>, but with a given output of attention for each lot.</summary>
    public void ForwardWith(Rows findings, int lots, ReadOnlySpan<int> wanted, Span<float> scores)
    {
        Begin(lots, wanted);
        AddFindings(findings.First, pairStride: Heads, lotStride: Width, first.First, wanted.Length);
        Finish(scores);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Project(in Terms terms, bool attends, float* features, float* start, float* output, nint planeStride)
    {
        if (attends)
        {
            Layers<T>.ProjectFour(terms, features, start, output, planeStride);
        }
        else
        {
            Layers<T>.ProjectOne(terms, features, start, output);
        }
    }

    /// <summary>Starts the first layer's sums with the lots' own part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Begin(int lots, ReadOnlySpan<int> wanted)
    {
        float* own = projected.First, sums = first.First;
        for (int place = 0; place < wanted.Length; place++)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)wanted[place], (uint)lots);
            Vector512.Load(own + wanted[place] * Width).Store(sums + place * Width);
        }
    }

    private void Attend(int lots, ReadOnlySpan<int> wanted)
    {
        float* own = Plane(Queries, lots), keys = Plane(Keys, lots), values = Plane(Values, lots), q = queries.First;

        // Give unused lanes a query of zero, so that they never trigger the overflow path.
        for (int channel = 0; channel < HeadSize; channel++)
        {
            Vector512<float>.Zero.Store(q + channel * Width);
        }

        for (int place = 0; place < wanted.Length; place++)
        {
            Attention<T>.Scatter(own + wanted[place] * Width, q + place * Heads);
        }

        for (int lane = 0; lane < Heads * wanted.Length; lane += T.Count)
        {
            Attention<T>.Attend(q + lane, keys, values, lots, logits.First, found.First + lane);
        }
    }

    /// <summary>Adds the output of attention to the first layer's sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddFindings(float* findings, int pairStride, int lotStride, float* sums, int count)
    {
        for (int place = 0; place < count; place += Layers<T>.Abreast, sums += Layers<T>.Abreast * Width)
        {
            Layers<T>.Multiply(
                policy.FromHeads.First, AttentionSize, findings + place * lotStride, pairStride, lotStride, sums, Width, sums);
        }
    }

    /// <summary>From the first layer's sums to the scores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Finish(Span<float> scores)
    {
        float* lower = first.First, upper = second.First;
        Layers<T>.Activate(lower, scores.Length);
        for (int place = 0; place < scores.Length; place += Layers<T>.Abreast)
        {
            Layers<T>.Multiply(
                policy.Second.First, HiddenSize, lower + place * Width, 2, Width, policy.SecondBias.First, 0, upper + place * Width);
        }

        Layers<T>.Activate(upper, scores.Length);
        float* weights = policy.Output.First;
        for (int place = 0; place < scores.Length; place++)
        {
            scores[place] = Layers<T>.Output(weights, upper + place * Width);
        }
    }
}
