using System.CommandLine;

namespace FabSched.Cli.Commands;

/// <summary>A field of a study's settings as a flag: <c>firstSeed</c> is <c>--first-seed</c>. These are the shared ones.</summary>
internal sealed record Flag(string Field, string Description, Func<string, Option> NewOption)
{
    public static readonly Flag[] Model =
    [
        Of<string>("model", "testbed|paper", "The simulation model."),
        Of<double>("maintenanceWindow", "W", "How many periods early or late a dispatcher may start a maintenance, from 0 to 0.5."),
        new("queueTimeFirst", "Put lots inside a queue-time window ahead of any priority.", name => new Option<bool>(name)),
    ];

    /// <summary>Which fab is simulated, and how it is warmed up.</summary>
    public static readonly Flag[] Simulation =
    [
        .. Model,
        Of<double>("warmup", "DAYS", "Days to simulate first, so that the empty fab fills with lots."),
        Of<long>("warmupSeed", "N", "The seed of the warm-up."),
        Of<double>("settle", "DAYS", "Days to run each dispatcher after the warm-up, before counting starts."),
        Of<double>("starts", "FACTOR", "Scale the rate of lot starts throughout, the warm-up included: 1.03 is 3% more."),
    ];

    public static readonly Flag[] Cost =
    [
        Of<string>("objective", "flow|paper", "The cost that decides which dispatcher is best."),
        Of<double>("waitingWeight", "W", "In the flow cost: the weight of a day of waiting."),
        Of<double>("latenessWeight", "W", "In the flow cost: the weight of a late lot's penalty."),
        Of<double>("queueTimeWeight", "DAYS", "In the flow cost: what one queue-time overrun costs."),
        Of<string>("favour", "TYPE=W,…", "In the flow cost: factors on the weight of lot types. * stands for any letters."),
    ];

    public static readonly Flag[] Precision =
    [
        Of<double>("precision", "DAYS", "Add seeds until each difference in cycle time is this exact, or clearly out of the running."),
        Of<int>("mostSeeds", "N", "The most seeds that --precision may spend on each difference. [default: 100]"),
    ];

    public static readonly Flag FirstSeed = Of<long>("firstSeed", "N", "The first random seed. The next rollouts use the next numbers.");
    public static readonly Flag Snapshots = Of<int>("snapshots", "N", "How many different warm-ups to start from.");

    public static readonly Flag WhatIf = new(
        "whatIf",
        "Changes to compare with the unchanged fab, joined by commas: tools:GROUP=+1, down:GROUP#3=2..5, " +
            "starts=1.03, starts:PRODUCT=1.2, time:GROUP=0.95, repair:GROUP=0.8, qualify:RECIPE=TOOL, disqualify:RECIPE=TOOL, " +
            "reticles:NAME=+1, holds=0.5, pm:TOOL=+1.5, maintenance-window=0.1, orders=FILE, in a forecast or a shift " +
            "priority:LOT=30, hold:LOT=0.25 and batch:LOT=short, and in a forecast order:PRODUCT=200@2026-03-09. " +
            "* stands for any letters in a name. Repeatable.",
        name => new Option<string[]>(name) { HelpName = "CHANGES" });

    /// <summary>For a study of a live state.</summary>
    public static IEnumerable<Flag> ModelOfState =>
        Model.Select(flag => flag with { Description = $"{flag.Description} By default, the state's." });

    public static Flag Of<T>(string field, string helpName, string description) where T : IParsable<T> => new(
        field,
        description,
        name => new Option<T>(name) { HelpName = helpName, CustomParser = result => SharedOptions.Parse<T>(name, result) });
}
