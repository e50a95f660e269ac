namespace FabSched.Simulation.Fabs;

/// <summary>What ties a fab that a what-if has changed to the luck of the unchanged one.</summary>
/// <param name="ToolsBefore">By group. Those tools keep their turns in the first round of maintenance.</param>
/// <param name="CalendarKeys">The key of each calendar's draws on each tool, in place of its index.</param>
/// <param name="OrderKeys">The same for each order, by first release; null where the orders are unchanged.</param>
internal sealed record Pairing(int[] ToolsBefore, int[] CalendarKeys, int[]? OrderKeys);
