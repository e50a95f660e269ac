using System.Runtime.CompilerServices;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>
/// The groups whose queue, outages or inbound work have changed since a scorer last looked. Queues report here only if there is a scorer.
/// </summary>
internal sealed class ChangedGroups(int groups)
{
    private readonly Slab<bool> isListed = new(groups);
    private readonly Slab<int> listed = new(groups + 1);
    private int count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int group)
    {
        listed.At(count) = group;
        count += 1 - Branchless.Count(isListed.At(group));
        isListed.At(group) = true;
    }

    public void AddAll()
    {
        for (int group = 0; group < groups; group++)
        {
            Add(group);
        }
    }

    /// <summary>Removes one changed group and returns it. False if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryTake(out int group)
    {
        if (count == 0)
        {
            group = 0;
            return false;
        }

        isListed.At(group = listed.At(--count)) = false;
        return true;
    }
}
