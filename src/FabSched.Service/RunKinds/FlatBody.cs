using System.Text;
using System.Text.Json;
using FabSched.Simulation.Documents;

namespace FabSched.Service.RunKinds;

/// <summary>A body that holds a request's own fields and its settings side by side.</summary>
internal static class FlatBody
{
    /// <summary>
    /// Returns the request, and the other fields as a document of their own, spelt as they came so that their faults are kept.
    /// </summary>
    public static (T Request, byte[] Settings) Split<T>(byte[] body)
    {
        body = StrictJson.AsUtf8(body).ToArray();
        T request = StrictJson.Parse<T>(body);
        string[] own = [.. StrictJson.Options.GetTypeInfo(typeof(T)).Properties.Select(property => property.Name)];
        using JsonDocument document = JsonDocument.Parse(new MemoryStream(body));
        try
        {
            IEnumerable<JsonProperty> rest = document.RootElement.EnumerateObject().Where(field => !own.Contains(field.Name));
            return (request, Encoding.UTF8.GetBytes($"{{{string.Join(',', rest)}}}"));
        }
        catch (InvalidOperationException)
        {
            throw StrictJson.Fault("", "holds text that is not valid Unicode");
        }
    }
}
