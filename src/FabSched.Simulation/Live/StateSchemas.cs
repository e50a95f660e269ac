using FabSched.Simulation.Files.Sheets;

namespace FabSched.Simulation.Live;

/// <summary>The tables of a live state. Their columns are named as the JSON's fields are.</summary>
internal static class StateSchemas
{
    /// <summary>The columns that speak of the whole state, in any row of any table.</summary>
    private static readonly string[] WholeWords = ["fab", "zone", "model", "queueTimeFirst", "skipInvalid"];

    public static TableSchema Lots { get; } = new("lots.csv", "")
    {
        Required = ["id", "product", "step"],
        Words = ["id", "product", "step", "state", "onHold", "tool", .. WholeWords],
        Numbers = ["priority", "wafers", "earlierWaitingSeconds", "maintenanceWindow"],
        Dates = ["release", "due", "waitingSince", "queueTimeDeadline", "holdUntil", "holdSince", "startedAt", "time"],
        Lists = ["dedications", "tools"],
        UsualNames =
        [
            ("id", MesNames.Lot), ("product", MesNames.Product), ("step", MesNames.Step), ("state", MesNames.LotState),
            ("onHold", MesNames.OnHold), ("tool", MesNames.Tool), ("priority", MesNames.Priority), ("wafers", MesNames.Wafers),
            ("release", MesNames.Release), ("due", MesNames.Due), ("waitingSince", MesNames.Arrival), ("startedAt", MesNames.TrackIn),
            ("queueTimeDeadline", MesNames.QueueTimeDeadline), ("holdUntil", MesNames.HoldUntil), ("tools", MesNames.AllowedTools),
            ("holdSince", MesNames.HoldSince), ("time", MesNames.SnapshotTime),
        ],
    };

    public static TableSchema Reticles { get; } = new("reticles.csv", "")
    {
        Required = ["id"],
        Words = ["id", "tool"],
        Dates = ["backAt"],
        UsualNames = [("id", MesNames.Reticle), ("tool", MesNames.Tool), ("backAt", MesNames.BackAt)],
    };

    public static TableSchema Tools { get; } = new("tools.csv", "")
    {
        Required = ["id"],
        Words = ["id", "group", "state", "setup", .. WholeWords],
        Numbers = ["minimumRunLeft", "maintenanceWindow"],
        Dates = ["idleSince", "backAt", "setupUntil", "time"],
        Lists = ["maintenance", "recipes"],
        UsualNames =
        [
            ("id", MesNames.Tool), ("group", MesNames.ToolGroup), ("state", MesNames.ToolState), ("setup", MesNames.Setup),
            ("backAt", MesNames.BackAt), ("recipes", MesNames.Recipes), ("time", MesNames.SnapshotTime),
        ],
    };
}
