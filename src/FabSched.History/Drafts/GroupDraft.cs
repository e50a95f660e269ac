using FabSched.History.Records;
using FabSched.History.Samples;

namespace FabSched.History.Drafts;

/// <summary>A tool group.</summary>
internal sealed class GroupDraft(string name, string? area, List<ToolDraft> tools)
{
    public string Name => name;

    /// <summary>As in SMT2020, a group that is named like <c>Delay_32</c> is a delay, unless the export gives it another area.</summary>
    public string? Area => area ?? (NamesDelay(name) ? "Delay" : null);

    /// <summary>Whether it stands for a wait between steps. Its tools are mere places.</summary>
    public bool IsDelay => NamesDelay(Area);

    /// <summary>With those that are gone.</summary>
    public List<ToolDraft> Tools => tools;

    public IEnumerable<ToolDraft> ToolsToday => tools.Where(tool => !tool.IsGone);

    /// <summary>Whether its tools already have the model's own names, from <c>Litho#1</c> on.</summary>
    public bool HasNumberedTools => ToolsToday.Index().All(tool => tool.Item.Name == $"{name}#{tool.Index + 1}");

    public List<StepDraft> Steps { get; } = [];

    public string Location { get; set; } = "Fab";

    /// <summary>Loading and unloading; null where the gaps between jobs cannot show it.</summary>
    public double? HandlingSeconds { get; set; }

    public bool Cascades { get; set; }

    /// <summary>Whether a cascading tool holds two lots at most.</summary>
    public bool HasTwoSlots { get; set; }

    /// <summary>Whether a cascading tool takes its next lot while it is still setting up for the last.</summary>
    public bool IntervalExcludesSetup { get; set; }

    public bool RanksByPriority { get; set; } = true;

    public bool RanksBySetup { get; set; }

    public bool RanksByCriticalRatio { get; set; }

    /// <summary>Whether a lot that finds several tools idle takes one that has its setup, and not the longest idle.</summary>
    public bool WakesBySetup { get; set; } = true;

    public List<SetupDraft> Setups { get; } = [];

    public int MinimumRun { get; set; }

    /// <summary>The copies of each reticle.</summary>
    public Dictionary<string, int> Reticles { get; } = [];

    public List<CalendarDraft> Calendars { get; } = [];

    public List<WeeklyHours> Closed { get; } = [];

    /// <summary>For lots that found a tool free: where each came from, and the time from leaving there to its track-in here.</summary>
    public List<(GroupDraft From, float Seconds)> Trips { get; } = [];

    /// <summary>The holds that lots were on before they came here, where only the order of jobs shows them.</summary>
    public List<(StepDraft After, double Seconds)> HiddenHolds { get; } = [];

    public List<Guess> Guesses { get; } = [];

    public string NameOf(ToolDraft tool) => HasNumberedTools ? tool.Name : FreeName.OfTool(tool.Name);

    private static bool NamesDelay(string? text) => $"{text}_".StartsWith("Delay_", StringComparison.OrdinalIgnoreCase);
}

/// <summary>One tool.</summary>
internal sealed class ToolDraft(string name)
{
    public string Name => name;

    /// <summary>In the order in which they left it.</summary>
    public List<int> Stays { get; } = [];

    /// <summary>From the state log, in the order of time.</summary>
    public List<Outage> Outages { get; } = [];

    /// <summary>The part of the history in which the fab had this tool.</summary>
    public (double From, double Until) InUse { get; set; }

    public bool IsGone { get; set; }

    public double Speed { get; set; } = 1;

    /// <summary>Beyond those of its group.</summary>
    public List<WeeklyHours> Closed { get; } = [];

    /// <summary>The outages that overlap a stretch of time.</summary>
    public IEnumerable<Outage> OutagesIn(double from, double to)
    {
        (int first, int past) = (0, Outages.Count);
        while (first < past)
        {
            int middle = (first + past) / 2;
            (first, past) = Outages[middle].End <= from ? (middle + 1, past) : (first, middle);
        }

        return first < Outages.Count && Outages[first].Start < to ? Outages.Skip(first).TakeWhile(outage => outage.Start < to) : [];
    }
}

/// <summary>A setup, with the time to change to it.</summary>
internal sealed class SetupDraft(string name)
{
    public string Name => name;

    public RandomTime Time { get; set; } = RandomTime.Constant(0);

    /// <summary>Whether it is made for every lot.</summary>
    public bool Always { get; set; }
}

/// <summary>A recipe. <paramref name="Tools"/> has each qualified tool's speed at it, and is empty if all tools run it alike.</summary>
internal sealed record RecipeDraft(string Name, Dictionary<ToolDraft, double> Tools)
{
    public bool RunsOn(ToolDraft tool) => Tools.Count == 0 || Tools.ContainsKey(tool);
}

/// <summary>Outages that recur on each tool of a group.</summary>
internal abstract record CalendarDraft(string Name, RandomTime Length);

/// <summary>Outages at random times.</summary>
internal sealed record BreakdownDraft(string Name, RandomTime Length, double SecondsBetween, bool InterruptsJobs)
    : CalendarDraft(Name, Length)
{
    /// <summary>The standard deviation of the time between them, divided by its mean. It is 1 if they come purely by chance.</summary>
    public double Variation { get; init; } = 1;

    /// <summary>How many the state log has, if they are true breakdowns; otherwise 0.</summary>
    public int Count { get; init; }
}

/// <summary>Planned outages, after a number of seconds or of wafers.</summary>
internal sealed record MaintenanceDraft(string Name, RandomTime Length, double Period, bool CountsWafers) : CalendarDraft(Name, Length);

/// <summary>A stretch of the week, in half hours from Monday's start in local time. It may run on into the next week.</summary>
internal readonly record struct WeeklyHours(int First, int Count)
{
    public const int PerDay = 48;
    public const int PerWeek = 7 * PerDay;
    public const double Seconds = 1_800;

    public bool Contains(int halfHour) => (halfHour - First + PerWeek) % PerWeek < Count;
}
