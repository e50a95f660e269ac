using System.Text.Json;
using System.Text.Json.Nodes;

namespace FabSched.Tests;

/// <summary>Files that the releases wrote, from the demo fab. They are never made again; see tests/Released/README.md.</summary>
internal static class Released
{
    public static string Path(string file) => System.IO.Path.Combine(Folder(new(AppContext.BaseDirectory)), file);

    public static byte[] Bytes(string file) => File.ReadAllBytes(Path(file));

    /// <summary>Later releases add fields, and lose none.</summary>
    public static void AssertKept(JsonNode? released, JsonNode? now) => AssertKept(released, now, _ => true);

    /// <summary>For a result that is worked out again: sentences and warnings may change, but no figure may.</summary>
    public static void AssertSameFigures(JsonNode? released, JsonNode? now) => AssertKept(released, now, value => value switch
    {
        JsonArray list => !list.GetPath().EndsWith(".warnings", StringComparison.Ordinal),
        _ => value?.GetValueKind() != JsonValueKind.String || !((string)value!).EndsWith('.'),
    });

    private static void AssertKept(JsonNode? released, JsonNode? now, Func<JsonNode?, bool> counts)
    {
        switch (released)
        {
            case JsonObject fields:
                Assert.All(fields.Where(field => field.Key != "formatVersion"), field => AssertKept(field.Value, now![field.Key], counts));
                break;
            case JsonArray items when counts(items) && items.All(counts):
                Assert.Equal(items.Count, now!.AsArray().Count);
                Assert.All(items, (item, index) => AssertKept(item, now[index], counts));
                break;
            case not JsonArray when counts(released):
                Assert.True(JsonNode.DeepEquals(released, now), $"{released?.GetPath()} was {released}, and is now {now}.");
                break;
        }
    }

    private static string Folder(DirectoryInfo above) =>
        above.GetDirectories("Released") is [var released] && released.GetFiles("README.md").Length > 0
            ? released.FullName
            : Folder(above.Parent!);
}
