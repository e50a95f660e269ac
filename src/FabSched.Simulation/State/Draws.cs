using System.Runtime.CompilerServices;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Numerics;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>What a lot's draw at a step is for. Stored results depend on these values.</summary>
internal enum LotDraw
{
    Sampling = 0,
    Rework = 1,
    Setup = 2,
    Process = 3,
    Move = 4,
    Scrap = 5,
    WaferLoss = 6,
    Hold = 7,
}

/// <summary>
/// The simulation's random numbers. Each is a hash of the seed and of its purpose, and not the next in a sequence. So the order of events
/// cannot change them, and all dispatchers on one seed meet the same releases, outages, sampling and rework.
/// </summary>
internal readonly struct Draws(long seed, FabTables tables, bool takesMeans = false)
{
    private const ulong Stride = 0x9E3779B97F4A7C15;

    /// <summary>A draw has 53 bits.</summary>
    private const double Unit = 1.0 / (1L << 53);

    private readonly ulong root = SplitMix.Mix((ulong)seed + Stride);
    private readonly double spreadUnit = takesMeans ? 0 : tables.Model.HalvesUniformSpread ? Unit : 2 * Unit;
    private readonly bool drawsBySerialNumber = tables.Model.KeepsPublishedFigures;
    private readonly LotSeries[] series = tables.SeriesOfOrder;
    private readonly int[]? calendarKeys = tables.Fab.Definition.Pairing?.CalendarKeys;
    private readonly int[]? orderKeys = tables.Fab.Definition.Pairing?.OrderKeys;

    private enum Subject
    {
        Lot = 1,
        Order = 2,
        OutageLength = 3,
        OutageGap = 4,
        OrderedLot = 5,
    }

    /// <summary>Whether every time is its mean, as in a schedule. Sampling and rework are drawn all the same.</summary>
    public bool TakesMeans => takesMeans;

    /// <summary>A lot's draw for one purpose at one step, uniform on [0, 1). It changes each time that the lot is reworked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Of(in Lot lot, int step, LotDraw purpose) => BitsOf(lot, step, purpose) * Unit;

    /// <summary>The same as a whole number, from which <see cref="Sample"/> makes a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long BitsOf(in Lot lot, int step, LotDraw purpose) =>
        Bits(lot.Stream, (long)lot.Reworks << 32 | (long)step << 3 | (long)purpose);

    /// <summary>Derives a second, independent draw from a first one.</summary>
    public static long BitsAfter(long bits) => Bits((ulong)bits, 1);

    public static double Uniform(long bits) => bits * Unit;

    public ulong LotStream(in Lot lot) => lot.Order == 0 || drawsBySerialNumber
        ? Stream(Subject.Lot, lot.Id)
        : LotStream(series[lot.Order - 1], lot.Number);

    public double ReleaseInterval(in Duration interval, int order, int occurrence) =>
        Sample(interval, Bits(Stream(Subject.Order, orderKeys?[order] ?? order), occurrence));

    public double OutageLength(in Duration length, int calendar, int occurrence) =>
        Sample(length, Bits(Stream(Subject.OutageLength, calendarKeys?[calendar] ?? calendar), occurrence));

    public double OutageGap(in Duration gap, int calendar, int occurrence) =>
        Sample(gap, Bits(Stream(Subject.OutageGap, calendarKeys?[calendar] ?? calendar), occurrence));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Sample(in Duration time, long bits) => time.Distribution == Distribution.Uniform
        ? time.MeanSeconds + (bits - (1L << 52)) * (time.SpreadSeconds * spreadUnit)
        : takesMeans ? time.MeanSeconds : time.At(bits * Unit);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Bits(ulong stream, long index) => (long)(SplitMix.Mix(stream + (ulong)index * Stride) >> 11);

    private ulong LotStream(LotSeries own, int number) =>
        SplitMix.Mix(Stream(Subject.OrderedLot, own.Key) + (ulong)(own.FirstLot + number) * Stride);

    private ulong Stream(Subject subject, int index) => SplitMix.Mix(root + ((ulong)subject << 32 | (uint)index) * Stride);
}
