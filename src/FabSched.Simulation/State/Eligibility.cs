using System.Runtime.CompilerServices;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>What keeps a lot off a tool of its group.</summary>
internal enum Bar
{
    None,

    /// <summary>The lot must come back to another tool.</summary>
    Dedication,

    /// <summary>A live state lists the lot's tools, and this is not one of them.</summary>
    NotAllowed,
}

/// <summary>Answers the one question "may this lot run on this tool now?". Every constraint on tools belongs here.</summary>
internal sealed class Eligibility(FabTables tables, Slab<Tool> tools, Slab<GroupState> groups)
{
    private readonly int slotsPerLot = tables.Routes.DedicationSlots;

    /// <summary>By lot: the only tools that may run its present step.</summary>
    private readonly Dictionary<int, int[]> allowed = [];

    /// <summary>By lot and dedication slot: a tool, or none.</summary>
    private Slab<int> dedications;

    public bool MayRun(int lot, in Step step, int tool) => BarOf(lot, step, tool) == Bar.None;

    public Bar BarOf(int lot, in Step step, int tool) =>
        DedicatedTool(lot, step.DedicationSlot) is var own and not Tool.None && own != tool ? Bar.Dedication
        : groups.At(step.Group).ChoosyLots > 0 && AllowedTools(lot)?.Contains(tool) == false ? Bar.NotAllowed
        : Bar.None;

    /// <summary>Whether nothing but a dedication can keep a lot off a tool of this group. Most shortcuts count on that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool AreAlike(int group) => groups.At(group).ChoosyLots == 0;

    /// <summary>The tool in one of a lot's dedication slots, or none. A branch on a missing slot would be mispredicted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int DedicatedTool(int lot, int slot) => dedications.At((lot * slotsPerLot + slot) & ~(slot >> 31)) | slot >> 31;

    public Span<int> DedicationsOf(int lot) => dedications.AsSpan(lot * slotsPerLot, slotsPerLot);

    /// <summary>Null if a live state gave the lot no list.</summary>
    public int[]? AllowedTools(int lot) => allowed.GetValueOrDefault(lot);

    /// <summary>Sets one of a lot's dedications, or with no tool ends it.</summary>
    public void Dedicate(int lot, ref Lot state, int slot, int tool)
    {
        ref int current = ref dedications[lot * slotsPerLot + slot];
        state.Dedications += Count(current, -1) + Count(tool, +1);
        current = tool;
    }

    /// <summary>Keeps a lot to some tools of a group, until <see cref="Lift"/>.</summary>
    public void Restrict(int lot, int group, int[] allowedTools)
    {
        allowed.Add(lot, allowedTools);
        groups[group].ChoosyLots++;
    }

    public void Lift(int lot, int group) => groups[group].ChoosyLots -= allowed.Remove(lot) ? 1 : 0;

    public void Clear() => allowed.Clear();

    public void Reserve(int lots) => dedications = dedications.Grown(lots * slotsPerLot + 1);

    private int Count(int tool, int change)
    {
        if (tool == Tool.None)
        {
            return 0;
        }

        tools[tool].DedicatedLots += change;
        groups[tools[tool].Group].DedicatedLots += change;
        return change;
    }
}
