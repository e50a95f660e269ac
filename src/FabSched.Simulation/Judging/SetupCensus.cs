using FabSched.Simulation.State;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Judging;

/// <summary>One group's tools, counted by their setup.</summary>
internal sealed class SetupCensus(Floor floor)
{
    private readonly (int Working, int Claims)[] counts = new (int, int)[floor.Tables.Groups.Max(group => group.Setups.Names.Length)];

    /// <summary>The tools with a setup that are not out.</summary>
    public int Working(int setup) => counts[setup].Working;

    /// <summary>The lots that the minimum runs need, of the tools on which a setup is being made.</summary>
    public int Claims(int setup) => counts[setup].Claims;

    public void Take(in Group group)
    {
        counts.AsSpan(0, group.Setups.Names.Length).Clear();
        double now = floor.Now;
        foreach (ref readonly Tool tool in floor.Tools.AsSpan(group.FirstTool, group.Tools))
        {
            ref (int Working, int Claims) count = ref counts.At(tool.Setup);
            count.Working += Branchless.Count(!tool.IsOut);
            count.Claims += Branchless.Count(tool.SetupUntil > now) * tool.RunLeft;
        }
    }
}
