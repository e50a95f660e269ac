using System.Text.Json;

namespace FabSched.Simulation.Stages;

/// <summary>A study's result as the document that <c>--json</c> prints. Equal results give equal bytes.</summary>
internal static class ResultJson
{
    public const int FormatVersion = 1;

    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web) { WriteIndented = true, NewLine = "\n" };

    public static byte[] Write<T>(T result) => JsonSerializer.SerializeToUtf8Bytes(result, Options);

    public static T Parse<T>(ReadOnlyMemory<byte> json)
    {
        using JsonDocument document = JsonDocument.Parse(json);
        int version = document.RootElement.GetProperty("formatVersion").GetInt32();
        return version <= FormatVersion
            ? document.Deserialize<T>(Options)!
            : throw new InputException($"The result has formatVersion {version}, and this FabSched reads {FormatVersion}. Upgrade it.");
    }
}
