using System.Globalization;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Problems;
using static System.FormattableString;

namespace FabSched.Simulation.WhatIfs;

/// <summary>Reads the changes of one what-if, each of which is <c>KIND=VALUE</c> or <c>KIND:NAME=VALUE</c>.</summary>
internal sealed class ChangeReader(FabDefinition fab, SimulationModel model, IReadOnlyList<string>? lotIds, string place)
{
    private const double LeastFactor = 0.01;
    private const double MostTimeFactor = 100;
    private const double MostStartsFactor = 10;

    private static readonly Dictionary<string, string> Examples = new()
    {
        ["tools"] = "tools:GROUP=+1",
        ["down"] = "down:GROUP#3=2..5",
        ["starts"] = "starts=1.03 or starts:PRODUCT=1.2",
        ["time"] = "time:GROUP=0.95",
        ["repair"] = "repair:GROUP=0.8",
        ["maintenance-window"] = "maintenance-window=0.1",
        ["priority"] = "priority:LOT=30",
    };

    /// <summary>By group, after the changes so far.</summary>
    private readonly int[] tools = [.. fab.ToolGroups.Select(group => group.Tools)];

    /// <summary>The product of the factors so far, by what they apply to.</summary>
    private readonly Dictionary<(string Kind, int Subject), double> factors = [];
    private string written = "";

    public string Field => place;

    /// <summary>A tool that is down is read last, since it must be among those that the other changes leave.</summary>
    public Change[] Read(string text) =>
    [
        .. text.Split(',', StringSplitOptions.TrimEntries)
            .OrderBy(change => change.StartsWith("down", StringComparison.OrdinalIgnoreCase))
            .Select(change => ReadChange(change) with { Written = change }),
    ];

    private Change ReadChange(string text)
    {
        written = text;
        int sign = text.LastIndexOf('=');
        string[] head = text[..(sign < 0 ? text.Length : sign)].Split(':', 2, StringSplitOptions.TrimEntries);
        (string kind, string? name, string value) = (head[0].ToLowerInvariant(), head.ElementAtOrDefault(1), text[(sign + 1)..].Trim());
        return (sign < 0 ? "" : kind, name) switch
        {
            ("tools", not null) => Tools(Group(name), value),
            ("down", not null) when name.LastIndexOf('#') is >= 0 and int mark && value.Split("..") is [var from, var to] =>
                Down(Group(name[..mark]), name[(mark + 1)..], from, to),
            ("starts", _) => Starts(name is null ? null : Find("product", name, [.. fab.Products.Select(product => product.Name)]), value),
            ("time", not null) when Group(name) is var at => new Change.ProcessTime(at, Factor(kind, [at], value, MostTimeFactor)),
            ("repair", not null) => Repair(Group(name), value),
            ("maintenance-window", null) => Window(value),
            ("priority", not null) => lotIds is null
                ? throw Fault("only a forecast has lots by name. To weigh a lot type more, favour it")
                : new Change.Priority(Find("lot", name, lotIds), Whole("the priority", value, 0, FabLimits.HighestPriority)),
            _ => throw Fault(Examples.TryGetValue(kind, out string? example)
                ? $"write it as {example}"
                : $"there is no such change{Advice(kind, Examples.Keys, $". There are {string.Join(", ", Examples.Values)}")}"),
        };
    }

    private Change.Tools Tools(int group, string value)
    {
        int given = Whole("the number of tools", value, -FabLimits.Tools, FabLimits.Tools), before = tools[group];
        tools[group] = value[0] is '+' or '-' ? before + given : given;
        return tools[group] < 1 ? throw Fault($"{fab.ToolGroups[group].Name} has {before} tools, and must keep one")
            : tools.Sum() > FabLimits.Tools ? throw Fault($"a fab may have at most {FabLimits.Tools:N0} tools")
            : new(group, tools[group]);
    }

    private Change.Down Down(int group, string tool, string from, string to)
    {
        Change.Down down = new(
            group,
            Whole("the tool's number", tool, 1, tools[group]) - 1,
            Number("a day", from, 0, Simulator.MaximumDays),
            Number("a day", to, 0, Simulator.MaximumDays));
        return down.ToDay > down.FromDay ? down : throw Fault("the second day must come after the first");
    }

    private Change.Starts Starts(int? product, string value) =>
        new(product, Factor("starts", product is { } one ? [one] : Enumerable.Range(0, fab.Products.Count), value, MostStartsFactor));

    private Change.RepairTime Repair(int group, string value) =>
        fab.Calendars.Any(calendar => calendar.ToolGroup == group && calendar.Kind == OutageKind.Breakdown)
            ? new(group, Factor("repair", [group], value, MostTimeFactor))
            : throw Fault($"{fab.ToolGroups[group].Name} never breaks down");

    private Change.MaintenanceWindow Window(string value) =>
        Number("the window", value, 0, FabLimits.MaintenanceWindow) is var periods && (periods == 0 || model.AllowsWindows)
            ? new(periods)
            : throw Fault($"the {model.Name} model has no windows");

    private int Group(string name) => Find("tool group", name, [.. fab.ToolGroups.Select(group => group.Name)]);

    private int Find(string what, string name, IReadOnlyList<string> names)
    {
        int[] found = [.. Enumerable.Range(0, names.Count).Where(at => names[at].Equals(name, StringComparison.OrdinalIgnoreCase))];
        return found is [var first, ..]
            ? found.FirstOrDefault(at => names[at] == name, first)
            : throw Fault($"there is no {what} {Spelling.Quote(name)}{Advice(name, names, "")}");
    }

    private static string Advice(string name, IEnumerable<string> names, string otherwise) =>
        Spelling.Suggestion(name, names) is { Length: > 0 } near ? near : otherwise;

    /// <summary>Factors on one thing multiply, and their product has the limits of each.</summary>
    private double Factor(string kind, IEnumerable<int> subjects, string text, double most)
    {
        const double Rounding = 1 + 1e-9;
        double factor = Number("the factor", text, LeastFactor, most);
        foreach (int subject in subjects)
        {
            double all = factors[(kind, subject)] = factors.GetValueOrDefault((kind, subject), 1) * factor;
            if (all * Rounding < LeastFactor || all > most * Rounding)
            {
                throw Fault(Invariant($"this factor and those before it come to {all:0.####}, which must be from {LeastFactor} to {most}"));
            }
        }

        return factor;
    }

    private double Number(string what, string text, double least, double most) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && number >= least && number <= most
            ? number
            : throw Fault(Invariant($"{what} must be a number from {least} to {most}, not {Spelling.Quote(text)}"));

    private int Whole(string what, string text, int least, int most) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int number) && number >= least && number <= most
            ? number
            : throw Fault($"{what} must be a whole number from {least} to {most}, not {Spelling.Quote(text)}");

    private InputException Fault(string complaint) =>
        new($"In the what-if {Spelling.Quote(written)}, {complaint}{(complaint.EndsWith('?') ? "" : ".")}", place);
}
