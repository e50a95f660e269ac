using System.Numerics;
using System.Runtime.CompilerServices;

namespace FabSched.Simulation.State;

/// <summary>
/// The groups whose queue, outages or inbound work have changed since they were last taken, one bit each. Only a scorer reads it, so
/// without one the queues note nothing.
/// </summary>
internal readonly struct ChangedGroups(int groups)
{
    private readonly ulong[] words = new ulong[(groups + 63) / 64];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int group) => words.At(group >> 6) |= 1ul << group;

    public void AddAll()
    {
        for (int group = 0; group < groups; group++)
        {
            Add(group);
        }
    }

    /// <summary>Forgets each group as it gives it.</summary>
    public Enumerator GetEnumerator() => new(words);

    internal struct Enumerator(ulong[] words)
    {
        private int word = -1;
        private ulong left;

        public readonly int Current => word << 6 | BitOperations.TrailingZeroCount(left);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            for (left &= left - 1; left == 0 && ++word < words.Length;)
            {
                (left, words[word]) = (words[word], 0);
            }

            return left != 0;
        }
    }
}
