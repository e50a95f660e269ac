using System.Runtime.CompilerServices;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>The reason why a lot may not run on a tool. If several apply, the first in this list is given.</summary>
internal enum Bar
{
    None,

    /// <summary>The lot must come back to another tool.</summary>
    Dedication,

    /// <summary>A live state lists the lot's tools, and this is not one of them.</summary>
    NotAllowed,

    /// <summary>The tool is not qualified for the step's recipe, or for that of a later step which this one dedicates.</summary>
    Qualification,
    Closed,

    /// <summary>Every copy of the step's reticle is on another tool, or away.</summary>
    Reticle,
}

/// <summary>Answers the one question "may this lot run on this tool now?". Every constraint on tools belongs here.</summary>
internal sealed class Eligibility(Floor floor)
{
    private readonly Slab<Tool> tools = floor.Tools;
    private readonly Slab<GroupState> groups = floor.Groups;
    private readonly RecipeTable recipes = floor.Tables.Recipes;
    private readonly int slotsPerLot = floor.Tables.Routes.DedicationSlots;
    private readonly StepNeeds[] needs = floor.Tables.Recipes.Needs;

    /// <summary>Today's qualifications, in the layout of <see cref="RecipeTable.Cells"/>.</summary>
    private readonly bool[] isQualified = new bool[floor.Tables.Recipes.Cells.Length];

    /// <summary>By lot: the only tools that may run its present step.</summary>
    private readonly Dictionary<int, int[]> allowed = [];

    /// <summary>By lot and dedication slot: a tool, or none.</summary>
    private Slab<int> dedications;

    /// <summary>The tools whose qualifications a live state has replaced, by number.</summary>
    public ToolRecipes[] Today { get; private set; } = [];

    public bool MayRun(int lot, in Step step, int tool) => BarOf(lot, step, tool) == Bar.None;

    public Bar BarOf(int lot, in Step step, int tool) =>
        DedicatedTool(lot, step.DedicationSlot) is var own and not Tool.None && own != tool ? Bar.Dedication
        : groups.At(step.Group).ChoosyLots > 0 && AllowedTools(lot)?.Contains(tool) == false ? Bar.NotAllowed
        : groups.At(step.Group).HasBars ? BarOf(step.Index, tool)
        : Bar.None;

    /// <summary>Checks only the constraints that apply to every lot at a step: qualification, closed hours and reticle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bar BarOf(int step, int tool) =>
        !IsQualified(step, tool) ? Bar.Qualification
        : tools.At(tool).IsClosed ? Bar.Closed
        : needs.At(step).Reticle is var reticle and not Step.None && !floor.Reticles.CanHave(reticle, tool, floor.Now) ? Bar.Reticle
        : Bar.None;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsQualified(int step, int tool) => isQualified.At(needs.At(step).Offset + tool);

    /// <summary>
    /// Why a lot cannot use the idle tool that comes closest to taking it. Null if no tool is idle. A closed tool is ignored if it could
    /// not take the lot even when open.
    /// </summary>
    public Bar? NearestBar(int lot, in Step step)
    {
        Bar? nearest = null;
        foreach (int tool in floor.IdleTools[step.Group])
        {
            Bar bar = BarOf(lot, step, tool);
            if (bar == Bar.None)
            {
                return bar;
            }

            nearest = bar <= nearest || (bar < Bar.Closed && tools.At(tool).IsClosed) ? nearest : bar;
        }

        return nearest;
    }

    /// <summary>Whether only a dedication can keep a lot off a tool of this group. Most shortcuts require that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool AreAlike(int group) => groups.At(group) is { ChoosyLots: 0, HasBars: false };

    /// <summary>
    /// The tool in one of a lot's dedication slots. A slot of -1 gives -1, by masks, because a branch would be mispredicted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int DedicatedTool(int lot, int slot) => dedications.At((lot * slotsPerLot + slot) & ~(slot >> 31)) | slot >> 31;

    public Span<int> DedicationsOf(int lot) => dedications.AsSpan(lot * slotsPerLot, slotsPerLot);

    /// <summary>The only tools that a live state allows for the lot. Null if it gave no list.</summary>
    public int[]? AllowedTools(int lot) => allowed.GetValueOrDefault(lot);

    /// <summary>Sets one of a lot's dedications, or with no tool ends it.</summary>
    public void Dedicate(int lot, ref Lot state, int slot, int tool)
    {
        ref int current = ref dedications[lot * slotsPerLot + slot];
        state.Dedications += (short)(Count(current, -1) + Count(tool, +1));
        current = tool;
    }

    /// <summary>Limits a lot to some tools of a group, until <see cref="Lift"/> is called.</summary>
    public void Restrict(int lot, int group, int[] allowedTools)
    {
        allowed.Add(lot, allowedTools);
        groups[group].ChoosyLots++;
    }

    public void Lift(int lot, int group) => groups[group].ChoosyLots -= allowed.Remove(lot) ? 1 : 0;

    /// <summary>Resets the qualifications for a new rollout. Call it after the groups' states are cleared.</summary>
    public void Clear(ToolRecipes[] today)
    {
        allowed.Clear();
        Today = today;
        if (today is [])
        {
            recipes.Cells.CopyTo(isQualified, 0);
        }
        else
        {
            recipes.Qualify(isQualified, today);
        }

        for (int index = 0; index < recipes.Rows.Count; index++)
        {
            RecipeRow row = recipes.Rows[index];
            ref Group group = ref floor.Tables.Groups[row.Group];
            groups[row.Group].HasBars |= group.UsesReticles
                || isQualified.AsSpan(row.Offset + group.FirstTool, group.Tools).Contains(false);
        }

        foreach (Timetable timetable in floor.Tables.Hours.Timetables)
        {
            groups[timetable.Group].HasBars = true;
        }
    }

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
