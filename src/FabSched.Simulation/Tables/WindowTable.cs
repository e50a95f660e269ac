namespace FabSched.Simulation.Tables;

/// <summary>One of <see cref="FabTables.Calendars"/> that has a window, with all that is needed to tell whether that is open.</summary>
internal readonly record struct MaintenanceWindow(int Calendar, bool CountsWafers, double Leeway);

/// <summary>Each tool's maintenance windows, side by side, since they are looked at whenever it frees.</summary>
internal sealed class WindowTable
{
    private readonly MaintenanceWindow[] windows;

    /// <summary>By tool, and one more for the end.</summary>
    private readonly int[] starts;

    public WindowTable(ToolCalendar[] calendars, int tools)
    {
        (int Index, ToolCalendar Item)[] timed = [.. calendars.Index().Where(own => own.Item.Leeway > 0).OrderBy(own => own.Item.Tool)];
        windows = [.. timed.Select(own => new MaintenanceWindow(own.Index, own.Item.CountsWafers, own.Item.Leeway))];
        starts = new int[tools + 1];
        Array.ForEach(timed, own => starts[own.Item.Tool + 1]++);
        for (int tool = 0; tool < tools; tool++)
        {
            starts[tool + 1] += starts[tool];
        }
    }

    public int Count => windows.Length;

    public ReadOnlySpan<MaintenanceWindow> this[int tool] => windows.AsSpan(starts[tool]..starts[tool + 1]);
}
