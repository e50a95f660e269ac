using FabSched.Service.Refusals;
using FabSched.Service.Registry;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.Service.Api;

/// <summary>The text of a fab's map, and of the one that this request replaced. Either is left out if there is none.</summary>
internal sealed record MapChange(string? Text, string? Replaces);

internal sealed class MapRoutes(FabMaps maps) : IRoutes
{
    private const string Template = "fabs/{name}/map";

    public IEnumerable<Route> Routes =>
    [
        new("GET", Template, "Get the map that renames the columns and codes of the fab's exports, if it has one.", GetAsync)
        {
            Gives = [Content.Json<MapChange>()],
        },
        new("PUT", Template, "Keep a table `theirs,ours` for the fab's live states and its history.", PutAsync)
        {
            Takes = new("text/csv"),
            BodyBytes = NameMap.MostBytes,
            Gives = [Content.Json<MapChange>()],
        },
        new("DELETE", Template, "Remove the map.", call => ReplaceAsync(call, null)) { Gives = [Content.Json<MapChange>()] },
    ];

    private async Task<Reply> GetAsync(ApiCall call) => Reply.Json(new MapChange((await maps.FindAsync(call.Name("name")))?.Text, null));

    private async Task<Reply> PutAsync(ApiCall call)
    {
        byte[] body = await call.BodyAsync();
        using TableText text = new(body);
        return NameMap.Parse("map", body).IsEmpty
            ? throw Refusal.Invalid("The map has no line such as EQP_ID,tool.", "map")
            : await ReplaceAsync(call, new(text.ReadToEnd()));
    }

    private async Task<Reply> ReplaceAsync(ApiCall call, FabMap? map) =>
        Reply.Json(new MapChange(map?.Text, (await maps.ReplaceAsync(call.Name("name"), map))?.Text));
}
