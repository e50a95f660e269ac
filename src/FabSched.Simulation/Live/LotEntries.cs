using FabSched.Simulation.Documents;
using FabSched.Simulation.Engine;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Problems;
using FabSched.Simulation.Queueing;
using FabSched.Simulation.Tables;

namespace FabSched.Simulation.Live;

/// <summary>Checks a state's lots against the fab and the state's tools, one at a time.</summary>
/// <param name="tables">The fab.</param>
/// <param name="tools">Already numbered.</param>
/// <param name="faults">Collects the errors.</param>
/// <param name="doubts">Collects the warnings.</param>
/// <param name="document">The whole state.</param>
internal sealed class LotEntries(FabTables tables, ToolNumbers tools, StateFaults faults, StateDoubts doubts, StateDocument document)
{
    private readonly FabNames names = FabNames.Of(tables);
    private readonly HashSet<string> questioned = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The tools that a lot names and the state does not list, each with the group that it must be in.</summary>
    public IEnumerable<(string Id, int Group)> UnlistedTools(LiveLot lot)
    {
        // A fast path for the usual lot, whose tools are all listed. A dispatch request has thousands of lots.
        if (lot.Tools is null && (lot.Tool is null || IsListed(lot.Tool)) && lot.Dedications?.All(IsToListedTool) != false)
        {
            return [];
        }

        IEnumerable<string?> present =
            [.. (lot.Tools ?? []).OfType<string>().SelectMany(tools.Split), lot.Activity == LotActivity.Processing ? lot.Tool : null];
        IEnumerable<LiveDedication> dedications =
            (lot.Dedications ?? []).Where(own => own is not null && (document.Tools is null || !IsStranger(own.Tool)));
        IEnumerable<(string? Id, StepId Step)> named =
            present.Select(id => (id, lot.Step)).Concat(dedications.Select(own => ((string?)own.Tool, own.Step)));
        return from tool in named
               where tool.Id is not null && tools.Listed(tool.Id) is null
               let runs = names.GroupAt(lot, tool.Step)
               where runs is not null
               select (tool.Id, runs.Value);
    }

    /// <summary>Null, with a fault, if the lot cannot be used.</summary>
    public LotState? Read(LiveLot lot)
    {
        faults.CheckRange(lot.Priority, "priority", -Tiers.HighestPriority, Tiers.HighestPriority);
        faults.CheckRange(lot.Wafers, "wafers", 1, FabLimits.WafersPerLot);
        faults.CheckRange(lot.EarlierWaitingSeconds, "earlierWaitingSeconds", 0, StateFaults.LongestSeconds);
        double? release = faults.Seconds(lot.Release, "release"), due = faults.Seconds(lot.Due?.AsDeadline(), "due");
        double? arrival = faults.Past(lot.WaitingSince, "waitingSince"), started = faults.Past(lot.StartedAt, "startedAt");
        double? deadline = faults.Seconds(lot.QueueTimeDeadline?.AsDeadline(), "queueTimeDeadline");
        double? holdUntil = faults.Seconds(lot.HoldUntil, "holdUntil"), holdSince = faults.Past(lot.HoldSince, "holdSince");
        if (faults.Find(names.Products, lot.Product, "product", "a product of this fab") is not { } product
            || FindStep(product, lot.Step) is not { } step)
        {
            return null;
        }

        int group = StepAt(product, step).Group;
        LotState read = names.Defaults.Complete(lot, product, step, release, due, arrival ?? started) with
        {
            Dedications = lot.Dedications is { Count: > 0 } dedications ? ReadDedications(product, dedications) : [],
            QueueTimeDeadlineSeconds = deadline,
            HoldUntilSeconds = holdUntil,
            HoldSinceSeconds = lot.Activity == LotActivity.Hold ? holdSince : null,
            HoldTime = holdSince is null ? null : tables.Routes.HoldTimeAt(tables.Routes.FirstStep[product] + step),
            AllowedTools = lot.Tools is { } allowed ? ReadAllowedTools(allowed, group) : null,
            Tool = lot is { Tool: { } tool, Activity: LotActivity.Processing } ? FindTool(tool, group, "tool") : null,
            StartedSeconds = started,
        };
        if (faults.EntryIsSound && read.Wafers > tables.Routes.UsualWafers[product])
        {
            CheckLargeLot(lot, read);
        }

        if (read.AllowedTools is not null || read is { Tool: not null, Dedications.Count: > 0 })
        {
            CheckToolsAgree(lot, read);
        }

        return read;
    }

    private void CheckLargeLot(LiveLot given, LotState lot)
    {
        (Step step, bool hasLeft) = (StepAt(lot.Product, lot.Step), lot.Activity == LotActivity.Moving);
        bool Overfills(Step batch) => batch.Batches && batch.BatchRoom(lot.Wafers) > batch.BatchMaximumWafers;
        int steps = tables.Fab.Definition.Products[lot.Product].Steps.Count;
        if (!hasLeft && step.Batches && lot.Wafers > step.BatchMaximumWafers)
        {
            faults.Add("wafers", $"must be at most {step.BatchMaximumWafers:N0}, which is a full batch at this step, not {lot.Wafers:N0}");
        }
        else if (Enumerable.Range(lot.Step + 1, steps - lot.Step - 1).Any(later => Overfills(StepAt(lot.Product, later))))
        {
            doubts.Add("These lots have more wafers than a batch later in their route can hold. They are taken to run there alone",
                given.Id);
        }
        else if (lot.Wafers > 2 * Math.Max(RouteStep.StandardLotWafers, tables.Routes.UsualWafers[lot.Product]))
        {
            doubts.Add("These lots have more than twice their product's usual wafers. The count is used as it is", given.Id);
        }
    }

    private void CheckToolsAgree(LiveLot given, LotState lot)
    {
        int[] dedicated = [.. lot.Dedications.Where(own => own.Step == lot.Step).Select(own => own.Tool)];
        if (lot.Tool is { } tool && (lot.AllowedTools?.Contains(tool) == false || dedicated.Any(other => other != tool)))
        {
            doubts.Add("These lots are processing on a tool that their tools or dedications rule out. They finish that job", given.Id);
        }
        else if (lot is { Activity: LotActivity.Waiting or LotActivity.Hold, AllowedTools: [_, ..] allowed }
            && dedicated.Except(allowed).Any())
        {
            doubts.Add("These lots are dedicated to a tool that is not among their tools, so no tool may run them", given.Id);
        }
    }

    private int[] ReadAllowedTools(IReadOnlyList<string?> items, int group)
    {
        List<(string Id, int Tool)> allowed = [];
        foreach (string id in faults.Items("tools", items).SelectMany(tools.Split))
        {
            allowed.AddRange(FindTool(id, group, "") is { } tool ? [(id, tool)] : []);
        }

        if (document.Tools is not null && allowed.TrueForAll(tool => IsStranger(tool.Id)))
        {
            allowed.ForEach(tool =>
                doubts.Add("Lots may run only on these tools, which are not listed. They are taken to be busy", tool.Id));
        }

        return [.. allowed.Select(tool => tool.Tool).Distinct()];
    }

    private List<(int Step, int Tool)> ReadDedications(int product, IReadOnlyList<LiveDedication?> dedications)
    {
        List<(int Step, int Tool)> read = new(dedications.Count);
        foreach (LiveDedication dedication in faults.Items("dedications", dedications))
        {
            if (FindStep(product, dedication.Step) is not { } position)
            {
                continue;
            }

            Step step = StepAt(product, position);
            if (step.DedicationSlot == Step.None || read.Exists(earlier => earlier.Step == position))
            {
                faults.Add("step", step.DedicationSlot == Step.None ? "is not a step that the route dedicates" : "is given twice");
            }
            else if (FindTool(dedication.Tool, step.Group, "tool", mustBeListed: document.Tools is not null) is { } tool)
            {
                read.Add((position, tool));
            }
        }

        return read;
    }

    private bool IsStranger(string id) => tools.Listed(id) is null && tools.OwnGroup(id) is null;

    /// <summary>A state need not list its busy tools, so an unknown id is a fault only where the group has no tool left for it.</summary>
    private int? FindTool(string id, int group, string field, bool mustBeListed = false)
    {
        int? tool = tools.NumberOf(id);
        return tool is { } known && tables.GroupOfTool[known] == group
            && tools.Listed(id) is { } listed && !faults.IsFaulty("tool", listed.Id)
            ? tool
            : FindDoubtfulTool(id, group, field, mustBeListed);
    }

    private int? FindDoubtfulTool(string id, int group, string field, bool mustBeListed)
    {
        (string quoted, int? tool) = ($"'{StrictJson.Excerpt(id)}'", tools.NumberOf(id));
        ToolGroup runs = tables.Fab.Definition.ToolGroups[group];
        if (tools.Listed(id) is { } listed && faults.IsFaulty("tool", listed.Id))
        {
            if (mustBeListed && document.SkipInvalid == true)
            {
                faults.Add(field, $"{quoted} is a tool that was skipped");
            }

            return tool is { } place && tables.GroupOfTool[place] == group ? tool : null;
        }

        if (IsStranger(id) && tool is null && runs.Stations.Count > 0)
        {
            faults.Add(field, $"{quoted} is not a tool of {runs.Name}{faults.Hint(id, tools.Stations(group))}");
        }
        else if (tools.Listed(id) is null && ((mustBeListed && IsStranger(id)) || (tool is null && tools.IsFullyListed(group))))
        {
            string hint = faults.Hint(id, tools.NamedIn(group).Where(IsListed));
            faults.Add(field, $"{quoted} is not among the request's tools, which may be listed as busy{hint}");
        }
        else if (IsStranger(id) && names.Groups.ContainsKey(id) && runs.Tools > 1)
        {
            faults.Add(field, $"{quoted} is a tool group, and a tool is needed here");
        }
        else if (tool is null)
        {
            string[] named = tools.NamedIn(group);
            faults.Add(field, $"{quoted} is one tool too many. The lots{(named.Any(IsListed) ? " and tools" : "")} name "
                + $"{named.Length:N0} tools of {runs.Name}, which has {runs.Tools:N0}: {StateDoubts.Some(named)}");
        }
        else if (tables.GroupOfTool[tool.Value] != group)
        {
            faults.Add(field, $"must be a tool of {runs.Name}, which runs that step");
        }
        else if (IsStranger(id) && questioned.Add(id) && Twin(id, group) is { } twin)
        {
            doubts.Add("These tools are not listed, and are taken to be tools of their own, though each may be a misspelling",
                $"{id} ({twin}?)");
        }

        return tool;
    }

    private bool IsListed(string id) => tools.Listed(id) is not null;

    private bool IsToListedTool(LiveDedication? dedication) => dedication is null || IsListed(dedication.Tool);

    /// <summary>Another tool of the group with the same number and nearly the same letters.</summary>
    private string? Twin(string id, int group)
    {
        static string Digits(string name) => string.Concat(name.Where(char.IsAsciiDigit)).TrimStart('0');
        return Spelling.Nearest(id, tools.NamedIn(group)
            .Where(other => !other.Equals(id, StringComparison.OrdinalIgnoreCase) && Digits(other) == Digits(id) && Digits(id) != ""));
    }

    private int? FindStep(int product, StepId step)
    {
        if (names.Steps[product].TryGetValue(step.Label, out int position))
        {
            return position;
        }

        int[] positions = names.Positions(product, step);
        if (positions.Length > 1)
        {
            IEnumerable<string> labels = positions.Select(each => tables.Fab.Definition.Products[product].Steps[each].Id);
            faults.Add("step", $"'{step.Label}' could be step {string.Join(" or ", labels)}; leave out the separator");
        }

        return positions.Length > 0 ? positions[0] : faults.Find(names.Steps[product], step.Label, "step", "a step of this product");
    }

    private ref Step StepAt(int product, int position) => ref tables.Routes.Steps[tables.Routes.FirstStep[product] + position];
}
