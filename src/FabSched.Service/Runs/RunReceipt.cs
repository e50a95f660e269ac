using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using FabSched.Simulation.Dispatching;
using FabSched.Simulation.Documents;
using FabSched.Studies.Dispatchers;

namespace FabSched.Service.Runs;

/// <summary>What is kept of the request that started a run. A nightly run has none, and nor has a run of an earlier release.</summary>
/// <param name="Sha256">Of its body, whatever the spacing and the order of its fields.</param>
/// <param name="Warnings">Parts of the request that had no effect.</param>
/// <param name="Use">Whether the policy or fab that the run makes is to be put in use; null if the request did not say.</param>
internal sealed record RunReceipt(string Sha256, IReadOnlyList<string> Warnings, bool? Use)
{
    public const string File = "inputs/receipt.json";

    private static readonly string[] DispatcherFields = ["dispatcher", "dispatchers", "from"];

    /// <summary>For a body that has been checked.</summary>
    public static RunReceipt Of(byte[] body)
    {
        using JsonDocument document = JsonDocument.Parse(StrictJson.AsUtf8(body).ToArray());
        JsonElement request = document.RootElement;
        IEnumerable<string> named = DispatcherFields.SelectMany(field => Texts(request, field)).Select(name => Additions.Of(name).Name);
        IEnumerable<string> unused = new NamedRules([.. Texts(request, "rule")]).Names.Except(named);
        return new(
            HashOf(request),
            [.. unused.Select(rule => $"The rule '{rule}' is defined and not used. Give its name where the request names a dispatcher.")],
            request.TryGetProperty("use", out JsonElement use) && use.ValueKind != JsonValueKind.Null ? use.GetBoolean() : null);
    }

    /// <summary>The id and the hash of a body that has not been checked; null if it has no id, or cannot be read.</summary>
    public static (string Id, string Sha256)? Identify(byte[] body)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(StrictJson.AsUtf8(body).ToArray());
            return Texts(document.RootElement, "id").FirstOrDefault() is { } id ? (id, HashOf(document.RootElement)) : null;
        }
        catch (Exception unreadable) when (unreadable is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private static IEnumerable<string> Texts(JsonElement request, string field) =>
        !request.TryGetProperty(field, out JsonElement value) ? []
        : (value.ValueKind == JsonValueKind.Array ? value.EnumerateArray().ToArray() : [value])
            .Where(item => item.ValueKind == JsonValueKind.String).Select(item => item.GetString()!);

    private static string HashOf(JsonElement request)
    {
        using IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Add(request);
        return Convert.ToHexStringLower(hash.GetHashAndReset());

        void Add(JsonElement element)
        {
            hash.AppendData([(byte)element.ValueKind]);
            if (element.ValueKind == JsonValueKind.Object)
            {
                foreach (JsonProperty field in element.EnumerateObject().OrderBy(field => field.Name, StringComparer.Ordinal))
                {
                    hash.AppendData(JsonMarshal.GetRawUtf8PropertyName(field));
                    Add(field.Value);
                }
            }
            else if (element.ValueKind == JsonValueKind.Array)
            {
                element.EnumerateArray().ToList().ForEach(Add);
            }
            else
            {
                hash.AppendData(JsonMarshal.GetRawUtf8Value(element));
            }
            hash.AppendData([0]);
        }
    }
}
