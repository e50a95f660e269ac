using FabSched.Simulation.Clocks;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>
/// A state that has been checked against its fab. Its time is time zero. Its lots are sorted by release and then by id, because their order
/// selects the random draws and breaks ties. So the order of an export's rows changes nothing.
/// </summary>
/// <param name="Floor">In the engine's terms.</param>
/// <param name="Lots">What the document says of each lot of <paramref name="Floor"/>, with its contradictions settled.</param>
/// <param name="ToolIds">By the engine's numbers; null for a tool that the state does not name.</param>
/// <param name="Skipped">The entries that were left out.</param>
internal sealed record CheckedState(FloorState Floor, IReadOnlyList<LiveLot> Lots, string?[] ToolIds, SkippedEntry[] Skipped)
{
    /// <summary>When it was taken, in UTC.</summary>
    public required DateTime Time { get; init; }

    /// <summary>The zone that its times were read in.</summary>
    public required Zone Zone { get; init; }

    /// <summary>The places in <see cref="Lots"/>, in the order in which the document lists them.</summary>
    public required int[] Listing { get; init; }

    /// <summary>What was doubtful in it, and how that was read.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }
}

/// <summary>Checks one state against the fab, and puts it in the engine's terms.</summary>
internal sealed class StateReader
{
    private readonly FabTables tables;
    private readonly FabNames names;
    private readonly StateDocument document;
    private readonly StateClock clock;
    private readonly StateFaults faults;
    private readonly StateDoubts doubts = new();
    private readonly ToolNumbers numbers;

    private StateReader(StateDocument document, FabTables tables)
    {
        StateFaults.CheckCount("tool", document.Tools?.Count ?? 0, StateDocument.MostTools);
        StateFaults.CheckCount("lot", document.Lots.Count, StateDocument.MostLots);
        StateFaults.CheckCount("reticle", document.Reticles?.Count ?? 0, StateDocument.MostReticles);
        (this.document, this.tables, names) = (document, tables, FabNames.Of(tables));
        clock = new(document, tables.Fab.Definition);
        faults = new(clock, skipsInvalid: document.SkipInvalid == true);
        numbers = new(tables, names, document.Tools ?? []);
    }

    /// <exception cref="InputException">It lists every entry that cannot be used, unless the state asks to skip them.</exception>
    public static CheckedState Read(StateDocument document, FabTables tables) => new StateReader(document, tables).Read();

    private CheckedState Read()
    {
        LotContradictions contradictions = new(document.Lots, names, numbers, clock, doubts);
        LiveLot?[] given = [.. document.Lots.Select(lot => lot is null ? null : contradictions.Settle(lot))];
        (ToolEntries toolEntries, LotEntries lotEntries) =
            (new(tables, numbers, faults, clock, doubts), new(tables, numbers, faults, doubts, document));
        numbers.Assign(given.OfType<LiveLot>().SelectMany(lotEntries.UnlistedTools));

        var tools = faults.ReadEach("tool", document.Tools ?? [], tool => tool.Id, toolEntries.Read);
        var listed = faults.ReadEach("lot", given, lot => lot.Id, lotEntries.Read);
        ReticleEntries reticleEntries = new(tables, numbers, faults, clock, doubts);
        ReticleState[] reticles = reticleEntries.Read(document.Reticles ?? []);
        if (document.SkipInvalid != true)
        {
            faults.ThrowIfAny();
        }

        int[] order = Order(listed);
        LotState[] lots = [.. order.Select(lot => listed[lot].State)];
        LiveLot[] entries = [.. order.Select(lot => listed[lot].Entry)];
        FloorState floor = new(NowSeconds: 0, lots, SettleTools(tools, toolEntries, lots, given)) { Reticles = reticles };
        reticleEntries.CheckAgainst(reticles, tables.Reticles.Count == 0 ? [] : lots);
        TodaysRecipes.Check(tables, floor, entries, doubts);
        int[] listing = new int[order.Length];
        foreach (var (place, index) in order.Index())
        {
            listing[index] = place;
        }

        return new(floor, entries, numbers.Ids, faults.Skipped)
        {
            Time = clock.Now,
            Zone = clock.Zone,
            Listing = listing,
            Warnings =
                [.. OtherFab(), .. document.Warnings, .. clock.Warnings(), .. names.Defaults.Doubts(entries, lots), .. doubts.Warnings],
        };
    }

    private ToolState[] SettleTools(List<(LiveTool Entry, ToolState State)> tools, ToolEntries reader, LotState[] lots, LiveLot?[] given)
    {
        IEnumerable<ToolState> skipped = (document.Tools ?? []).Where(tool => tool is not null && faults.IsFaulty("tool", tool.Id))
            .Select(reader.RemainsOf).OfType<ToolState>().OrderByDescending(tool => (tool.Status, tool.BackAtSeconds));
        ToolState[] settled = new FloorContradictions(tables, numbers.Ids, doubts)
            .Settle(skipped.Concat(tools.Select(tool => tool.State)), lots, ToolsOfLostJobs(given));

        // A tool that is only said to be up is idle unless a lot is on it, and a forecast must not draw it as down.
        HashSet<int> up = [.. tools.Where(tool => tool.Entry.IsUp).Select(tool => tool.State.Tool)];
        return Array.ConvertAll(settled, tool => up.Contains(tool.Tool) ? tool with { IsStated = true } : tool);
    }

    /// <summary>Lots without dates come last.</summary>
    private static int[] Order(List<(LiveLot Entry, LotState State)> lots)
    {
        double[] releases = [.. lots.Select(lot => lot.State.HasDates ? lot.State.ReleaseSeconds : double.MaxValue)];
        int[] order = [.. Enumerable.Range(0, lots.Count)];
        Array.Sort(order, (first, second) => releases[first] != releases[second]
            ? releases[first].CompareTo(releases[second])
            : IdOrder.Natural.Compare(lots[first].Entry.Id, lots[second].Entry.Id));
        return order;
    }

    /// <summary>A lot that is skipped, or put on hold in mid-job, still keeps its tool busy.</summary>
    private HashSet<int> ToolsOfLostJobs(LiveLot?[] lots) =>
    [
        .. lots.Where(lot => lot is { Tool: not null }
                && (lot.StillOnTool || (lot.Activity == LotActivity.Processing && faults.IsFaulty("lot", lot.Id))))
            .Select(lot => numbers.NumberOf(lot!.Tool!)).OfType<int>(),
    ];

    private IEnumerable<string> OtherFab() =>
        document.Fab is { } named && !named.Equals(tables.Fab.Name, StringComparison.OrdinalIgnoreCase)
            ? [$"The state says that it is of the fab '{StrictJson.Excerpt(named)}', but it is used with '{tables.Fab.Name}'."]
            : [];
}
