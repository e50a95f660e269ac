using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files.Sheets;

/// <summary>What an export says that a lot is doing.</summary>
internal enum LotCode
{
    Waiting,
    Processing,
    Moving,
    Hold,

    /// <summary>Shipped or scrapped.</summary>
    Gone,
}

/// <summary>The states of SEMI E10.</summary>
internal enum E10State
{
    Productive,
    Standby,
    Engineering,
    Scheduled,
    Unscheduled,
    NonScheduled,
}

/// <summary>What an export says that a tool is doing now.</summary>
internal enum ToolCode
{
    Idle,
    Busy,
    Down,

    /// <summary>Not down. The lots show whether it is busy.</summary>
    Up,
}

/// <summary>A transaction in a lot's history.</summary>
internal enum LotEvent
{
    TrackIn,
    TrackOut,
    Hold,
    Release,
    Scrap,
    Ship,
}

/// <summary>A priority that an export gives as a word. Its number depends on the fab.</summary>
internal enum PriorityClass
{
    Normal,
    Hot,
    SuperHot,
}

/// <summary>The codes that an MES usually writes.</summary>
internal static class MesCodes
{
    private const string Productive = "productive prd prod production busy run running processing in_process active setup";
    private const string Standby = "standby sby stby idle available avail ready free wait waiting";
    private const string Engineering = "engineering eng engr";
    private const string Scheduled = "scheduled scheduled_down scheduled_downtime sched_down sdt pm maint maintenance qual";
    private const string Unscheduled = "unscheduled unscheduled_down unscheduled_downtime unsched_down udt down dwn repair breakdown "
        + "fail failure fault alarm";

    private const string NonScheduled = "non_scheduled nst nsc off offline shutdown";

    public static Codes<LotCode> LotStates { get; } = new(
        (LotCode.Waiting, "wait waiting_for_tool queue queued in_queue ready idle"),
        (LotCode.Processing, "run running proc process in_process in_proc in_progress tracked_in track_in"),
        (LotCode.Moving, "move transit in_transit transport transfer xfer"),
        (LotCode.Hold, "held on_hold hld holding"),
        (LotCode.Gone, "ship shipped scrap scrapped terminated"));

    public static Codes<E10State> ToolStates { get; } = new(
        (E10State.Productive, Productive),
        (E10State.Standby, $"{Standby} up"),
        (E10State.Engineering, Engineering),
        (E10State.Scheduled, Scheduled),
        (E10State.Unscheduled, Unscheduled),
        (E10State.NonScheduled, NonScheduled));

    public static Codes<ToolCode> ToolsNow { get; } = new(
        (ToolCode.Idle, Standby),
        (ToolCode.Busy, Productive),
        (ToolCode.Down, $"{Engineering} {Scheduled} {Unscheduled} {NonScheduled}"),
        (ToolCode.Up, "online"));

    public static Codes<LotEvent> Events { get; } = new(
        (LotEvent.TrackIn, "ti trk_in move_in mvin job_in process_start oper_start start"),
        (LotEvent.TrackOut, "trk_out move_out mvou mvout job_out process_end oper_complete end complete"),
        (LotEvent.Hold, "hold_lot lot_hold on_hold hld"),
        (LotEvent.Release, "release_hold hold_release unhold rls"),
        (LotEvent.Scrap, "scrap_lot lot_scrap scrapped terminate"),
        (LotEvent.Ship, "ship_lot lot_ship shipped"));

    public static Codes<PriorityClass> Priorities { get; } = new(
        (PriorityClass.Normal, "regular standard std"),
        (PriorityClass.Hot, "hot_lot rush urgent high"),
        (PriorityClass.SuperHot, "super_hot_lot rocket bullet"));

    public static Codes<bool> Holds { get; } = new((true, "yes y 1 x hold on_hold held"), (false, "no n 0 not_on_hold none"));

    /// <summary>Whether a word is one of those that the docs give for a state or an event.</summary>
    public static bool IsOurs(string word) => LotStates.IsOurs(word) || ToolStates.IsOurs(word) || ToolsNow.IsOurs(word)
        || Events.IsOurs(word) || Priorities.IsOurs(word);

    /// <summary>The meaning of a cell, by the map or as a usual code. One that has none is an error that shows the line to add.</summary>
    public static T? Code<T>(this Row row, string column, Codes<T> codes)
        where T : struct
    {
        string text = row[column];
        T? meaning = text == "" ? null : codes.Find(text, column, row.Table.Map);
        if (meaning is null && text != "")
        {
            row.Error(column, codes.Unknown(text, column, row.Table.Map));
        }

        return meaning;
    }

    /// <summary>A priority as a number, by the map if that has one, or else as a word such as Hot.</summary>
    public static (int? Number, PriorityClass? Class) Priority(this Row row, string column)
    {
        string text = row[column];
        string number = Array.Find(row.Table.Map.Codes(column, text), ours => int.TryParse(ours, out _)) ?? text;
        if (int.TryParse(number, out int plain))
        {
            return (plain, null);
        }

        PriorityClass? word = Priorities.Find(text, column, row.Table.Map);
        if (word is null && text.Any(char.IsLetter) && NumberText.Parse(text) == default)
        {
            row.Error(column, $"{Spelling.Quote(text)} is not a number; {NameMap.Advice(text, "20")}");
        }

        return (word is null ? row.Integer(column, int.MinValue, int.MaxValue) : null, word);
    }
}
