using System.Text;
using FabSched.Learning;
using FabSched.Simulation;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Live;

namespace FabSched.Serving.Tests;

/// <summary>A fab small enough to dispatch by hand. Its product has six steps of an hour, and is due 12 hours after release.</summary>
internal static class WorkedFab
{
    public static Fab Worked { get; } = new("worked", new()
    {
        ToolGroups =
        [
            new("Clean", 2) { Area = "Wet" },
            new("Stepper", 2) { Area = "Litho" },
            new("Furnace", 1) { Area = "Diffusion" },
            new("Implanter", 1) { Area = "Implant", SetupRuns = [new("Boron", 3)] },
        ],
        Products =
        [
            new("chip", "chips", "route",
            [
                Step("1", group: 0),
                Step("2", group: 1) with { DedicatesStep = 5 },
                Step("3", group: 2) with { BatchMinimumWafers = 50, BatchMaximumWafers = 75 },
                Step("4", group: 3) with { Setup = "Boron", SetupTime = new(600) },
                Step("5", group: 3) with { Setup = "Arsenic", SetupTime = new(900) },
                Step("6", group: 1),
            ]),
        ],
        LotTypes = [new("Hot", 0, 20), new("Regular", 0, 10)],
        Orders = [new(0, 25, 0, 8 * Duration.Hour), new(1, 25, 0, 12 * Duration.Hour)],
    });

    /// <summary>A policy whose score is one feature's raw value times a factor.</summary>
    public static Policy ScoreBy(string feature, float factor = 1) => new(Architecture.Linear, [feature], [], [0], [0.999f], [], [factor]);

    /// <summary>A request at noon, from JSON written with single quotes.</summary>
    public static StateDocument Request(string lots, string tools, string more = "") => StateDocument.Parse(
        Encoding.UTF8.GetBytes($"{{ 'time': '2026-01-01T12:00:00Z', {more} 'lots': [{lots}], 'tools': [{tools}] }}".Replace('\'', '"')));

    public static string Lot(string id, int step, string more = "") => $"{{ {more} 'id': '{id}', 'product': 'chip', 'step': {step} }}";

    public static string Tool(string id, string group, string more = "") => $"{{ {more} 'id': '{id}', 'group': '{group}' }}";

    private static RouteStep Step(string id, int group) => new(id, group, new(Duration.Hour));
}
