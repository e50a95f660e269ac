namespace FabSched.Simulation.Tables;

/// <summary>
/// A calendar of <see cref="FabTables.Calendars"/> that has a maintenance window, with the data to tell whether it is open.
/// </summary>
internal readonly record struct MaintenanceWindow(int Calendar, bool CountsWafers, double Leeway);

/// <summary>Each tool's maintenance windows. They are stored together, because they are read whenever the tool frees.</summary>
internal sealed class WindowTable
{
    private readonly MaintenanceWindow[] windows;

    /// <summary>By tool: the index of its first window. One extra entry marks the end.</summary>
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
