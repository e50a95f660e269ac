using FabSched.Simulation.Fabs;
using FabSched.Simulation.State;
using static System.FormattableString;

namespace FabSched.Simulation.WhatIfs;

/// <summary>Reads one what-if, and checks it against the fab. A <c>*</c> gives a change for each name that it matches.</summary>
internal sealed class ChangeReader(FabDefinition fab, SimulationModel model, GivenNames? live, OrderChangeReader orders, string place)
{
    private const double LeastFactor = 0.01;
    private const double MostTimeFactor = 100;
    private const double MostStartsFactor = 10;
    private const int MostChanges = 100_000;

    private static readonly Dictionary<string, string> Examples = new()
    {
        ["tools"] = "tools:GROUP=+1",
        ["down"] = "down:GROUP#3=2..5",
        ["starts"] = "starts=1.03 or starts:PRODUCT=1.2",
        ["time"] = "time:GROUP=0.95",
        ["repair"] = "repair:GROUP=0.8",
        ["qualify"] = "qualify:RECIPE=TOOL",
        ["disqualify"] = "disqualify:RECIPE=TOOL",
        ["reticles"] = "reticles:NAME=+1",
        ["holds"] = "holds=0.5",
        ["hold"] = "hold:LOT=0.25",
        ["batch"] = "batch:LOT=short",
        ["pm"] = "pm:TOOL=+1.5",
        ["maintenance-window"] = "maintenance-window=0.1",
        ["order"] = "order:PRODUCT=200 or order:PRODUCT=200@2026-03-09",
        ["orders"] = "orders=FILE",
        ["priority"] = "priority:LOT=30",
    };

    /// <summary>By group, after the changes so far.</summary>
    private readonly int[] tools = [.. fab.ToolGroups.Select(group => group.Tools)];
    private readonly int[] copies = [.. fab.Reticles.Select(reticle => reticle.Copies)];

    /// <summary>The product of the factors so far, by what they apply to.</summary>
    private readonly Dictionary<(string Kind, int Subject), double> factors = [];

    public string Field => place;

    /// <summary>The numbers of tools are read first, since every other change must name a tool that they leave.</summary>
    public Change[] Read(string text)
    {
        List<Change> changes = [];
        ChangeText[] parts = ChangeText.Split(text, Field);
        foreach (ChangeText part in parts.OrderBy(part => part.Kind != "tools"))
        {
            changes.AddRange(Read(part).Take(MostChanges + 1).Select(change => change with { Written = part.Written }));
            if (changes.Count > MostChanges)
            {
                throw part.Fault($"the names match more than the limit of {MostChanges:N0} changes");
            }
        }

        if (changes.OfType<Change.Plan>().Count() > 1)
        {
            throw new ChangeText(text, Field).Fault("there are two starts plans. Give each its own what-if");
        }

        return new ChangedTools(fab, changes).Stranded() is { } step
            ? throw new ChangeText(text, Field).Fault($"no tool is left that may run {step}")
            : [.. changes];
    }

    private IEnumerable<Change> Read(ChangeText text) => text switch
    {
        { Value: null } => throw Malformed(text),
        { Kind: "tools", Name: { } name } => Groups(text, name).Select(group => Tools(text, group)),
        { Kind: "down", Name: { } name } when text.Value.Split("..") is [var from, var to] =>
            ToolsNamed(text, name).Select(tool => Down(text, tool, from, to)),
        { Kind: "starts", Name: null } =>
            [new Change.Starts(null, Factor(text, Enumerable.Range(0, fab.Products.Count), LeastFactor, MostStartsFactor))],
        { Kind: "starts", Name: { } name } => text.Find("product", name, [.. fab.Products.Select(product => product.Name)])
            .Select(product => new Change.Starts(product, Factor(text, [product], LeastFactor, MostStartsFactor))),
        { Kind: "time", Name: { } name } =>
            Groups(text, name).Select(group => new Change.ProcessTime(group, Factor(text, [group], LeastFactor, MostTimeFactor))),
        { Kind: "repair", Name: { } name } => Repairs(text, name),
        { Kind: "qualify" or "disqualify", Name: { } name } => Qualifications(text, name),
        { Kind: "reticles", Name: { } name } =>
            text.Find("reticle", name, [.. fab.Reticles.Select(reticle => reticle.Name)]).Select(reticle => Copies(text, reticle)),
        { Kind: "holds", Name: null } => [new Change.HoldTime(Factor(text, [0], 0, MostTimeFactor))],
        { Kind: "hold", Name: { } name } =>
            [new Change.Hold(LotNamed(text, name), text.Number("the days", text.Value!, 0, Simulator.MaximumDays))],
        { Kind: "batch", Name: { } name, Value: "short" } => [new Change.ShortBatch(LotNamed(text, name))],
        { Kind: "pm", Name: { } name } => MaintenanceMoves(text, name),
        { Kind: "maintenance-window", Name: null } => [Window(text)],
        { Kind: "priority", Name: { } name } => [Priority(text, name)],
        { Kind: "order", Name: { } name } => orders.Quotes(text, name),
        { Kind: "orders", Name: null, Value: not "" } => [orders.Plan(text)],
        _ => throw Malformed(text),
    };

    private static InputException Malformed(ChangeText text) => text.Fault(Examples.TryGetValue(text.Kind, out string? example)
        ? $"write it as {example}"
        : $"there is no such change{ChangeText.Advice(text.Kind, Examples.Keys, $". There are {string.Join(", ", Examples.Values)}")}");

    private static Change.Down Down(ChangeText text, (int Group, int Place) tool, string from, string to)
    {
        double first = text.Number("a day", from, 0, Simulator.MaximumDays), last = text.Number("a day", to, 0, Simulator.MaximumDays);
        return last > first ? new(tool.Group, tool.Place, first, last) : throw text.Fault("the second day must come after the first");
    }

    private Change.Tools Tools(ChangeText text, int group)
    {
        int before = tools[group];
        tools[group] = text.Count("the number of tools", before, FabLimits.Tools);
        return tools[group] < 1 ? throw text.Fault($"{fab.ToolGroups[group].Name} has {before} tools, and must keep one")
            : tools.Sum() > FabLimits.Tools ? throw text.Fault($"a fab may have at most {FabLimits.Tools:N0} tools")
            : new(group, tools[group]);
    }

    private Change.Copies Copies(ChangeText text, int reticle)
    {
        int count = copies[reticle] = text.Count("the number of copies", copies[reticle], FabLimits.ReticleCopies);
        return count is >= 1 and <= FabLimits.ReticleCopies
            ? new(reticle, count)
            : throw text.Fault($"{fab.Reticles[reticle].Name} must have from 1 to {FabLimits.ReticleCopies:N0} copies, not {count}");
    }

    private IEnumerable<Change> Repairs(ChangeText text, string name)
    {
        HashSet<int> breaking = [.. fab.Calendars.Where(own => own.Kind == OutageKind.Breakdown).Select(own => own.ToolGroup)];
        return Groups(text, name).Where(breaking.Contains).ToArray() is [_, ..] groups
            ? groups.Select(group => new Change.RepairTime(group, Factor(text, [group], LeastFactor, MostTimeFactor)))
            : throw text.Fault($"{name} never breaks down");
    }

    private IEnumerable<Change> MaintenanceMoves(ChangeText text, string name)
    {
        double days = text.Number("the days", text.Value!, -Simulator.MaximumDays, Simulator.MaximumDays);
        HashSet<int> maintained = [.. fab.Calendars.Where(own => own.Kind != OutageKind.Breakdown).Select(own => own.ToolGroup)];
        return ToolsNamed(text, name).Where(tool => maintained.Contains(tool.Group)).ToArray() is [_, ..] named
            ? named.Select(tool => new Change.MaintenanceMove(tool.Group, tool.Place, days))
            : throw text.Fault($"{name} has no maintenance");
    }

    /// <summary>A tool can take only a recipe that a step of its own group has.</summary>
    private Change[] Qualifications(ChangeText text, string name)
    {
        ILookup<string, int> groups = fab.Products.SelectMany(product => product.Steps).Where(step => step.Recipe is not null)
            .Select(step => (Recipe: step.Recipe!, step.ToolGroup)).Distinct().ToLookup(step => step.Recipe, step => step.ToolGroup);
        string[] all = [.. groups.Select(recipe => recipe.Key)], recipes = [.. text.Find("recipe", name, all).Select(at => all[at])];
        ILookup<int, int> places = ToolsNamed(text, text.Value!).ToLookup(tool => tool.Group, tool => tool.Place);
        Change[] changes =
        [
            .. from recipe in recipes
               from at in groups[recipe].Where(places.Contains)
               select new Change.Qualify(at, recipe, [.. places[at]], IsQualified: text.Kind == "qualify"),
        ];
        return changes is not [] ? changes
            : throw text.Fault($"{name} runs in {fab.ToolGroups[groups[recipes[0]].First()].Name}, and {text.Value} is not of that group");
    }

    private Change.Priority Priority(ChangeText text, string name) =>
        new(LotNamed(text, name), text.Whole("the priority", text.Value!, 0, FabLimits.HighestPriority));

    private int LotNamed(ChangeText text, string name) =>
        live is null ? throw text.Fault("only a forecast or a shift has lots by name. To weigh a lot type more, favour it")
        : text.Find("lot", name, live.Lots) is [var lot] ? lot
        : throw text.Fault("name one lot");

    private Change.MaintenanceWindow Window(ChangeText text) =>
        text.Number("the window", text.Value!, 0, FabLimits.MaintenanceWindow) is var periods && (periods == 0 || model.AllowsWindows)
            ? new(periods)
            : throw text.Fault($"the {model.Name} model has no windows");

    private int[] Groups(ChangeText text, string name) => text.Find("tool group", name, [.. fab.ToolGroups.Select(group => group.Name)]);

    /// <summary>A tool goes by its id in a live state, by its own name, and by <c>GROUP#3</c>.</summary>
    private IEnumerable<(int Group, int Place)> ToolsNamed(ChangeText text, string name)
    {
        List<(string? Name, int Group, int Place)> names = [];
        for (int group = 0, first = 0; group < tools.Length; first += fab.ToolGroups[group++].Tools)
        {
            ToolGroup own = fab.ToolGroups[group];
            for (int place = 0; place < tools[group]; place++)
            {
                string? id = place < own.Tools ? live?.Tools[first + place] : null;
                names.AddRange([(id, group, place), (own.NameOf(place), group, place), ($"{own.Name}#{place + 1}", group, place)]);
            }
        }

        if (ChangeText.Matches(name, [.. names.Select(each => each.Name)]) is [_, ..] found)
        {
            return found.Select(at => (names[at].Group, names[at].Place)).Distinct();
        }

        return name.LastIndexOf('#') is >= 0 and int mark
            ? Groups(text, name[..mark]).Select(group => (group, text.Whole("the tool's number", name[(mark + 1)..], 1, tools[group]) - 1))
            : throw (fab.ToolGroups.Any(group => group.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ? text.Fault($"{name} is a tool group; write it as {Examples[text.Kind]}, or use {name}#* for all its tools")
                : text.Unknown("tool", name, names.Select(each => each.Name).OfType<string>()));
    }

    /// <summary>Factors on one thing multiply, and their product has the limits of each.</summary>
    private double Factor(ChangeText text, IEnumerable<int> subjects, double least, double most)
    {
        const double Rounding = 1 + 1e-9;
        double factor = text.Number("the factor", text.Value!, least, most);
        foreach (int subject in subjects)
        {
            double all = factors[(text.Kind, subject)] = factors.GetValueOrDefault((text.Kind, subject), 1) * factor;
            if (all * Rounding < least || all > most * Rounding)
            {
                throw text.Fault(Invariant($"this factor and those before it come to {all:0.####}, which must be from {least} to {most}"));
            }
        }

        return factor;
    }
}
