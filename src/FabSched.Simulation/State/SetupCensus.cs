using FabSched.Simulation.Tables;

namespace FabSched.Simulation.State;

/// <summary>
/// Each group's tools, counted by their setup. A tool is taken off the count before its setup or its outage changes, and put back after.
/// </summary>
internal sealed class SetupCensus(FabTables tables, Slab<Tool> tools)
{
    /// <summary>By <see cref="Step.SetupKey"/>.</summary>
    private readonly int[] working = new int[tables.Groups.Sum(group => group.Setups.Names.Length)];

    /// <summary>By group: every tool that is being set up for a minimum run, and some that were.</summary>
    private readonly Chains claimants = new(tables.Groups.Length, tools.Length);
    private readonly bool[] isClaimant = new bool[tools.Length];

    /// <summary>By setup, for one group at one time. A decision asks about many of its lots.</summary>
    private readonly int[] claims = new int[tables.Groups.Max(group => group.Setups.Names.Length)];
    private (int Group, double Time)? claimed;

    /// <summary>The tools with a setup that are not out.</summary>
    public int Working(in Group group, int setup) => working[group.FirstSetupKey + setup];

    /// <summary>The lots that the minimum runs need, of the tools on which a setup is being made.</summary>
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
