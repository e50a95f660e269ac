namespace FabSched.Simulation.Fabs;

/// <summary>Lets a fab that a what-if has changed draw the same random numbers as the unchanged fab.</summary>
/// <param name="ToolsBefore">By group: the number of tools before the change. Those tools keep their first maintenance times.</param>
/// <param name="CalendarKeys">The key of each calendar's draws on each tool, in place of its index.</param>
/// <param name="OrderKeys">The same for each order, by first release; null where the orders are unchanged.</param>
internal sealed record Pairing(int[] ToolsBefore, int[] CalendarKeys, int[]? OrderKeys);
