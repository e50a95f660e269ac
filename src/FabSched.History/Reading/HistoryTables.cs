using FabSched.Simulation.Files.Sheets;

namespace FabSched.History.Reading;

/// <summary>The four tables of a history.</summary>
internal static class HistoryTables
{
    private static readonly string[] StayWords = ["lot", "product", "step", "tool", "toolGroup", "area", "recipe", "reticle"];
    private static readonly string[] StayNumbers = ["wafers", "wafersOut", "priority"];

    private static readonly (string, string[])[] StayNames =
    [
        ("lot", MesNames.Lot), ("product", MesNames.Product), ("step", MesNames.Step), ("tool", MesNames.Tool),
        ("toolGroup", MesNames.ToolGroup), ("area", MesNames.Area), ("recipe", MesNames.Recipe), ("reticle", MesNames.Reticle),
        ("wafers", MesNames.Wafers), ("wafersOut", MesNames.WafersOut), ("priority", MesNames.Priority), ("due", MesNames.Due),
    ];

    public static readonly TableSchema Moves = new("moves", "")
    {
        Required = ["lot", "product", "step", "tool", "start", "end"],
        Words = StayWords,
        Numbers = StayNumbers,
        Dates = ["start", "end", "due"],
        UsualNames = [.. StayNames, ("start", [.. MesNames.TrackIn, .. MesNames.Start]), ("end", [.. MesNames.TrackOut, .. MesNames.End])],
    };

    public static readonly TableSchema Events = new("events", "")
    {
        Required = ["lot", "product", "step", "time", "event", "tool"],
        Words = [.. StayWords, "event"],
        Numbers = StayNumbers,
        Dates = ["time", "due"],
        UsualNames = [.. StayNames, ("time", MesNames.EventTime), ("event", MesNames.Event)],
    };

    public static readonly TableSchema States = new("states", "")
    {
        Required = ["tool", "start", "state"],
        Words = ["tool", "state", "reason"],
        Dates = ["start", "end"],
        UsualNames =
        [
            ("tool", MesNames.Tool), ("start", [.. MesNames.Start, .. MesNames.EventTime]), ("end", MesNames.End),
            ("state", MesNames.ToolState), ("reason", MesNames.Reason),
        ],
    };

    public static readonly TableSchema Holds = new("holds", "")
    {
        Required = ["lot", "start", "end"],
        Words = ["lot", "reason"],
        Dates = ["start", "end"],
        UsualNames =
        [
            ("lot", MesNames.Lot), ("start", [.. MesNames.HoldSince, .. MesNames.Start]), ("end", [.. MesNames.HoldUntil, .. MesNames.End]),
            ("reason", MesNames.Reason),
        ],
    };

    /// <summary>A header that suits several of them is taken for the first.</summary>
    public static readonly TableSchema[] All = [Moves, Events, States, Holds];
}
