using FabSched.Simulation;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.Tables;

namespace FabSched.Serving;

/// <summary>Checks one request against the fab, and puts it in the engine's terms. The request's time becomes time zero.</summary>
internal sealed class RequestReader(DispatchRequest request, FabTables tables, FabNames names, LotDefaults defaults)
{
    private const double LongestSeconds = Simulator.MaximumDays * Duration.Day;

    private readonly Dictionary<string, int> toolNumbers = [];
    private readonly HashSet<string> lotIds = [];
    private readonly int[] toolsListed = new int[tables.Groups.Length];
    private readonly long nowTicks = UtcTicks(request.Time);

    // The entry being read, for messages.
    private (string List, int Index) entry;

    /// <summary>The lots and the tools keep the request's order.</summary>
    public FloorState Read()
    {
        ToolState[] tools = ReadList("tools", request.Tools, DispatchRequest.MostTools, ReadTool);
        return new(NowSeconds: 0, ReadList("lots", request.Lots, DispatchRequest.MostLots, ReadLot), tools);
    }

    private TState[] ReadList<TEntry, TState>(string list, IReadOnlyList<TEntry> entries, int most, Func<TEntry, TState> read)
    {
        if (entries.Count > most)
        {
            throw StrictJson.Fault(list, $"has {entries.Count:N0} entries, more than the limit of {most:N0}");
        }

        TState[] states = new TState[entries.Count];
        for (int index = 0; index < states.Length; index++)
        {
            entry = (list, index);
            states[index] = read(entries[index] ?? throw StrictJson.Fault($"{list}[{index}]", "must be an object, not null"));
        }

        return states;
    }

    private ToolState ReadTool(RequestTool tool)
    {
        int group = Find(names.Groups, tool.Group, "group", "a tool group of this fab");
        int number = tables.Groups[group].FirstTool + toolsListed[group];
        CheckId(tool.Id, isNew: toolNumbers.TryAdd(tool.Id, number));
        if (++toolsListed[group] > tables.Groups[group].Tools)
        {
            throw Fault("group", $"is one tool too many for {tool.Group}, which has {tables.Groups[group].Tools} in this fab");
        }

        if (tool.Setup is not null && !names.Setups.Contains(tool.Setup))
        {
            throw Unknown("setup", tool.Setup, "a setup of this fab", names.Setups);
        }

        CheckRange(tool.MinimumRunLeft, "minimumRunLeft", 0, int.MaxValue);
        return new(number, tool.State ?? ToolStatus.Idle, tool.Setup, Past(tool.IdleSince, "idleSince") ?? 0, tool.MinimumRunLeft ?? 0);
    }

    private LotState ReadLot(RequestLot lot)
    {
        CheckId(lot.Id, isNew: lotIds.Add(lot.Id));
        int product = Find(names.Products, lot.Product, "product", "a product of this fab");
        int step = FindStep(product, lot.Step, "step");
        CheckRange(lot.Priority, "priority", -Tiers.HighestPriority, Tiers.HighestPriority);
        CheckRange(lot.Wafers, "wafers", 1, FabLimits.WafersPerLot);
        CheckRange(lot.EarlierWaitingSeconds, "earlierWaitingSeconds", 0, LongestSeconds);
        double? release = Seconds(lot.Release, "release"), due = Seconds(lot.Due, "due"), arrival = Past(lot.WaitingSince, "waitingSince");
        return defaults.Complete(lot, product, step, release, due, arrival) with
        {
            Dedications = lot.Dedications is { Count: > 0 } dedications ? ReadDedications(product, dedications) : [],
            QueueTimeDeadlineSeconds = Seconds(lot.QueueTimeDeadline, "queueTimeDeadline"),
        };
    }

    private List<(int Step, int Tool)> ReadDedications(int product, IReadOnlyList<RequestDedication> dedications)
    {
        List<(int Step, int Tool)> read = [];
        foreach (RequestDedication? dedication in dedications)
        {
            string field = $"dedications[{read.Count}]";
            int position = FindStep(product, (dedication ?? throw Fault(field, "must be an object, not null")).Step, field + ".step");
            Step step = tables.Routes.Steps[tables.Routes.FirstStep[product] + position];
            if (step.DedicationSlot == Step.None)
            {
                throw Fault(field + ".step", "is not a step that the route dedicates");
            }

            if (read.Exists(earlier => earlier.Step == position))
            {
                throw Fault(field + ".step", "is given twice");
            }

            int tool = Find(toolNumbers, dedication.Tool, field + ".tool", "among the request's tools, which may be listed as busy");
            if (tables.GroupOfTool[tool] != step.Group)
            {
                string group = tables.Fab.Definition.ToolGroups[step.Group].Name;
                throw Fault(field + ".tool", $"must be a tool of {group}, which runs that step");
            }

            read.Add((position, tool));
        }

        return read;
    }

    private int FindStep(int product, StepId step, string field) => Find(names.Steps[product], step.Label, field, "a step of this product");

    private int Find(Dictionary<string, int> known, string name, string field, string kind) =>
        known.TryGetValue(name, out int number) ? number : throw Unknown(field, name, kind, known.Keys);

    private void CheckId(string id, bool isNew)
    {
        if (id.Length is 0 or > DispatchRequest.MostIdLength)
        {
            throw Fault("id", $"must have 1 to {DispatchRequest.MostIdLength} characters");
        }

        if (!isNew)
        {
            throw Fault("id", $"repeats '{StrictJson.Excerpt(id)}'");
        }
    }

    private void CheckRange(double? value, string field, double least, double most)
    {
        if (value is { } given && !(given >= least && given <= most))
        {
            throw Fault(field, FormattableString.Invariant($"must be from {least:N0} to {most:N0}, not {given}"));
        }
    }

    private double? Past(DateTime? time, string field) => Seconds(time, field) switch
    {
        > 0 => throw Fault(field, "is after the request's time"),
        var seconds => seconds,
    };

    // Systems write the year 1 or 9999 for a date that they do not know, and that would swamp every score in the decision.
    private double? Seconds(DateTime? time, string field)
    {
        double? seconds = time is { } given ? (UtcTicks(given) - nowTicks) / (double)TimeSpan.TicksPerSecond : null;
        return seconds is < -LongestSeconds or > LongestSeconds
            ? throw Fault(field, "is more than a hundred years from the request's time. Leave it out if it is not known")
            : seconds;
    }

    private static long UtcTicks(DateTime time) => (time.Kind == DateTimeKind.Local ? time.ToUniversalTime() : time).Ticks;

    private InputException Unknown(string field, string name, string kind, IEnumerable<string> known) =>
        Fault(field, $"'{StrictJson.Excerpt(name)}' is not {kind}{FabNames.Hint(name, known)}");

    private InputException Fault(string field, string complaint) => StrictJson.Fault($"{entry.List}[{entry.Index}].{field}", complaint);
}
