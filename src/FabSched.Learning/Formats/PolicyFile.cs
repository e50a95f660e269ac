using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization;
using FabSched.Learning.Features;
using FabSched.Learning.Policies;
using FabSched.Simulation;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Judging;

namespace FabSched.Learning.Formats;

/// <summary>A policy as JSON.</summary>
internal static class PolicyFile
{
    /// <summary>Version 2 adds decisions and scales. Version 3 adds gate, place and properties. A policy gets the lowest it can.</summary>
    public static readonly int FormatVersion = Decision.All.Max(decision => decision.FormatVersion);

    public static Policy Parse(ReadOnlySpan<byte> json, string sourceName)
    {
        try
        {
            if (json.Length > PolicyLimits.FileBytes)
            {
                throw StrictJson.Fault("", $"is larger than the limit of {PolicyLimits.FileBytes:N0} bytes");
            }

            if (json.StartsWith("PK"u8))
            {
                throw StrictJson.Fault("", "is a zip, not JSON. If it holds PyTorch weights, convert it with 'fabsched policy import'");
            }

            CheckVersion(json);
            ByDecision<float[]> judges = ReadJudges(JsonElement.Parse(StrictJson.AsUtf8(json)));
            Policy policy = ToPolicy(StrictJson.Parse<Document>(json), judges);
            _ = FeatureSet.Of(policy);
            return policy;
        }
        catch (InvalidOperationException)
        {
            throw new InputException($"{sourceName}: The document holds text that is not valid Unicode.");
        }
        catch (InputException fault)
        {
            throw new InputException($"{sourceName}: {fault.Message}", fault.Field);
        }
    }

    public static byte[] Write(Policy policy)
    {
        ArrayBufferWriter<byte> bytes = new();
        using (Utf8JsonWriter writer = new(bytes, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            writer.WriteStartObject();
            IEnumerable<int> needs = policy.Decisions.Judges.Entries.Select(judge => judge.Decision.FormatVersion);
            int least = policy.IsByProperties ? 3 : policy.Decisions.WeighsSetups || policy.AreaScales is [_, ..] ? 2 : 1;
            writer.WriteNumber("formatVersion", needs.Append(least).Max());
            writer.WritePropertyName("architecture");
            JsonSerializer.Serialize(writer, policy.Architecture, StrictJson.Options);
            if (policy.Training is { } training)
            {
                writer.WritePropertyName("training");
                training.WriteTo(writer);
            }

            int width = policy.Features.Count;
            WriteLines(writer, "features", policy.Features.Select((name, i) => new Feature(name, policy.Mean[i], policy.Sd[i])));
            WriteLines(
                writer,
                policy.IsByProperties ? "properties" : "areas",
                policy.EncodingNames.Select((name, i) => new Area(name, Row(policy.Encoding, i)!, Row(policy.AreaScales, i))));
            writer.WritePropertyName("weights");
            writer.WriteRawValue(JsonSerializer.Serialize(policy.Weights));
            if (policy.Decisions.WeighsSetups)
            {
                writer.WriteBoolean("weighsSetups", true);
            }

            foreach ((Decision decision, float[] weights) in policy.Decisions.Judges.Entries)
            {
                writer.WritePropertyName(decision.Name);
                JsonSerializer.Serialize(writer, NamesOf(decision).Zip(weights).Where(term => term.Second != 0).ToDictionary());
            }

            writer.WriteEndObject();

            float[]? Row(float[] rows, int area) => rows is [] ? null : rows[(area * width)..((area + 1) * width)];
        }

        return [.. bytes.WrittenSpan, (byte)'\n'];
    }

    /// <summary>A list with one line for each entry, where the indenting writer would spend one on each number.</summary>
    private static void WriteLines<T>(Utf8JsonWriter writer, string name, IEnumerable<T> entries)
    {
        string lines = string.Join(",", entries.Select(entry => "\n    " + JsonSerializer.Serialize(entry, StrictJson.Options)));
        writer.WritePropertyName(name);
        writer.WriteRawValue(lines == "" ? "[]" : $"[{lines}\n  ]");
    }

    private static IEnumerable<string> NamesOf(Decision decision) => decision.Features.Select(feature => feature.Name);

    /// <summary>Also refuses each field that is neither a decision nor the <see cref="Document"/>'s.</summary>
    private static ByDecision<float[]> ReadJudges(JsonElement file)
    {
        IEnumerable<string> own = StrictJson.Options.GetTypeInfo(typeof(Document)).Properties.Select(field => field.Name);
        string[] known = [.. own, .. Decision.All.Select(decision => decision.Name)];
        foreach ((string name, int count) in file.EnumerateObject().CountBy(field => field.Name))
        {
            _ = !known.Contains(name) ? throw StrictJson.Fault(StrictJson.Excerpt(name), $"is not a known field. Known: {Listed(known)}")
                : count > 1 ? throw StrictJson.Fault(name, "is given twice")
                : name;
        }

        return new(decision => file.TryGetProperty(decision.Name, out JsonElement given) && given.ValueKind != JsonValueKind.Null
            ? ReadJudge(decision, StrictJson.Parse<Dictionary<string, float>>(given, decision.Name))
            : null);
    }

    /// <summary>A feature that the file does not name has no weight.</summary>
    private static float[] ReadJudge(Decision decision, Dictionary<string, float> weights) =>
        weights.Keys.Except(NamesOf(decision)).FirstOrDefault() is { } unknown
            ? throw StrictJson.Fault(decision.Name, $"has '{StrictJson.Excerpt(unknown)}'; its features are {Listed(NamesOf(decision))}")
            : [.. NamesOf(decision).Select(name => weights.GetValueOrDefault(name))];

    private static string Listed(IEnumerable<string> names) => string.Join(", ", names);

    // Checks the version before anything else. A later version may have new fields, which would otherwise be reported as typos.
    private static void CheckVersion(ReadOnlySpan<byte> json)
    {
        int version = StrictJson.Parse<Header>(json).FormatVersion;
        if (version < 1 || version > FormatVersion)
        {
            string advice = version > FormatVersion ? "The file is from a newer FabSched; upgrade to read it" : "The file is damaged";
            throw StrictJson.Fault("formatVersion", $"is {version}, and this FabSched reads {FormatVersion}. {advice}");
        }
    }

    private static Policy ToPolicy(Document file, ByDecision<float[]> judges)
    {
        (string rows, Area[] areas) = file.Properties is null ? ("areas", file.Areas ?? []) : ("properties", file.Properties);
        if (file is { Properties: not null, Areas: [_, ..] })
        {
            throw StrictJson.Fault("areas", "must be left out of a policy that has properties");
        }

        if (Array.IndexOf(file.Features, null) is >= 0 and int feature)
        {
            throw StrictJson.Fault($"features[{feature}]", "must be an object, not null");
        }

        if (Array.FindIndex(areas, area => area?.Encoding.Length != file.Features.Length) is >= 0 and int row)
        {
            throw StrictJson.Fault($"{rows}[{row}].encoding", $"must hold {file.Features.Length} numbers, one for each feature");
        }

        bool hasScales = areas.Any(area => area.Scale is not null);
        if (hasScales && Array.FindIndex(areas, area => area.Scale?.Length != file.Features.Length) is >= 0 and int scale)
        {
            throw StrictJson.Fault($"{rows}[{scale}].scale", $"must hold {file.Features.Length} numbers, since another entry has scales");
        }

        try
        {
            Policy policy = new(
                file.Architecture,
                features: [.. file.Features.Select(entry => entry.Name)],
                areas: [.. areas.Select(area => area.Name)],
                mean: [.. file.Features.Select(entry => entry.Mean)],
                sd: [.. file.Features.Select(entry => entry.Sd)],
                encoding: [.. areas.SelectMany(area => area.Encoding)],
                file.Weights,
                file.Training,
                new(file.WeighsSetups, judges),
                areaScales: [.. areas.SelectMany(area => area.Scale ?? [])],
                isByProperties: file.Properties is not null);

            // The training note is free JSON that has not been checked yet. Write it once, so that a policy that loads can also be saved.
            _ = Write(policy);
            return policy;
        }
        catch (InvalidOperationException)
        {
            throw StrictJson.Fault("training", "holds text that is not valid Unicode");
        }
    }

    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
    private sealed record Header(int FormatVersion);

    /// <summary>The file's other fields are its decisions.</summary>
    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
    private sealed record Document(
        int FormatVersion,
        Architecture Architecture,
        Feature[] Features,
        float[] Weights,
        Area[]? Areas = null,
        Area[]? Properties = null,
        JsonElement? Training = null,
        bool WeighsSetups = false);

    private sealed record Feature(string Name, float Mean, float Sd);

    private sealed record Area(
        string Name, float[] Encoding, [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] float[]? Scale = null);
}
