using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>
/// Counts each group's tools by their setup. Call <see cref="TakeOff"/> before a tool's setup or outage changes, and <see cref="PutBack"/>
/// after.
/// </summary>
internal sealed class SetupCensus(FabTables tables, Slab<Tool> tools)
{
    /// <summary>The tools that are not down, by <see cref="Step.SetupKey"/>.</summary>
    private readonly int[] working = new int[tables.Groups.Sum(group => group.Setups.Names.Length)];

    /// <summary>
    /// By group: the tools that are being set up for a minimum run. Those that have finished are removed at the next count.
    /// </summary>
    private readonly Chains claimants = new(tables.Groups.Length, tools.Length);
    private readonly bool[] isClaimant = new bool[tools.Length];

    /// <summary>A cache of <see cref="Claims"/> by setup, for one group at one instant. A decision asks about many lots.</summary>
    private readonly int[] claims = new int[tables.Groups.Max(group => group.Setups.Names.Length)];
    private (int Group, double Time)? claimed;

    /// <summary>The tools with a setup that are not out.</summary>
    public int Working(in Group group, int setup) => working[group.FirstSetupKey + setup];

    /// <summary>How many lots are needed for the minimum runs of the tools that are changing to this setup now.</summary>
    public int Claims(int group, int setup, double now)
    {
        if (claimed != (group, now))
        {
            CountClaims(group, now);
        }

        return claims[setup];
    }

    public void Recount(double now)
    {
        Array.Clear(working);
        Array.Clear(isClaimant);
        claimants.Clear();
        for (int tool = 0; tool < tools.Length; tool++)
        {
            PutBack(tool, now);
        }
    }

    public void TakeOff(int tool) => Count(tools.At(tool), -1);

    public void PutBack(int tool, double now)
    {
        ref Tool state = ref tools.At(tool);
        Count(state, +1);
        claimed = null;
        if (state.SetupUntil > now && state.RunLeft > 0 && !isClaimant[tool])
        {
            claimants.Add(state.Group, tool, now, mayOvertake: false);
            isClaimant[tool] = true;
        }
    }

    private void CountClaims(int group, double now)
    {
        claimed = (group, now);
        claims.AsSpan(0, tables.Groups[group].Setups.Names.Length).Clear();
        foreach (int tool in claimants[group])
        {
            ref Tool state = ref tools.At(tool);
            if (state.SetupUntil > now)
            {
                claims[state.Setup] += state.RunLeft;
            }
            else
            {
                claimants.Remove(tool);
                isClaimant[tool] = false;
            }
        }
    }

    private void Count(in Tool tool, int change) =>
        working[tables.Groups[tool.Group].FirstSetupKey + tool.Setup] += tool.InOutage ? 0 : change;
}
