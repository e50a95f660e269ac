using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Live;

namespace FabSched.Simulation.Tests.Live;

public class PlainStateTests
{
    private const string Whole = """
        {
          "fab": "f", "time": "2026-03-01T08:30:00Z", "zone": "UTC", "model": "paper", "queueTimeFirst": true, "maintenanceWindow": 0.1,
          "skipInvalid": false,
          "lots": [{
            "id": "a\u00e9", "product": "p", "step": 12, "state": "hold", "priority": 20, "wafers": 24, "release": "2026-02-01",
            "due": "2026-03-02T01:00:00+08:00", "waitingSince": "2026-03-01 01:00", "earlierWaitingSeconds": 1.5e3,
            "dedications": [{ "step": "13", "tool": "t" }], "queueTimeDeadline": "2026-03-01T02:00:00Z",
            "holdUntil": "2026-03-01T03:00:00Z", "holdSince": "2026-03-01T04:00:00Z", "tools": ["t", "u"], "tool": "v",
            "startedAt": "2026-03-01T05:00:00.25Z"
          }],
          "tools": [{
            "id": "t", "group": "g", "state": "down", "setup": "s", "idleSince": "2026-03-01T06:00:00Z", "minimumRunLeft": 2,
            "backAt": "2026-03-01T07:00:00Z", "setupUntil": "2026-03-01T08:00:00Z", "recipes": ["r"],
            "maintenance": [{ "calendar": "c", "due": "2026-03-01T09:00:00Z", "wafersLeft": 7 }]
          }],
          "reticles": [{ "id": "m", "tool": "t", "backAt": "2026-03-01T10:00:00Z" }]
        }
        """;

    private static readonly string[] Values = ["null", "1", "2.5", "1e999", "\"1\"", "\"x\"", "\"\"", "true", "[]", "[null]", "{}", "[{}]"];

    [Fact]
    public void It_reads_every_field_as_the_serialiser_does()
    {
        Type[] parts =
        [
            typeof(StateDocument), typeof(LiveLot), typeof(LiveDedication), typeof(LiveTool), typeof(LiveMaintenance), typeof(LiveReticle),
        ];

        Assert.Equal(parts.Sum(part => StrictJson.Options.GetTypeInfo(part).Properties.Count), Fields(JsonNode.Parse(Whole)).Count());
        Assert.True(Agrees(Whole));
    }

    [Fact]
    public void It_takes_nothing_that_the_serialiser_refuses_or_reads_otherwise()
    {
        string plain = JsonNode.Parse(Whole)!.ToJsonString();
        List<string> variants = [plain + "1", plain[..^1], "", "null", "[]"];
        for (int place = 0; place < Fields(JsonNode.Parse(Whole)).Count(); place++)
        {
            JsonNode root = JsonNode.Parse(Whole)!;
            (JsonObject owner, string name) = Fields(root).ElementAt(place);
            string value = owner[name]!.ToJsonString();
            owner[name] = "here";
            string marked = root.ToJsonString();
            variants.AddRange(Values.Append($"{value},\"{name}\":{value}").Append($"{value},\"other\":1")
                .Select(other => marked.Replace("\"here\"", other, StringComparison.Ordinal)));
            owner.Remove(name);
            variants.Add(root.ToJsonString());
        }

        Assert.InRange(variants.Count(Agrees), 50, variants.Count / 2);
    }

    /// <summary>Whether the shortcut reads it. If it does, it must read what the serialiser reads.</summary>
    private static bool Agrees(string text)
    {
        byte[] json = Encoding.UTF8.GetBytes(text);
        if (PlainState.TryRead(json) is not { } quick)
        {
            return false;
        }

        Assert.Equal(
            JsonSerializer.Serialize(StrictJson.Parse<StateDocument>(json), StrictJson.Options),
            JsonSerializer.Serialize(quick, StrictJson.Options));
        return true;
    }

    private static IEnumerable<(JsonObject Owner, string Name)> Fields(JsonNode? node) => node switch
    {
        JsonObject owner => owner.SelectMany(field => Fields(field.Value).Prepend((owner, field.Key))),
        JsonArray items => items.SelectMany(Fields),
        _ => [],
    };
}
