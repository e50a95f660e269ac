using FabSched.Service.Refusals;
using FabSched.Service.Registry;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Fabs;

namespace FabSched.Service.Api;

/// <summary>A history as a request has left it.</summary>
internal sealed record HistoryView : HistoryVersion
{
    public HistoryView(HistoryChange change) : base(change.After)
    {
        (HistoryVersion before, HistoryVersion after) = change;
        NewMoves = after.Moves - before.Moves;
        if (before.Uploads is not [] && before.Zone != after.Zone)
        {
            Warnings = [$"The earlier uploads were read in {before.Zone ?? "UTC"}, and are now read in {after.Zone}.", .. Warnings];
        }
    }

    /// <summary>The moves that this request added, which leaves out those that were known. Negative if it removed some.</summary>
    public int NewMoves { get; }
}

internal sealed class HistoryRoutes(HistoryRegistry histories, FabRegistry fabs) : IRoutes
{
    public IEnumerable<Route> Routes =>
    [
        new("GET", "histories", "List the fabs' histories.", ListAsync)
        {
            Gives = [Content.Json<Page<HistoryVersion>>()],
            Query = [Page.After],
        },
        new("GET", "histories/{fab}", "Get a history's uploads, its days, and the rows that are left out.", GetAsync)
        {
            Gives = [Content.Json<HistoryVersion>()],
        },
        new("POST", "histories/{fab}", "Add a table, a zip or a workbook to a fab's history. A row that is known counts once.", AddAsync)
        {
            Takes = new("application/octet-stream"),
            BodyBytes = FabLimits.ZipBytes,
            Gives = [Content.Json<HistoryView>()],
            Query =
            [
                ("file", "The file's name, such as holds_2026-03-01.csv, for messages about its rows."),
                ("zone", "The zone of the times that have none, in all of its uploads. By default, the last one given, or the fab's."),
            ],
        },
        new("DELETE", "histories/{fab}/uploads/{number}", "Take an upload out of the history.", RemoveAsync)
        {
            Gives = [Content.Json<HistoryView>()],
        },
    ];

    private async Task<Reply> ListAsync(ApiCall call) => await Page.ReplyAsync(call, await histories.NamesAsync(), histories.FindAsync);

    private async Task<Reply> GetAsync(ApiCall call) => Reply.Json(
        await histories.FindAsync(call.Name("fab")) ?? throw Refusal.NotFound($"The fab '{call.Name("fab")}' has no history.", "fab"));

    private async Task<Reply> AddAsync(ApiCall call)
    {
        string fab = call.Name("fab"), file = (call.Query("file") ?? "").Split('/', '\\')[^1].Trim().TrimStart('.', '~');
        if (file.Length > FabLimits.NameCharacters || file.Any(char.IsControl))
        {
            throw Refusal.Invalid($"file must be a name of at most {FabLimits.NameCharacters} characters.", "file");
        }

        Zone? zone = (call.Query("zone") ?? await FirstZoneAsync(fab)) is { } name ? Zone.Named(name) : null;
        return Reply.Json(new HistoryView(await histories.AddAsync(fab, file == "" ? "upload" : file, await call.BodyAsync(), zone)));
    }

    private async Task<Reply> RemoveAsync(ApiCall call) =>
        Reply.Json(new HistoryView(await histories.RemoveAsync(call.Name("fab"), call.Number("number"))));

    private async Task<string?> FirstZoneAsync(string name) =>
        await histories.FindAsync(name) is null && await fabs.FindAsync(name) is { } fab
            ? (await fabs.LoadAsync(fab.Content())).Definition.TimeZone
            : null;
}
