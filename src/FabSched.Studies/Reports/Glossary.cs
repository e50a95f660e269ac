using FabSched.Learning.TypedRules;
using FabSched.Simulation;
using FabSched.Simulation.Comparisons;
using FabSched.Simulation.Dispatching;

namespace FabSched.Studies.Reports;

/// <summary>A name, and what follows it to make a sentence.</summary>
internal sealed record Term(string Name, string Meaning);

/// <summary>The words of our reports, for a reader who runs a fab and has not read our docs.</summary>
internal static class Glossary
{
    public static readonly Term Dispatcher = new("A dispatcher", "decides which waiting lot goes next on a free tool.");

    public static readonly Term Seed =
        new("A seed", "is one simulated future, with its own breakdowns. All that is compared meets the same ones.");

    public static readonly Term Interval = new(
        "The 95% interval", "says how far chance could have moved a difference. A difference is clear when its interval excludes zero.");

    public static readonly Term Future = new("A future", "is one simulation from the fab's present state, with breakdowns of its own.");

    public static readonly Term Range = new("A range", "holds eight futures of ten: one in ten falls below it, and one in ten above.");

    public static readonly Term Starts = new("Starts", "are the lots that are released into the fab.");

    public static readonly Term Qualification = new("A qualification", "allows one tool to run one recipe.");

    public static readonly Term Reticle = new("A reticle", "is the mask for one layer. Each copy can be on one tool at a time.");

    public static readonly Term WarmUp = new("The warm-up", "fills the fab with lots before anything is counted.");

    public static readonly Term Wip = new("WIP", "is work in process: the lots in the fab.");

    public static readonly Term QueueTimeWindow =
        new("A queue-time window", "is the time within which a step must start after an earlier one, or the wafers may spoil.");

    public static readonly Term Utilisation =
        new("Utilisation", "is busy time, setups included, as a share of the time that tools are up.");

    public static readonly Term Generation =
        new("A generation", "tries a population of small changes to the policy, and moves it towards the better ones.");

    public static readonly Term Validation =
        new("Validation", "scores the policy on fixed seeds that it does not train on. The best generation is kept.");

    private static readonly Dictionary<string, string> Rules = new(StringComparer.OrdinalIgnoreCase)
    {
        ["fifo"] = "is first in, first out: the lot that has waited longest goes next.",
        ["cr"] = "is critical ratio: the lot with the least time left for each hour of work left goes next.",
        ["spt"] = "is shortest processing time: the lot with the quickest step goes next.",
        ["srpt"] = "is shortest remaining processing time: the lot nearest its end goes next.",
        ["edd"] = "is earliest due date: the lot that is due first goes next.",
        ["ls"] = "is least slack: the lot with the least time to spare goes next.",
        ["odd"] = "is operation due date: a lot's time is shared out over its steps, and the step that is due first goes next.",
        ["own"] = "is the fab's own rule, as its files give it for each tool group.",
    };

    private static readonly Dictionary<string, Term> Measures = new()
    {
        ["flowCost"] = new(
            "Flow cost",
            "is the days that a lot loses: all its time beyond processing, plus ten days and its lateness if it is late. " +
            "Unfinished lots count too, and urgent lots count for more. Lower is better."),
        ["paperCost"] = new("Paper cost", "is the lateness cost of Tassel et al. (2023), summed over lot types. Lower is better."),
        ["completedLots"] = new("Lots done", "are those that finish in the days simulated."),
        ["finalWip"] = Wip,
        ["oldestLotDays"] =
            new("The oldest lot", "is the age of the oldest unfinished lot at the end. It shows lots that are left behind."),
        ["cycleTimeDays"] = new("Cycle time", "is the days from a lot's start to its finish, as a mean over the lots that finish."),
        ["onTimePercent"] = new("On time", "is the share of finished lots that met their due date."),
        ["queueTimeViolationPercent"] = QueueTimeWindow,
        ["waitingDays"] = new("Queueing", "is the time that a lot waits for a tool. It is the part that dispatching and capacity change."),
        ["processingDays"] = new("Processing", "is a lot's time on tools, apart from setups and repairs."),
        ["repairDays"] = new("In a repair", "is the time that a lot waits inside a tool which broke down during its job."),
        ["holdDays"] = new("A hold", "stops a lot between two steps. It takes no tool, and counts in cycle time."),
        ["scrappedPercent"] = new("Lots scrapped", "are a share of all the lots that left the fab. They have no cycle time."),
        ["lineYieldPercent"] = new("Line yield", "is the share of wafers that were finished, and not scrapped or lost on the way."),
        ["setupDays"] = new("A setup", "changes a tool over from one recipe to another."),
        ["movingDays"] = new("Moving", "is a lot's time in transport between tools."),
        ["xFactor"] = new(
            "X-factor", "is cycle time over raw process time, in which a sampled step counts by its chance. 1 would be perfect."),
        ["cycleTimeP95Days"] = new("95% done within", "is the cycle time that only one lot in twenty exceeds."),
        ["movesPerDay"] = new("A move", "is one lot finishing one step."),
        ["wafersPerWeek"] = new("Wafers out", "are those of the lots that finish. In a steady fab they equal the wafers started."),
    };

    public static Term Of(Measure measure) => Measures[measure.Field];

    /// <summary>What a name does not say of a dispatcher: a typed rule's text, and the version that it stood for.</summary>
    public static IEnumerable<Term> OfTested(Dispatcher dispatcher, string? version = null) => (version, dispatcher) switch
    {
        (_, RuleDispatcher rule) =>
            [new(rule.Name, $"is {(version is null ? "" : $"{version}, ")}the typed rule {rule.Typed.Text.Trim()}")],
        (not null, _) => [new(dispatcher.Name, $"is {version}.")],
        _ => [],
    };

    /// <summary>The parts of a dispatcher's name that are built in, such as both of <c>odd+pm</c>.</summary>
    public static IEnumerable<Term> OfDispatcher(string name) =>
        name.Split('+').Select((part, place) => place == 0 ? part : $"+{part}")
            .Select(part => new Term(part, Rules.GetValueOrDefault(part) ?? Additions.MeaningOf(part) ?? ""))
            .Where(term => term.Meaning != "");
}
