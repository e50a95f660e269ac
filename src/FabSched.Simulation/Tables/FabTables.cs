using System.Runtime.CompilerServices;
using FabSched.Simulation.Fabs;

namespace FabSched.Simulation.Tables;

/// <summary>What never changes about a tool group. Its tools are numbered from <paramref name="FirstTool"/>.</summary>
internal readonly record struct Group(int FirstTool, int Tools, bool Batches, bool Dedicates, SetupTable Setups)
{
    public bool HasSetups { get; } = Setups.Needs.Length > 1;

    /// <summary>Where its setups begin in a list of all groups' setups.</summary>
    public int FirstSetupKey { get; init; }

    /// <summary>See <see cref="ToolGroup.RanksByCriticalRatio"/>.</summary>
    public bool RanksByCriticalRatio { get; init; }

    public bool HasMinimumRuns { get; } = Setups.Runs.Any(run => run?.MinimumLots > 0);

    /// <summary>Whether a lot that finds several tools idle takes the one with the least setup, and not just the longest idle.</summary>
    public bool WakesByLeastSetup { get; init; }

    public bool UsesReticles { get; init; }

    /// <summary>Whether its tools have names, qualifications, reticles or closed hours. Results then give each tool's own load.</summary>
    public bool ToolsDiffer { get; init; }
}

/// <summary>
/// One calendar on one tool. <paramref name="Share"/> is the tool's place in its group, from 0 to 1, which staggers maintenance.
/// </summary>
internal readonly record struct ToolCalendar(Calendar Calendar, int Tool, double Share)
{
    /// <summary>The periods by which a maintenance may be early or late.</summary>
    public double Window { get; init; }

    public bool CountsWafers => Calendar.Kind == OutageKind.WaferMaintenance;

    /// <summary>The window in seconds, or in whole wafers.</summary>
    public double Leeway => CountsWafers ? Math.Floor(Window * Calendar.PeriodWafers) : Window * Calendar.Period.MeanSeconds;
}

/// <summary>A fab under one model, flattened into arrays. Built once, and shared by every simulator.</summary>
internal sealed class FabTables
{
    /// <summary>Each maintenance window makes another model, and anyone may ask for any, so a fab keeps only those used last.</summary>
    public const int MostKept = 8;

    /// <summary>The last to be used comes last.</summary>
    private static readonly ConditionalWeakTable<Fab, List<FabTables>> Built = [];

    private FabTables(Fab fab, SimulationModel model)
    {
        model.CheckWindow();
        Fab = fab;
        Model = model;
        FabDefinition definition = fab.Definition;
        LotTypes = [.. definition.LotTypes];
        Orders = [.. definition.Orders.OrderBy(order => order.StartSeconds)];
        SeriesOfOrder = LotSeries.Of(Orders, definition.Pairing?.OrderKeys);
        Groups = BuildGroups(definition);
        GroupOfTool = [.. Groups.SelectMany((group, index) => Enumerable.Repeat(index, group.Tools))];
        Routes = new RouteTable(definition, model, Groups);
        (Recipes, Reticles, Hours) = (new(definition, Groups), new(definition), new(definition, Groups));
        Calendars = [.. definition.Calendars.SelectMany(OnEachTool)];
        ILookup<int, int> byTool = Enumerable.Range(0, Calendars.Length)
            .Where(index => Calendars[index].Calendar.Kind == OutageKind.WaferMaintenance)
            .ToLookup(index => Calendars[index].Tool);
        WaferCalendarsOfTool = [.. Enumerable.Range(0, ToolCount).Select(tool => byTool[tool].ToArray())];
        Windows = new(Calendars, ToolCount);
        Plan = new(definition, Routes);
    }

    public Fab Fab { get; }

    public SimulationModel Model { get; }

    public LotType[] LotTypes { get; }

    /// <summary>The orders, sorted by their first release.</summary>
    public Order[] Orders { get; }

    public LotSeries[] SeriesOfOrder { get; }

    public Group[] Groups { get; }

    public int[] GroupOfTool { get; }

    public RouteTable Routes { get; }

    public RecipeTable Recipes { get; }

    public ReticleTable Reticles { get; }

    public HoursTable Hours { get; }

    public ToolCalendar[] Calendars { get; }

    public int[][] WaferCalendarsOfTool { get; }

    public WindowTable Windows { get; }

    public bool HasWindows => Windows.Count > 0;

    public PlanTable Plan { get; }

    public int ToolCount => GroupOfTool.Length;

    public static FabTables Of(Fab fab, SimulationModel model)
    {
        List<FabTables> kept = Built.GetOrAdd(fab, static _ => []);
        lock (kept)
        {
            FabTables tables = kept.Find(each => each.Model == model) ?? new(fab, model);
            kept.Remove(tables);
            kept.Add(tables);
            kept.RemoveRange(0, Math.Max(0, kept.Count - MostKept));
            return tables;
        }
    }

    /// <summary>Whether the fab's files give the tool a name; see <see cref="ToolGroup.NameOf"/>.</summary>
    public bool HasOwnName(int tool) =>
        tool - Groups[GroupOfTool[tool]].FirstTool < Fab.Definition.ToolGroups[GroupOfTool[tool]].Stations.Count;

    public string ToolName(int tool) => Fab.Definition.ToolGroups[GroupOfTool[tool]].NameOf(tool - Groups[GroupOfTool[tool]].FirstTool);

    /// <summary>What the files call a lot. One from a snapshot of the first release has only its type and serial number.</summary>
    public string LotName(int id, int type, int order, int number) =>
        order > 0 && Orders[order - 1].Name != "" ? Orders[order - 1].LotName(number)
        : id < Fab.Definition.InitialLots.Count ? Fab.Definition.InitialLots[id].Name
        : $"{LotTypes[type].Name}#{id}";

    private static Group[] BuildGroups(FabDefinition definition)
    {
        ILookup<int, RouteStep> stepsOf = definition.Products.SelectMany(product => product.Steps).ToLookup(step => step.ToolGroup);
        ChangeOverTimes changeOvers = new(definition.ChangeOvers);
        Group[] groups = new Group[definition.ToolGroups.Count];
        bool saysHowToWake = definition.ToolGroups.Any(group => group.WakesByLeastSetup);
        HashSet<int> particular =
            [.. definition.Qualifications.Select(row => row.ToolGroup), .. definition.ClosedHours.Select(hours => hours.ToolGroup)];
        for (int index = 0, firstTool = 0; index < groups.Length; firstTool += groups[index++].Tools)
        {
            ToolGroup group = definition.ToolGroups[index];
            IEnumerable<RouteStep> steps = stepsOf[index];
            bool usesReticles = steps.Any(step => step.Reticle is not null);
            groups[index] = new(
                firstTool,
                group.Tools,
                Batches: steps.Any(step => step.BatchMaximumWafers > 0),
                Dedicates: steps.Any(step => step.DedicatesStep is not null),
                new SetupTable(group, steps, changeOvers))
            {
                FirstSetupKey = index == 0 ? 0 : groups[index - 1].FirstSetupKey + groups[index - 1].Setups.Names.Length,
                RanksByCriticalRatio = group.RanksByCriticalRatio,
                WakesByLeastSetup = group.WakesByLeastSetup || !saysHowToWake,
                UsesReticles = usesReticles,
                ToolsDiffer = usesReticles || group.Stations.Count > 0 || particular.Contains(index),
            };
        }

        return groups;
    }

    private IEnumerable<ToolCalendar> OnEachTool(Calendar calendar)
    {
        Group group = Groups[calendar.ToolGroup];
        double window = calendar.Kind == OutageKind.Breakdown ? 0 : calendar.Window ?? Model.MaintenanceWindow;
        if (window > 0 && !Model.AllowsWindows)
        {
            throw new InputException($"The calendar '{calendar.Name}' has a WINDOW, and the {Model.Name} model has no windows.", "model");
        }

        int old = Fab.Definition.Pairing?.ToolsBefore[calendar.ToolGroup] ?? group.Tools;
        return (calendar.OnlyTool is { } only ? [only] : Enumerable.Range(0, group.Tools))
            .Select(k => new ToolCalendar(calendar, group.FirstTool + k, Share(k)) { Window = window });

        double Share(int k) => k < old ? (k + 1.0) / old : (k - old + 0.5) / (group.Tools - old);
    }
}
