using FabSched.Simulation.Clocks;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;

namespace FabSched.Simulation.Live;

/// <summary>A fab at one moment, as its manufacturing execution system knows it. <see cref="StateClock"/> settles its times.</summary>
internal sealed record StateDocument
{
    public const int MostBytes = 16 << 20;
    public const int MostLots = 20_000;
    public const int MostTools = 20_000;
    public const int MostReticles = 20_000;
    public const int MostIdLength = 200;

    /// <summary>For the host to find the fab by. Whatever reads the state already has its fab.</summary>
    public string? Fab { get; init; }

    public required Stamp Time { get; init; }

    /// <summary>The zone of the times that have none, such as <c>Asia/Taipei</c>. By default, the fab's.</summary>
    public string? Zone { get; init; }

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

    /// <summary>The copies that are away or on a tool. Those of the lots in process need not be listed.</summary>
    public IReadOnlyList<LiveReticle>? Reticles { get; init; }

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
            return PlainState.TryRead(StrictJson.AsUtf8(json)) ?? StrictJson.Parse<StateDocument>(json);
        }
        catch (InputException fault) when (fault.Field?.Contains("s[", StringComparison.Ordinal) == true)
        {
            if (FaultyEntries.Salvage(StrictJson.AsUtf8(json).ToArray()) is { } salvaged)
            {
                return salvaged;
            }

            throw;
        }
    }

    internal ModelOptions Options => new(Model, QueueTimeFirst, MaintenanceWindow);

    public SimulationModel ToModel() => Options.ToModel();
}

/// <summary>What is wrong with one field, in a sentence that names its place.</summary>
internal sealed record EntryFault(string? Field, string Message);

/// <summary>The base of a lot or tool in a state: where it was read from, and its faults.</summary>
internal abstract record LiveEntry
{
    /// <summary>The table and line, if it came from one.</summary>
    internal (string File, int Line)? Row { get; init; }

    /// <summary>If there are any, the other fields may be missing.</summary>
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

    /// <summary>Where a table gives a word in place of the priority.</summary>
    internal PriorityClass? PriorityClass { get; init; }

    public int? Wafers { get; init; }

    public Stamp? Release { get; init; }

    public Stamp? Due { get; init; }

    public Stamp? WaitingSince { get; init; }

    /// <summary>The sum of its waits at earlier steps.</summary>
    public double? EarlierWaitingSeconds { get; init; }

    public IReadOnlyList<LiveDedication>? Dedications { get; init; }

    /// <summary>Set while the lot is inside a critical-queue-time window.</summary>
    public Stamp? QueueTimeDeadline { get; init; }

    public Stamp? HoldUntil { get; init; }

    /// <summary>Without <see cref="HoldUntil"/>, a forecast draws the rest of the hold from the route.</summary>
    public Stamp? HoldSince { get; init; }

    /// <summary>The only tools that may run its present step.</summary>
    public IReadOnlyList<string>? Tools { get; init; }

    /// <summary>Where it is processing.</summary>
    public string? Tool { get; init; }

    public Stamp? StartedAt { get; init; }

    /// <summary>Set where it is taken to be on hold though it is said to be processing.</summary>
    internal bool StillOnTool { get; init; }

    internal bool HasPriority => Priority is not null || PriorityClass is not null;

    /// <summary>Without a state, the other fields show it.</summary>
    internal LotActivity Activity =>
        State ?? (StartedAt is not null ? LotActivity.Processing
            : (HoldUntil ?? HoldSince) is not null ? LotActivity.Hold : LotActivity.Waiting);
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

    /// <summary>It may be left out where the id is the fab's own name for the tool.</summary>
    public string? Group { get; init; }

    /// <summary>A dispatch takes it to be idle by default, and a forecast draws it.</summary>
    public ToolStatus? State { get; init; }

    /// <summary>Where a table says only that it is not down.</summary>
    internal bool IsUp { get; init; }

    public string? Setup { get; init; }

    public Stamp? IdleSince { get; init; }

    /// <summary>The lots that it must still run before it may change its setup.</summary>
    public int? MinimumRunLeft { get; init; }

    /// <summary>The expected end of its outage, which for a busy tool follows its job.</summary>
    public Stamp? BackAt { get; init; }

    /// <summary>The end of the setup that is being made.</summary>
    public Stamp? SetupUntil { get; init; }

    public IReadOnlyList<LiveMaintenance>? Maintenance { get; init; }

    /// <summary>The recipes that it may run today, in place of those that the fab's files give it.</summary>
    public IReadOnlyList<string>? Recipes { get; init; }
}

/// <summary>One copy of a reticle. The copies of a reticle share its id.</summary>
internal sealed record LiveReticle : LiveEntry
{
    public required string Id { get; init; }

    /// <summary>No other tool can have it until this one is idle.</summary>
    public string? Tool { get; init; }

    /// <summary>When it is back from cleaning or repair, or leaves its tool.</summary>
    public Stamp? BackAt { get; init; }
}

/// <summary>When a tool's next maintenance of one calendar is due, by the clock or in wafers.</summary>
internal sealed record LiveMaintenance
{
    public required string Calendar { get; init; }

    public Stamp? Due { get; init; }

    public double? WafersLeft { get; init; }
}
