using System.Runtime.CompilerServices;
using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Tests.State;

public sealed class SlabTests
{
    [Fact]
    public void It_begins_on_a_cache_line_and_keeps_its_items_as_it_grows()
    {
        Slab<Candidate> slab = default;
        for (int length = 1; length < 20; length++)
        {
            slab = slab.Grown(length);
            slab[length - 1].Lot = length;
            GC.Collect(0);

            Assert.Equal(0, Unsafe.ByteOffset(ref Unsafe.NullRef<Candidate>(), ref slab.At(0)) % 64);
            Assert.Equal(Enumerable.Range(1, length), slab.Select(item => item.Lot));
            Assert.Equal(length, slab.At(length - 1).Lot);
        }
    }

    [Theory]
    [InlineData(3, 3)]
    [InlineData(3, -1)]
    [InlineData(0, 0)]
    public void Its_indexer_refuses_what_is_outside(int length, int index) =>
        Assert.Throws<ArgumentOutOfRangeException>(() => new Slab<int>(length)[index]);

    /// <summary>A field more would cost every rollout a few percent, and no other test would notice.</summary>
    [Fact]
    public void The_engine_s_records_fill_whole_cache_lines() =>
        Assert.Equal((128, 192, 64), (Unsafe.SizeOf<Lot>(), Unsafe.SizeOf<Step>(), Unsafe.SizeOf<GroupState>()));
}
