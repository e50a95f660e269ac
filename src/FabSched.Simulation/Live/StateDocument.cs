using System.Text.Json;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Live;

/// <summary>A fab at one moment, as its manufacturing execution system knows it. A time without a zone is UTC.</summary>
internal sealed record StateDocument
{
    public const int MostBytes = 16 << 20;
    public const int MostLots = 20_000;
    public const int MostTools = 20_000;
    public const int MostIdLength = 200;

    /// <summary>For the host to find the fab by. Whatever reads the state already has its fab.</summary>
    public string? Fab { get; init; }

    public required DateTime Time { get; init; }

    /// <summary>Whose allocation rules apply: <c>testbed</c>, the default, or <c>paper</c>.</summary>
    public string? Model { get; init; }

    /// <summary>Whether lots inside a queue-time window go ahead of any priority. By default they do not.</summary>
    public bool? QueueTimeFirst { get; init; }

    /// <summary>How many periods before or after it is due a maintenance may start. By default, none.</summary>
    public double? MaintenanceWindow { get; init; }

    /// <summary>Whether to go on without the lots and tools that cannot be used. By default they are refused.</summary>
    public bool? SkipInvalid { get; init; }

    public required IReadOnlyList<LiveLot> Lots { get; init; }

    /// <summary>A dispatch needs this list, and takes a tool that is not in it to be busy.</summary>
    public IReadOnlyList<LiveTool>? Tools { get; init; }

    /// <summary>What was doubtful in the tables that it came from.</summary>
    internal IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>A lot or tool that is not of its form does not stop the reading: it is kept with its fault.</summary>
    /// <exception cref="InputException">The rest is not of this form. Names and ranges are checked against a fab later.</exception>
    public static StateDocument Parse(ReadOnlySpan<byte> json)
    {
        if (json.Length > MostBytes)
        {
            throw StrictJson.Fault("", $"is larger than the limit of {MostBytes:N0} bytes");
        }

        try
        {
            return StrictJson.Parse<StateDocument>(json);
        }
        catch (InputException fault) when (fault.Field?.Contains("s[", StringComparison.Ordinal) == true)
        {
            if (EntryByEntry(StrictJson.AsUtf8(json).ToArray()) is { } salvaged)
            {
                return salvaged;
            }

            throw;
        }
    }

    internal ModelOptions Options => new(Model, QueueTimeFirst, MaintenanceWindow);

    public SimulationModel ToModel() => Options.ToModel();

    private static StateDocument? EntryByEntry(byte[] json)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(json);
            JsonElement root = document.RootElement;
            return StrictJson.Parse<StateDocument>(WithEmptyLists(root)) with
            {
                Lots = Entries<LiveLot>(root, "lots", id => new() { Id = id, Product = "", Step = new("") })!,
                Tools = Entries<LiveTool>(root, "tools", id => new() { Id = id, Group = "" }),
            };
        }
        catch (Exception malformed) when (malformed is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private static byte[] WithEmptyLists(JsonElement root)
    {
        using MemoryStream bytes = new();
        using (Utf8JsonWriter writer = new(bytes))
        {
            writer.WriteStartObject();
            foreach (JsonProperty field in root.EnumerateObject())
            {
                writer.WritePropertyName(field.Name);
                writer.WriteRawValue(field.Value.ValueKind == JsonValueKind.Array ? "[]" : field.Value.GetRawText());
            }

            writer.WriteEndObject();
        }

        return bytes.ToArray();
    }

    private static T[]? Entries<T>(JsonElement root, string list, Func<string, T> standIn)
        where T : LiveEntry
    {
        return root.TryGetProperty(list, out JsonElement entries) && entries.ValueKind == JsonValueKind.Array
            ? [.. entries.EnumerateArray().Take(Math.Max(MostLots, MostTools) + 1).Select(Read)]
            : null;

        T Read(JsonElement entry, int index)
        {
            try
            {
                return StrictJson.Parse<T>(entry, $"{list}[{index}]");
            }
            catch (InputException fault)
            {
                bool hasId = entry.ValueKind == JsonValueKind.Object && entry.TryGetProperty("id", out _);
                return standIn(hasId ? entry.GetProperty("id").ToString() : "") with { Faults = [new(fault.Field, fault.Message)] };
            }
        }
    }
}

/// <summary>What is wrong with one field, in a sentence that names its place.</summary>
internal sealed record EntryFault(string? Field, string Message);

/// <summary>What the reading of a lot or tool leaves besides its fields.</summary>
internal abstract record LiveEntry
{
    /// <summary>The table and line, if it came from one.</summary>
    internal (string File, int Line)? Row { get; init; }

    /// <summary>If there are any, the other fields mean nothing.</summary>
    internal IReadOnlyList<EntryFault> Faults { get; init; } = [];
}

/// <summary>A lot in a live state. <see cref="LotDefaults"/> fills in what is left out.</summary>
internal sealed record LiveLot : LiveEntry
{
    public required string Id { get; init; }

    public required string Product { get; init; }

    /// <summary>The step that it waits for, is in, or has just left.</summary>
    public required StepId Step { get; init; }

    /// <summary>Only a waiting lot, the default, is dispatched. The others tell the policy what is coming.</summary>
    public LotActivity? State { get; init; }

    public int? Priority { get; init; }

    public int? Wafers { get; init; }

    public DateTime? Release { get; init; }

    public DateTime? Due { get; init; }

    public DateTime? WaitingSince { get; init; }

    /// <summary>The sum of its waits at earlier steps.</summary>
    public double? EarlierWaitingSeconds { get; init; }

    public IReadOnlyList<LiveDedication>? Dedications { get; init; }

    /// <summary>Set while the lot is inside a critical-queue-time window.</summary>
    public DateTime? QueueTimeDeadline { get; init; }

    public DateTime? HoldUntil { get; init; }

    /// <summary>The only tools that may run its present step.</summary>
    public IReadOnlyList<string>? Tools { get; init; }

    /// <summary>Where it is processing.</summary>
    public string? Tool { get; init; }

    public DateTime? StartedAt { get; init; }

    /// <summary>Without a state, the other fields show it.</summary>
    internal LotActivity Activity =>
        State ?? (StartedAt is not null ? LotActivity.Processing : HoldUntil is not null ? LotActivity.Hold : LotActivity.Waiting);
}

/// <summary>A step that a lot must run on one particular tool.</summary>
internal sealed record LiveDedication
{
    public required StepId Step { get; init; }

    public required string Tool { get; init; }
}

/// <summary>A tool in a live state. Its id is the caller's own.</summary>
internal sealed record LiveTool : LiveEntry
{
    public required string Id { get; init; }

    public required string Group { get; init; }

    /// <summary>A dispatch takes it to be idle by default, and a forecast draws it.</summary>
    public ToolStatus? State { get; init; }

    public string? Setup { get; init; }

    public DateTime? IdleSince { get; init; }

    /// <summary>The lots that it must still run before it may change its setup.</summary>
    public int? MinimumRunLeft { get; init; }

    /// <summary>The expected end of its outage, which for a busy tool follows its job.</summary>
    public DateTime? BackAt { get; init; }

    /// <summary>The end of the setup that is being made.</summary>
    public DateTime? SetupUntil { get; init; }

    public IReadOnlyList<LiveMaintenance>? Maintenance { get; init; }
}

/// <summary>When a tool's next maintenance of one calendar is due, by the clock or in wafers.</summary>
internal sealed record LiveMaintenance
{
    public required string Calendar { get; init; }

    public DateTime? Due { get; init; }

    public double? WafersLeft { get; init; }
}
