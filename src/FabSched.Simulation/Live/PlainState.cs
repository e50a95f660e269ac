using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Engine;

namespace FabSched.Simulation.Live;

/// <summary>
/// A shortcut for a state in plain JSON: known fields, each given once, in their usual spelling and not null. The serialiser is slow to
/// start, and source generation would make it slower for each lot. At anything else this gives up, and the serialiser reads the state.
/// </summary>
internal ref struct PlainState(ReadOnlySpan<byte> json, Span<char> word)
{
    private const int LongestWord = 32;

    private static readonly Stamp.Converter Stamps = new();
    private static readonly StepId.Converter Steps = new();

    private readonly Span<char> word = word;
    private Utf8JsonReader reader = new(json);

    private delegate T Reading<T>(ref PlainState state);

    public static StateDocument? TryRead(ReadOnlySpan<byte> json)
    {
        try
        {
            PlainState state = new(json, stackalloc char[LongestWord]);
            state.reader.Read();
            StateDocument document = state.Document();
            return state.reader.Read() ? null : document;
        }
        catch (Exception unusual) when (unusual is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            return null;
        }
    }

    private static void Require([DoesNotReturnIf(false)] bool isPlain)
    {
        if (!isPlain)
        {
            throw new JsonException();
        }
    }

    /// <summary>False if the field was given before.</summary>
    private static bool Set<T>(ref T field, T value)
    {
        bool isFirst = field is null;
        field = value;
        return isFirst;
    }

    private StateDocument Document()
    {
        (string? fab, string? zone, string? model, Stamp? time, double? window) = (null, null, null, null, null);
        (bool? queueTimeFirst, bool? skipInvalid) = (null, null);
        (List<LiveLot>? lots, List<LiveTool>? tools, List<LiveReticle>? reticles) = (null, null, null);
        for (Open(); NextField(out int length);)
        {
            Require(word[..length] switch
            {
                "fab" => Set(ref fab, Text()),
                "time" => Set(ref time, Time()),
                "zone" => Set(ref zone, Text()),
                "model" => Set(ref model, Text()),
                "queueTimeFirst" => Set(ref queueTimeFirst, reader.GetBoolean()),
                "maintenanceWindow" => Set(ref window, Number()),
                "skipInvalid" => Set(ref skipInvalid, reader.GetBoolean()),
                "lots" => Set(ref lots, List((ref state) => state.Lot())),
                "tools" => Set(ref tools, List((ref state) => state.Tool())),
                "reticles" => Set(ref reticles, List((ref state) => state.Reticle())),
                _ => false,
            });
        }

        Require(time is not null && lots is not null);
        return new()
        {
            Fab = fab,
            Time = time.Value,
            Zone = zone,
            Model = model,
            QueueTimeFirst = queueTimeFirst,
            MaintenanceWindow = window,
            SkipInvalid = skipInvalid,
            Lots = lots,
            Tools = tools,
            Reticles = reticles,
        };
    }

    private LiveLot Lot()
    {
        (string? id, string? product, string? tool, StepId? step, LotActivity? activity) = (null, null, null, null, null);
        (int? priority, int? wafers, double? earlier) = (null, null, null);
        Stamp? release = null, due = null, waitingSince = null, deadline = null, holdUntil = null, holdSince = null, startedAt = null;
        (List<LiveDedication>? dedications, List<string>? tools) = (null, null);
        for (Open(); NextField(out int length);)
        {
            Require(word[..length] switch
            {
                "id" => Set(ref id, Text()),
                "product" => Set(ref product, Text()),
                "step" => Set(ref step, Step()),
                "state" => Set(ref activity, Word<LotActivity>()),
                "priority" => Set(ref priority, reader.GetInt32()),
                "wafers" => Set(ref wafers, reader.GetInt32()),
                "release" => Set(ref release, Time()),
                "due" => Set(ref due, Time()),
                "waitingSince" => Set(ref waitingSince, Time()),
                "earlierWaitingSeconds" => Set(ref earlier, Number()),
                "dedications" => Set(ref dedications, List((ref state) => state.Dedication())),
                "queueTimeDeadline" => Set(ref deadline, Time()),
                "holdUntil" => Set(ref holdUntil, Time()),
                "holdSince" => Set(ref holdSince, Time()),
                "tools" => Set(ref tools, List((ref state) => state.Text())),
                "tool" => Set(ref tool, Text()),
                "startedAt" => Set(ref startedAt, Time()),
                _ => false,
            });
        }

        Require(id is not null && product is not null && step is not null);
        return new()
        {
            Id = id,
            Product = product,
            Step = step.Value,
            State = activity,
            Priority = priority,
            Wafers = wafers,
            Release = release,
            Due = due,
            WaitingSince = waitingSince,
            EarlierWaitingSeconds = earlier,
            Dedications = dedications,
            QueueTimeDeadline = deadline,
            HoldUntil = holdUntil,
            HoldSince = holdSince,
            Tools = tools,
            Tool = tool,
            StartedAt = startedAt,
        };
    }

    private LiveTool Tool()
    {
        (string? id, string? group, string? setup, ToolStatus? status, int? runLeft) = (null, null, null, null, null);
        Stamp? idleSince = null, backAt = null, setupUntil = null;
        (List<LiveMaintenance>? maintenance, List<string>? recipes) = (null, null);
        for (Open(); NextField(out int length);)
        {
            Require(word[..length] switch
            {
                "id" => Set(ref id, Text()),
                "group" => Set(ref group, Text()),
                "state" => Set(ref status, Word<ToolStatus>()),
                "setup" => Set(ref setup, Text()),
                "idleSince" => Set(ref idleSince, Time()),
                "minimumRunLeft" => Set(ref runLeft, reader.GetInt32()),
                "backAt" => Set(ref backAt, Time()),
                "setupUntil" => Set(ref setupUntil, Time()),
                "maintenance" => Set(ref maintenance, List((ref state) => state.Maintenance())),
                "recipes" => Set(ref recipes, List((ref state) => state.Text())),
                _ => false,
            });
        }

        Require(id is not null);
        return new()
        {
            Id = id,
            Group = group,
            State = status,
            Setup = setup,
            IdleSince = idleSince,
            MinimumRunLeft = runLeft,
            BackAt = backAt,
            SetupUntil = setupUntil,
            Maintenance = maintenance,
            Recipes = recipes,
        };
    }

    private LiveDedication Dedication()
    {
        (StepId? step, string? tool) = (null, null);
        for (Open(); NextField(out int length);)
        {
            Require(word[..length] switch { "step" => Set(ref step, Step()), "tool" => Set(ref tool, Text()), _ => false });
        }

        Require(step is not null && tool is not null);
        return new() { Step = step.Value, Tool = tool };
    }

    private LiveMaintenance Maintenance()
    {
        (string? calendar, Stamp? due, double? wafersLeft) = (null, null, null);
        for (Open(); NextField(out int length);)
        {
            Require(word[..length] switch
            {
                "calendar" => Set(ref calendar, Text()),
                "due" => Set(ref due, Time()),
                "wafersLeft" => Set(ref wafersLeft, Number()),
                _ => false,
            });
        }

        Require(calendar is not null);
        return new() { Calendar = calendar, Due = due, WafersLeft = wafersLeft };
    }

    private LiveReticle Reticle()
    {
        (string? id, string? tool, Stamp? backAt) = (null, null, null);
        for (Open(); NextField(out int length);)
        {
            Require(word[..length] switch
            {
                "id" => Set(ref id, Text()),
                "tool" => Set(ref tool, Text()),
                "backAt" => Set(ref backAt, Time()),
                _ => false,
            });
        }

        Require(id is not null);
        return new() { Id = id, Tool = tool, BackAt = backAt };
    }

    private void Open() => Require(reader.TokenType == JsonTokenType.StartObject);

    /// <summary>Puts the next field's name in <see cref="word"/>, and moves on to its value.</summary>
    private bool NextField(out int length)
    {
        bool hasField = reader.Read() && reader.TokenType == JsonTokenType.PropertyName;
        length = hasField ? reader.CopyString(word) : 0;
        return hasField && reader.Read();
    }

    private List<T> List<T>(Reading<T> item)
    {
        Require(reader.TokenType == JsonTokenType.StartArray);
        List<T> items = [];
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            items.Add(item(ref this));
        }

        return items;
    }

    private string Text() => reader.GetString() ?? throw new JsonException();

    private double Number() => reader.GetDouble() is var number && double.IsFinite(number) ? number : throw new JsonException();

    private Stamp Time() => Stamps.Read(ref reader, typeof(Stamp), null!);

    private StepId Step() => Steps.Read(ref reader, typeof(StepId), null!);

    /// <summary>The parser alone would also take numbers, lists and spaces.</summary>
    private T Word<T>()
        where T : struct, Enum
    {
        ReadOnlySpan<char> text = word[..reader.CopyString(word)];
        Require(!text.ContainsAnyExceptInRange('a', 'z'));
        return Enum.Parse<T>(text, ignoreCase: true);
    }
}
