using System.Text.Json;
using FabSched.Service.Registry;
using FabSched.Simulation;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Live;

namespace FabSched.Service.Api;

/// <summary>The fields of a state that can also be given as query parameters.</summary>
internal sealed record StateQuery(
    string? Fab = null, Stamp? Time = null, string? Zone = null, string? Map = null, bool? SkipInvalid = null);

/// <summary>A live state as the whole body of a request. How it is read depends on its fab's map, so its fab is found first.</summary>
internal sealed class SentState(byte[] body, bool isFile, StateQuery query)
{
    public static readonly (string, string)[] Parameters =
    [
        ("fab", "The fab, in place of the one that the body names."),
        ("time", "When the state was taken, in place of what the body says. Tables may need it."),
        ("zone", "The zone of its times that have none, such as Asia/Taipei."),
        ("map", "The text of a table `theirs,ours`. It goes before the map that is kept for the fab."),
        ("skipInvalid", "true to answer for the rest where some lots or tools cannot be used."),
    ];

    /// <summary>A body of one of these types is read by its content, which may be tables. Any other is JSON.</summary>
    private static readonly string[] FileTypes =
        ["text/csv", "text/tab-separated-values", "application/zip", "application/vnd.", "application/octet-stream"];

    public static async Task<SentState> OfAsync(ApiCall call) => new(
        await call.BodyAsync(),
        FileTypes.Any(type => call.Request.ContentType?.StartsWith(type, StringComparison.OrdinalIgnoreCase) == true),
        call.QueryAs<StateQuery>());

    /// <summary>The fab that the query names, or else the body. Null too for tables that cannot be read without their fab's map.</summary>
    public string? Fab()
    {
        try
        {
            return query.Fab ?? (isFile ? Read(query.Time ?? DateTime.UnixEpoch, null).Fab : FabInJson());
        }
        catch (InputException) when (isFile)
        {
            return null;
        }
        catch (Exception malformed) when (malformed is JsonException or InvalidOperationException)
        {
            // The full reader says what is wrong, and where.
            return Read(null).Fab;
        }
    }

    public StateDocument Read(NameMap? fabMap) => Read(query.Time, fabMap);

    private StateDocument Read(Stamp? time, NameMap? fabMap)
    {
        StateReading reading =
            new(time, query.Zone is null ? null : Zone.Named(query.Zone), query.Map is null ? null : new FabMap(query.Map).Parse())
            {
                FabMap = fabMap,
                SkipInvalid = query.SkipInvalid,
            };
        return (isFile ? LiveState.Read("body", new MemoryStream(body), reading) : LiveState.ReadJson(body, reading)).Document;
    }

    /// <summary>Skips over the lots, since reading them is a third of the time that a whole fab's dispatch takes.</summary>
    private string? FabInJson()
    {
        Utf8JsonReader json = new(StrictJson.AsUtf8(body));
        json.Read();
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            if (json.ValueTextEquals("fab") && json.Read())
            {
                return json.GetString();
            }
            json.Skip();
        }
        return json.TokenType == JsonTokenType.EndObject ? null : throw new JsonException();
    }
}
