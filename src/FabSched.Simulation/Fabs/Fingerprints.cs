using System.Collections;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace FabSched.Simulation.Fabs;

/// <summary>
/// Hashes of a fab's definition. Snapshots, trainings and the service identify a fab by its hash, so adding a field to the definition must
/// not change old hashes. A field added after the first release is therefore hashed only if it is set. Give each new field a default of
/// null, 0, false or an empty list, and add enum members at the end.
/// </summary>
internal static class Fingerprints
{
    /// <summary>What the first release hashed, in its order. Never change this.</summary>
    private static readonly Dictionary<Type, string> FirstFields = new()
    {
        [typeof(FabDefinition)] = "Start ToolGroups Products LotTypes Orders InitialLots ChangeOvers Calendars Transports",
        [typeof(ToolGroup)] = "Name Tools Area Location HandlingSeconds Cascading BatchCriteria RanksByCriticalRatio SetupRuns",
        [typeof(SetupRun)] = "Setup MinimumLots MaximumLots",
        [typeof(Product)] = "Name Family Route Steps",
        [typeof(RouteStep)] = "Id ToolGroup ProcessTime Name PerWafer WaferIntervalSeconds LotIntervalSeconds BatchMinimumWafers "
            + "BatchMaximumWafers Setup SetupAlways SetupTime DedicatesStep Chance ReworkChance ReworkStep QueueTimeStep QueueTimeSeconds",
        [typeof(LotType)] = "Name Product Priority",
        [typeof(Order)] = "LotType Wafers StartSeconds AllowanceSeconds Interval Releases LotsPerRelease",
        [typeof(InitialLot)] = "Name LotType Wafers Step ReleaseSeconds DueSeconds",
        [typeof(ChangeOver)] = "From To Time",
        [typeof(Calendar)] = "Name Kind ToolGroup Length First Period FirstWafers PeriodWafers",
        [typeof(Transport)] = "From To Time",
        [typeof(Duration)] = "MeanSeconds SpreadSeconds Distribution",
    };

    private static readonly JsonSerializerOptions AllFields = Options(withLaterFields: true);
    private static readonly JsonSerializerOptions OnlyFirstFields = Options(withLaterFields: false);

    /// <summary>Tells any two fabs apart. It equals <see cref="AsFirstReleased"/> for a fab that sets no later field.</summary>
    public static string Of<T>(T definition) => Hash(definition, AllFields);

    /// <summary>The hash that the first release computed for the same files. It did not read every column.</summary>
    public static string AsFirstReleased<T>(T definition) => Hash(definition, OnlyFirstFields);

    // Streamed, since the JSON of a long list of lots runs to hundreds of megabytes.
    private static string Hash<T>(T definition, JsonSerializerOptions options)
    {
        using SHA256 sha = SHA256.Create();
        using (CryptoStream hashing = new(Stream.Null, sha, CryptoStreamMode.Write))
        {
            JsonSerializer.Serialize(hashing, definition, options);
        }

        return Convert.ToHexStringLower(sha.Hash!);
    }

    private static JsonSerializerOptions Options(bool withLaterFields) =>
        new() { TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { type => ChooseFields(type, withLaterFields) } } };

    private static void ChooseFields(JsonTypeInfo type, bool withLaterFields)
    {
        string[] first = FirstFields.GetValueOrDefault(type.Type)?.Split(' ') ?? [];
        int nextPlace = first.Length;
        foreach (JsonPropertyInfo field in type.Properties.OrderBy(field => field.Name, StringComparer.Ordinal))
        {
            int place = Array.IndexOf(first, field.Name);
            field.Order = place >= 0 ? place : nextPlace++;
            if (place < 0)
            {
                // A property without a setter is worked out from the others, so it tells nothing new.
                bool counts = withLaterFields && field.Set is not null;
                object? unset = field.PropertyType.IsValueType ? Activator.CreateInstance(field.PropertyType) : null;
                field.ShouldSerialize = (_, value) => counts && !Equals(value, unset) && value is not ICollection { Count: 0 };
            }
        }
    }
}
