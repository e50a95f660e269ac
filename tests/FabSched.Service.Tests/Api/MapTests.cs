using System.Net;
using System.Text;
using System.Text.Json.Nodes;

namespace FabSched.Service.Tests.Api;

[Collection(SharedServer.WithoutNights)]
public sealed class MapTests(SharedServer shared)
{
    private const string Map = "Charge,id\nArtikel,product\nLOG-7,logic\n";
    private const string Lots = "Charge,Artikel,step,time\nA1,LOG-7,1,2025-03-05 06:00\n";

    private readonly ApiClient api = shared.Api;

    [Fact]
    public async Task A_fab_s_map_reads_its_states_in_forecasts_and_in_dispatch_until_it_is_removed()
    {
        await api.JsonAsync("PUT", "fabs/mapped", Samples.DemoZip());
        JsonNode state = JsonNode.Parse("""
            { "lots": [{ "id": "A1", "product": "LOG-7", "step": 1 }], "tools": [{ "id": "W1", "group": "Wet_Clean", "state": "idle" }],
              "time": "2025-03-05T06:00:00Z", "fab": "mapped" }
            """)!;
        Assert.Equal(HttpStatusCode.BadRequest, (await DispatchAsync()).Status);

        await api.JsonAsync("PUT", "fabs/mapped/map", Encoding.Unicode.GetPreamble().Concat(Encoding.Unicode.GetBytes(Map)).ToArray());

        Assert.Equal("W1", (string?)(await DispatchAsync()).Succeeded().Json["starts"]![0]!["tool"]);
        JsonObject request = new()
        {
            ["id"] = "mapped",
            ["fab"] = "mapped",
            ["days"] = 1,
            ["seeds"] = 2,
            ["zone"] = "Asia/Taipei",
            ["stateFile"] = Convert.ToBase64String(Encoding.UTF8.GetBytes(Lots)),
        };
        await api.JsonAsync("POST", "forecasts", request);
        Assert.Equal(Map, (string?)(await api.JsonAsync("DELETE", "fabs/mapped/map"))["replaces"]);
        Assert.Equal("logic", (string?)(await api.CompletedAsync("forecasts/mapped"))["result"]!["lots"]![0]!["product"]);
        Assert.Equal(HttpStatusCode.BadRequest, (await DispatchAsync()).Status);
        (await DispatchAsync("?map=LOG-7,logic")).Succeeded();

        Task<Answer> DispatchAsync(string query = "") => api.SendAsync("POST", $"policies/fifo/dispatch{query}", state);
    }

    [Fact]
    public async Task A_faulty_map_is_refused_by_its_line_and_replaces_nothing()
    {
        await api.JsonAsync("PUT", "fabs/to-come/map", Map);

        Assert.Contains("line 2", (await api.SendAsync("PUT", "fabs/to-come/map", "a,b\nc,")).Text);
        Assert.Equal(HttpStatusCode.BadRequest, (await api.SendAsync("PUT", "fabs/to-come/map", "")).Status);
        Assert.Equal(Map, (string?)(await api.GetAsync("fabs/to-come/map"))["text"]);
    }

    [Fact]
    public async Task A_dispatch_reads_times_in_the_zone_that_is_given_and_warns_of_a_state_that_names_another_fab()
    {
        const string State = """
            { "fab": "elsewhere", "time": "2025-03-05T06:00:00", "tools": [],
              "lots": [{ "id": "A1", "product": "logic", "step": 1, "state": "hold", "holdUntil": "2025-03-05T07:00:00" }] }
            """;

        JsonNode answer = await api.JsonAsync("POST", "policies/fifo/dispatch?fab=demo&zone=Asia/Taipei", State);

        Assert.StartsWith("2025-03-04T23:00:00", (string?)answer["askAgainAt"]);
        Assert.Contains("'elsewhere', but it is used with 'demo'", string.Concat(answer["warnings"]!.AsArray().GetValues<string>()));
    }
}
