using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace FabSched.Simulation.Tests.Snapshots;

public class SnapshotDocumentTests
{
    [Theory]
    [InlineData("testbed")]
    [InlineData("paper")]
    public void A_released_snapshot_opens_whole(string model)
    {
        JsonNode released = ReleasedJson(model);

        Snapshot snapshot = Load(released);

        Assert.Equal((SimulationModel.Named(model), 10.0), (snapshot.Model, snapshot.Days));
        using MemoryStream saved = new();
        snapshot.Save(saved);
        Dictionary<string, string> kept = Values(Unzip(saved.ToArray())).ToDictionary(value => value.GetPath(), value => $"{value}");
        Assert.All(
            Values(released).Where(value => value.GetPath() is not ("$.fab" or "$.formatVersion")),
            value => Assert.Equal($"{value}", kept[value.GetPath()]));
    }

    [Fact]
    public void A_released_snapshot_is_the_state_that_its_warm_up_reaches()
    {
        Snapshot fresh = Snapshot.WarmUp(Fab.Demo, SimulationModel.Paper, 10, seed: 1_000, TestContext.Current.CancellationToken);

        Assert.Equal(OperationsFrom(fresh), OperationsFrom(Load(ReleasedJson("paper"))));

        static string OperationsFrom(Snapshot snapshot) => new TracedRun(snapshot, Rules.Cr, seed: 1, days: 3).Schedule;
    }

    [Fact]
    public void A_snapshot_goes_on_under_another_window_but_under_no_other_model()
    {
        Snapshot snapshot = Load(ReleasedJson("testbed"));
        Simulator timed = new(Fab.Demo, SimulationModel.Testbed with { MaintenanceWindow = 0.1 });

        timed.Restore(snapshot, Rules.Cr, seed: 0);

        Assert.Equal(snapshot.Wip, timed.Wip);
        Assert.Throws<ArgumentException>(() => timed.Restore(Load(ReleasedJson("paper")), Rules.Cr, seed: 0));
    }

    [Theory]
    [InlineData("tools", "setup", 99, "tools[0]")]
    [InlineData("lots", "wafers", 0, "lots[0]")]
    [InlineData("dedications", "slot", 99, "dedications[0]")]
    [InlineData("events", "code", (4 << 28) + 9_999, "events[0]")]
    public void Damage_is_refused_by_its_place(string list, string field, int value, string place)
    {
        JsonNode document = ReleasedJson("testbed");
        document["state"]![list]![0]![field] = value;

        Assert.Contains($"damaged: {place} does not fit", Assert.Throws<InputException>(() => Load(document)).Message);
    }

    [Fact]
    public void A_missing_field_is_refused_and_not_read_as_zero()
    {
        JsonNode document = ReleasedJson("testbed");
        document["state"]!["lots"]![0]!.AsObject().Remove("due");

        Assert.Contains("damaged", Assert.Throws<InputException>(() => Load(document)).Message);
    }

    [Theory]
    [InlineData("testbed")]
    [InlineData("paper")]
    public void A_mutated_snapshot_is_refused_or_runs_to_finite_results(string model)
    {
        const int Mutations = 250;
        JsonNode released = ReleasedJson(model);
        Random random = new(1);
        int refused = 0;
        for (int mutation = 0; mutation < Mutations; mutation++)
        {
            JsonNode document = released.DeepClone();
            string change = Mutate(document, random);
            Snapshot snapshot;
            try
            {
                snapshot = Load(document);
            }
            catch (InputException)
            {
                refused++;
                continue;
            }

            RolloutResult result = new TracedRun(snapshot, Rules.Cr, mutation, days: 3).Result;
            Assert.True(double.IsFinite(result.FlowCost + result.PaperCost) && result.CompletedLots > 0, change);
        }

        Assert.InRange(refused, Mutations / 4, Mutations - 20);
    }

    /// <summary>Every kind of field is as likely to be hit, however many entries have it.</summary>
    private static string Mutate(JsonNode document, Random random)
    {
        JsonNode[][] kinds = [.. Values(document).GroupBy(Kind).Select(kind => kind.ToArray())];
        JsonNode target = Pick(Pick(kinds));
        string path = target.GetPath();
        if (target.Parent!.Parent is JsonArray list && random.Next(6) == 0)
        {
            int index = target.Parent.GetElementIndex();
            Pick<Action>(() => list.RemoveAt(index), () => list.Add(list[index]!.DeepClone()), () => list[index] = null)();
            return $"the entry of {path}";
        }

        JsonNode? value = target.GetValueKind() switch
        {
            JsonValueKind.Number => Pick(-2, -1, 0, 1, 99, int.MaxValue, -1e300, 1e300, (double)target + 1, (double)target - 1),
            JsonValueKind.String => null,
            _ => !(bool)target,
        };
        target.ReplaceWith(value);
        return $"{path} = {value}";

        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

        static (string, string) Kind(JsonNode value) =>
            value.Parent is JsonArray list ? (list.GetPropertyName(), "")
            : ((value.Parent!.Parent as JsonArray)?.GetPropertyName() ?? "", value.GetPropertyName());
    }

    private static IEnumerable<JsonNode> Values(JsonNode? node) => node switch
    {
        JsonObject fields => fields.SelectMany(field => Values(field.Value)),
        JsonArray items => items.SelectMany(Values),
        _ => node is null ? [] : [node],
    };

    private static JsonNode ReleasedJson(string model) => Unzip(Released.Bytes($"{model}.snapshot"));

    private static JsonNode Unzip(byte[] snapshot)
    {
        using GZipStream text = new(new MemoryStream(snapshot), CompressionMode.Decompress);
        return JsonNode.Parse(text)!;
    }

    private static Snapshot Load(JsonNode document)
    {
        using MemoryStream bytes = new();
        using (GZipStream text = new(bytes, CompressionLevel.NoCompression, leaveOpen: true))
        {
            JsonSerializer.Serialize(text, document);
        }

        bytes.Position = 0;
        return Snapshot.Load(bytes, Fab.Demo);
    }
}
