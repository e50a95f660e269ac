using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>
/// Prefix sums of the lots along each route, so that counting the lots in any stretch takes one subtraction. There is a mark before each
/// step and after the last. It holds the number of lots at earlier steps of the route. A move changes only the marks that the lot passes.
/// </summary>
internal sealed class RouteTally(FabTables tables)
{
    /// <summary>How many steps <see cref="StepsBackTo"/> looks back. Each route is padded in front with this many empty steps.</summary>
    public const int Reach = 24;

    /// <summary>The empty steps that pad the end of each route, so that looking ahead needs no bounds check.</summary>
    public const int Overhang = 8;

    private readonly Slab<Step> steps = tables.Routes.Steps;
    private readonly Slab<int> totals = new(MarkOf(tables.Routes.Steps.Length, tables.Routes.FirstStep.Length));

    /// <summary>The mark before a step. Those of one route are consecutive.</summary>
    public static int MarkOf(int step, int product) => step + (Reach + 1 + Overhang) * product + Reach;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Between(int mark, int laterMark) => totals.At(laterMark) - totals.At(mark);

    /// <summary>How many steps back from a mark it takes to find this many lots. Above <see cref="Reach"/> if they are not found.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int StepsBackTo(int mark, int lots)
    {
        Vector256<int> most = Vector256.Create(totals.At(mark) - lots);
        uint enough = Enough(mark - 8, most) << 24 | Enough(mark - 16, most) << 16 | Enough(mark - Reach, most) << 8;
        return BitOperations.LeadingZeroCount(enough) + 1;
    }

    public void Recount(ReadOnlySpan<int> lotsAtStep)
    {
        for (int step = 0; step < steps.Length; step++)
        {
            int mark = MarkOf(step, steps[step].Product);
            totals.AsSpan(mark + 1, 1 + Overhang).Fill(totals[mark] + lotsAtStep[step]);
        }
    }

    public void Count(int step, int lots)
    {
        int product = steps[step].Product, left = tables.Fab.Definition.Products[product].Steps.Count - tables.Routes.Position(step);
        Add(MarkOf(step, product), MarkOf(step + left, product) + Overhang, lots);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Move(int from, int to)
    {
        int product = steps.At(to).Product;
        if ((uint)(to - from) <= Vector256<int>.Count)
        {
            // One vector lowers all the marks passed, since a true comparison gives -1. A loop would mispredict whenever a step is skipped.
            ref int first = ref totals.At(MarkOf(from, product) + 1);
            Vector256<int> passed = Vector256.GreaterThan(Vector256.Create(to - from), Vector256<int>.Indices);
            (Vector256.LoadUnsafe(ref first) + passed).StoreUnsafe(ref first);
            return;
        }

        Add(MarkOf(from, product), MarkOf(to, product), -1);
        Add(MarkOf(to, product), MarkOf(from, product), +1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Enough(int first, Vector256<int> most) =>
        Vector256.LessThanOrEqual(Vector256.LoadUnsafe(ref totals.At(first)), most).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int after, int last, int lots)
    {
        while (after < last)
        {
            totals.At(++after) += lots;
        }
    }
}
