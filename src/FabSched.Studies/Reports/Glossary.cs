using FabSched.Learning.TypedRules;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Dispatching;

namespace FabSched.Studies.Reports;

/// <summary>A name, and what follows it to make a sentence.</summary>
internal sealed record Term(string Name, string Meaning);

/// <summary>The terms that reports explain. docs/glossary.md has the same sentences, and a test keeps the two equal.</summary>
internal static class Glossary
{
    public static readonly Term Dispatcher =
        new("A dispatcher", "decides which waiting lot goes next on a free tool. It is a rule or a learned policy.");

    public static readonly Term Seed = new(
        "A seed", "fixes the random events of one simulation, such as breakdowns. Everything in a comparison runs on the same seeds.");

    public static readonly Term Interval = new(
        "The 95% interval", "shows how far chance could have moved a difference. The difference is clear if its interval excludes zero.");

    public static readonly Term Future = new("A future", "is one simulation from the fab's present state, with its own random events.");

    public static readonly Term Range =
        new("The 80% range", "holds 80% of the simulated outcomes. Of the others, half are lower and half are higher.");

    public static readonly Term Starts = new("Starts", "are the lots that are released into the fab.");

    public static readonly Term Qualification = new("A qualification", "allows one tool to run one recipe.");

    public static readonly Term Reticle = new("A reticle", "is the mask for one layer. Each copy can be on one tool at a time.");

    public static readonly Term WarmUp = new("The warm-up", "fills the fab with lots before anything is counted.");

    public static readonly Term Wip = new("WIP", "is work in process: the lots in the fab.");

    public static readonly Term QueueTimeWindow =
        new("A queue-time window", "is the longest time allowed between two steps. A lot that takes longer has an overrun.");

    public static readonly Term Utilisation =
        new("Utilisation", "is the share of its uptime in which a tool is busy. Setups count as busy.");

    public static readonly Term Generation =
        new("A generation", "is one round of training. It tries many small changes to the policy, and follows the better ones.");

    public static readonly Term Validation =
        new("Validation", "scores a policy on fixed seeds that it does not train on. The best generation is kept.");

    public static readonly Term Feature =
        new("A feature", "is a fact about a lot or a tool, such as its waiting time, that a policy reads.");

    public static readonly Term Stay = new("A stay", "is one lot's time on one tool, from track-in to track-out.");

    public static readonly Term UsualEstimate =
        new("The usual estimate", "of a lot's time to finish is its remaining process time, multiplied by the fab's X-factor so far.");

    private static readonly Dictionary<string, string> Rules = new(StringComparer.OrdinalIgnoreCase)
    {
        ["fifo"] = "is first in, first out: the lot that has waited longest goes next.",
        ["cr"] = "is critical ratio: the lot with the lowest ratio of time left to work left goes next.",
        ["spt"] = "is shortest processing time: the lot with the quickest step goes next.",
        ["srpt"] = "is shortest remaining processing time: the lot nearest its end goes next.",
        ["edd"] = "is earliest due date: the lot that is due first goes next.",
        ["ls"] = "is least slack: the lot with the least time to spare goes next.",
        ["odd"] = "is operation due date: each step of a lot gets its own due date, and the earliest goes next.",
        ["own"] = "is the fab's current rule, which its files give for each tool group.",
    };

    private static readonly Dictionary<string, Term> Measures = new()
    {
        ["flowCost"] = new(
            "Flow cost",
            "ranks dispatchers, and lower is better. It is a lot's days in the fab without processing. A late lot adds its " +
            "days late and a penalty of 10 days. Unfinished lots count too, and hot lots count for more."),
        ["paperCost"] = new("Paper cost", "is the lateness cost of Tassel et al. (2023), summed over lot types. Lower is better."),
        ["completedLots"] = new("Lots done", "are the lots that finish in the simulated days."),
        ["finalWip"] = Wip,
        ["oldestLotDays"] =
            new("The oldest lot", "is the oldest one still in the fab at the end. Its age shows whether lots are left behind."),
        ["cycleTimeDays"] = new("Cycle time", "is the time from a lot's start to its finish. Reports give the mean of finished lots."),
        ["onTimePercent"] = new("On time", "is the share of finished lots that met their due date."),
        ["queueTimeViolationPercent"] = QueueTimeWindow,
        ["waitingDays"] = new("Queueing", "is the time that a lot waits for tools. Better dispatching and more tools shorten it."),
        ["processingDays"] = new("Processing", "is a lot's time on tools, without setups and repairs."),
        ["repairDays"] = new("In a repair", "is the time that a lot waits inside a tool that has broken down."),
        ["holdDays"] = new("A hold", "stops a lot between two steps. It takes no tool, and counts in cycle time."),
        ["scrappedPercent"] = new("Lots scrapped", "are given as a share of the lots that left the fab. They have no cycle time."),
        ["lineYieldPercent"] = new("Line yield", "is the share of wafers that were finished, and not scrapped or lost on the way."),
        ["setupDays"] = new("A setup", "changes a tool over from one recipe to another."),
        ["movingDays"] = new("Moving", "is a lot's time in transport between tools."),
        ["xFactor"] = new(
            "X-factor", "is cycle time divided by raw process time, so 1 is perfect. A sampled step counts by its chance."),
        ["cycleTimeP95Days"] = new("95% done within", "is the cycle time that only 5% of lots exceed."),
        ["movesPerDay"] = new("A move", "is one lot finishing one step."),
        ["wafersPerWeek"] = new("Wafers out", "are the wafers of finished lots. They follow the starts, unless lots pile up."),
    };

    /// <summary>The terms for the figures of a comparison.</summary>
    public static IEnumerable<Term> OfMeasures => Measures.Values;

    public static Term Of(Measure measure) => Measures[measure.Field];

    /// <summary>Says what was tested under a dispatcher's name: the text of a typed rule, or the version of a policy.</summary>
    public static IEnumerable<Term> OfTested(Dispatcher dispatcher, string? version = null) => (version, dispatcher) switch
    {
        (_, RuleDispatcher rule) =>
            [new(rule.Name, $"is {(version is null ? "" : $"{version}, ")}the typed rule {rule.Typed.Text.Trim()}")],
        (not null, _) => [new(dispatcher.Name, $"is {version}.")],
        _ => [],
    };

    /// <summary>Explains the built-in parts of a dispatcher's name. <c>odd+pm</c> has two.</summary>
    public static IEnumerable<Term> OfDispatcher(string name) =>
        name.Split('+').Select((part, place) => place == 0 ? part : $"+{part}")
            .Select(part => new Term(part, Rules.GetValueOrDefault(part) ?? Additions.MeaningOf(part) ?? ""))
            .Where(term => term.Meaning != "");
}
