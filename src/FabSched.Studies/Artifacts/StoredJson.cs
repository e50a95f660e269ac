using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using FabSched.Simulation;
using FabSched.Simulation.Documents;

namespace FabSched.Studies.Artifacts;

/// <summary>Our own records as stored documents, each stamped with the format's version.</summary>
internal static class StoredJson
{
    private const string VersionField = "formatVersion";
    private const int FormatVersion = 1;

    private static readonly JsonSerializerOptions Options = new(StrictJson.Options)
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Skip,
        DefaultIgnoreCondition = JsonIgnoreCondition.Never,
    };

    public static async Task<T?> ReadJsonAsync<T>(this IArtifactStore store, string path) where T : class =>
        await store.ReadAsync(path) is { } json ? Parse<T>(json, path) : null;

    /// <summary>Reads a file that an earlier step is known to have written.</summary>
    public static async Task<byte[]> RequireAsync(this IArtifactStore store, string path) =>
        await store.ReadAsync(path) ?? throw new FileNotFoundException($"The stored file {path} is missing.", path);

    public static async Task<T> RequireJsonAsync<T>(this IArtifactStore store, string path) =>
        Parse<T>(await store.RequireAsync(path), path);

    public static Task WriteJsonAsync<T>(this IArtifactStore store, string path, T document) => store.WriteAsync(path, ToBytes(document));

    public static Task<bool> TryCreateJsonAsync<T>(this IArtifactStore store, string path, T document) =>
        store.TryCreateAsync(path, ToBytes(document));

    public static JsonObject ToObject<T>(T document) => JsonSerializer.SerializeToNode(document, Options)!.AsObject();

    private static byte[] ToBytes<T>(T document)
    {
        JsonObject stamped = ToObject(document);
        stamped.Insert(0, VersionField, FormatVersion);
        return [.. JsonSerializer.SerializeToUtf8Bytes(stamped, Options), (byte)'\n'];
    }

    private static T Parse<T>(byte[] json, string path)
    {
        try
        {
            int version = JsonSerializer.Deserialize<Header>(json, Options)?.FormatVersion ?? throw new JsonException();
            return version <= FormatVersion
                ? JsonSerializer.Deserialize<T>(json, Options)!
                : throw new InputException($"{path} has {VersionField} {version}: it is from a newer FabSched. Upgrade to read it.");
        }
        catch (JsonException damage)
        {
            throw new InputException($"{path} is damaged, or was not written by FabSched (line {damage.LineNumber + 1 ?? 1}).");
        }
    }

    private sealed record Header(int FormatVersion);
}
