using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FabSched.Learning.Kernel;

/// <summary>
/// A vector of floats. Each operation is exactly rounded and never mixes lanes, so results do not depend on the vector width.
/// </summary>
internal unsafe interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract implicit operator T(float value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T Load(float* source);

    /// <summary>Two floats, repeated across the lanes.</summary>
    static abstract T LoadPair(float* source);

    /// <summary>a · b + c, rounded once.</summary>
    static abstract T Fma(T a, T b, T c);

    static abstract T Min(T a, T b);

    static abstract T Max(T a, T b);

    /// <summary>Adds the lowest bits of <paramref name="power"/>, as an integer, to the exponent of <paramref name="value"/>.</summary>
    static abstract T Scale(T value, T power);

    /// <summary>x minus its nearest whole number. <paramref name="rounded"/> is x + <see cref="Layers{T}.Rounder"/>.</summary>
    static abstract T Fraction(T x, T rounded);

    static abstract bool AllEqual(T a, T b);

    /// <summary>Zero where a equals b, and <paramref name="otherwise"/> elsewhere.</summary>
    static abstract T ZeroIfEqual(T a, T b, T otherwise);

    /// <summary>Adds a · b, rounded once. In place, it needs no copy of a register.</summary>
    void AddProduct(T a, T b);

    /// <summary>Adds lanes · <paramref name="factor"/>, rounded once. In place and from memory, it compiles to one instruction.</summary>
    void AddProduct(T lanes, float* factor);

    void Store(float* target);
}

/// <summary>Sixteen lanes, for AVX-512, which <see cref="Vector{T}"/> does not use by default.</summary>
internal unsafe struct WideLanes(Vector512<float> lanes) : ILanes<WideLanes>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private Vector512<float> v = lanes;

    public static int Count => Vector512<float>.Count;

    [MethodImpl(Inline)] public static implicit operator WideLanes(float value) => new(Vector512.Create(value));
    [MethodImpl(Inline)] public static WideLanes operator +(WideLanes a, WideLanes b) => new(a.v + b.v);
    [MethodImpl(Inline)] public static WideLanes operator -(WideLanes a, WideLanes b) => new(a.v - b.v);
    [MethodImpl(Inline)] public static WideLanes operator *(WideLanes a, WideLanes b) => new(a.v * b.v);
    [MethodImpl(Inline)] public static WideLanes operator /(WideLanes a, WideLanes b) => new(a.v / b.v);
    [MethodImpl(Inline)] public static WideLanes Load(float* source) => new(Vector512.Load(source));
    [MethodImpl(Inline)] public static WideLanes LoadPair(float* source) => new(Vector512.Create(*(double*)source).AsSingle());

    [MethodImpl(Inline)]
    public static WideLanes Fma(WideLanes a, WideLanes b, WideLanes c) => new(Vector512.FusedMultiplyAdd(a.v, b.v, c.v));

    [MethodImpl(Inline)] public static WideLanes Min(WideLanes a, WideLanes b) => new(Vector512.MinNative(a.v, b.v));
    [MethodImpl(Inline)] public static WideLanes Max(WideLanes a, WideLanes b) => new(Vector512.MaxNative(a.v, b.v));
    [MethodImpl(Inline)] public static WideLanes Fraction(WideLanes x, WideLanes rounded) => new(Avx512DQ.Reduce(x.v, 0));
    [MethodImpl(Inline)] public static bool AllEqual(WideLanes a, WideLanes b) => a.v == b.v;
    [MethodImpl(Inline)] public readonly void Store(float* target) => v.Store(target);

    [MethodImpl(Inline)]
    public void AddProduct(WideLanes a, WideLanes b) => v = Avx512F.FusedMultiplyAdd(a.v, b.v, v);

    [MethodImpl(Inline)]
    public void AddProduct(WideLanes lanes, float* factor) => v = Avx512F.FusedMultiplyAdd(lanes.v, Vector512.Create(*factor), v);

    [MethodImpl(Inline)]
    public static WideLanes Scale(WideLanes value, WideLanes power) => new((value.v.AsInt32() + (power.v.AsInt32() << 23)).AsSingle());

    [MethodImpl(Inline)]
    public static WideLanes ZeroIfEqual(WideLanes a, WideLanes b, WideLanes otherwise) =>
        new(Vector512.AndNot(otherwise.v, Vector512.Equals(a.v, b.v)));
}

/// <summary>As many lanes as the machine prefers: eight with AVX2, four on Arm or with no vector instructions at all.</summary>
internal unsafe struct NativeLanes(Vector<float> lanes) : ILanes<NativeLanes>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private Vector<float> v = lanes;

    public static int Count => Vector<float>.Count;

    [MethodImpl(Inline)] public static implicit operator NativeLanes(float value) => new(new(value));
    [MethodImpl(Inline)] public static NativeLanes operator +(NativeLanes a, NativeLanes b) => new(a.v + b.v);
    [MethodImpl(Inline)] public static NativeLanes operator -(NativeLanes a, NativeLanes b) => new(a.v - b.v);
    [MethodImpl(Inline)] public static NativeLanes operator *(NativeLanes a, NativeLanes b) => new(a.v * b.v);
    [MethodImpl(Inline)] public static NativeLanes operator /(NativeLanes a, NativeLanes b) => new(a.v / b.v);
    [MethodImpl(Inline)] public static NativeLanes Load(float* source) => new(Vector.Load(source));

    [MethodImpl(Inline)]
    public static NativeLanes LoadPair(float* source) => new(Vector.AsVectorSingle(new Vector<double>(*(double*)source)));

    [MethodImpl(Inline)]
    public static NativeLanes Fma(NativeLanes a, NativeLanes b, NativeLanes c) => new(Vector.FusedMultiplyAdd(a.v, b.v, c.v));

    [MethodImpl(Inline)] public static NativeLanes Min(NativeLanes a, NativeLanes b) => new(Vector.MinNative(a.v, b.v));
    [MethodImpl(Inline)] public static NativeLanes Max(NativeLanes a, NativeLanes b) => new(Vector.MaxNative(a.v, b.v));

    [MethodImpl(Inline)]
    public static NativeLanes Fraction(NativeLanes x, NativeLanes rounded) => x - (rounded - Layers<NativeLanes>.Rounder);

    [MethodImpl(Inline)] public static bool AllEqual(NativeLanes a, NativeLanes b) => a.v == b.v;
    [MethodImpl(Inline)] public readonly void Store(float* target) => v.Store(target);

    [MethodImpl(Inline)]
    public void AddProduct(NativeLanes a, NativeLanes b) => v = Vector.FusedMultiplyAdd(a.v, b.v, v);

    [MethodImpl(Inline)]
    public void AddProduct(NativeLanes lanes, float* factor) => v = Vector.FusedMultiplyAdd(lanes.v, new(*factor), v);

    [MethodImpl(Inline)]
    public static NativeLanes Scale(NativeLanes value, NativeLanes power) =>
        new(Vector.AsVectorSingle(Vector.AsVectorInt32(value.v) + (Vector.AsVectorInt32(power.v) << 23)));

    [MethodImpl(Inline)]
    public static NativeLanes ZeroIfEqual(NativeLanes a, NativeLanes b, NativeLanes otherwise) =>
        new(Vector.AndNot(otherwise.v, Vector.Equals<float>(a.v, b.v)));
}
