using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace FabSched.Simulation.Snapshots;

/// <summary>
/// A snapshot as it is stored: compressed JSON. The names in this folder's records are the file format, so that the engine's own
/// may change. A parameter that is added later needs a default, which is what older files then mean.
/// </summary>
internal sealed record SnapshotDocument(string Fab, StoredModel Model, double[] FlowFactors, StoredState State, int FormatVersion)
{
    public const int CurrentVersion = 1;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.Strict,
    };

    /// <exception cref="InputException">The stream holds no snapshot, or one from a newer version.</exception>
    public static SnapshotDocument Read(Stream stream)
    {
        try
        {
            using GZipStream text = new(stream, CompressionMode.Decompress, leaveOpen: true);
            using JsonDocument json = JsonDocument.Parse(text);
            int version = json.Deserialize<Header>(Json)?.FormatVersion ?? 0;
            return version is >= 1 and <= CurrentVersion
                ? json.Deserialize<SnapshotDocument>(Json)!
                : throw new InputException($"The snapshot has format version {version}; this FabSched reads version {CurrentVersion}.");
        }
        catch (Exception error) when (error is JsonException or InvalidDataException)
        {
            throw Damaged(error.Message);
        }
    }

    public static InputException Damaged(string cause) => new($"The snapshot is damaged: {cause}");

    public void Write(Stream stream)
    {
        using GZipStream text = new(stream, CompressionLevel.Fastest, leaveOpen: true);
        JsonSerializer.Serialize(text, this, Json);
    }

    private sealed record Header(int FormatVersion);
}
