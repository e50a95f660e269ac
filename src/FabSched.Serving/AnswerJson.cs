using System.Text.Json;
using System.Text.Json.Serialization;

namespace FabSched.Serving;

/// <summary>Writes an answer as the service writes any document, without the time that reflection takes to start.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(DispatchAnswer))]
internal sealed partial class AnswerJson : JsonSerializerContext;

internal sealed class InCamelCase<T>() : JsonStringEnumConverter<T>(JsonNamingPolicy.CamelCase, allowIntegerValues: false)
    where T : struct, Enum;
