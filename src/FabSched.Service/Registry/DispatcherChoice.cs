using System.Text.Json.Serialization;
using FabSched.Learning;
using FabSched.Simulation;
using FabSched.Simulation.Dispatching;
using FabSched.Simulation.Documents;
using FabSched.Studies.Dispatchers;
using FabSched.Studies.Fabs;
using FabSched.Studies.Reports;

namespace FabSched.Service.Registry;

/// <summary>A rule, the version that a policy's name pointed at when a run was asked for, or the text of a typed rule.</summary>
internal sealed record ChosenDispatcher(
    string Name,
    PolicyVersion? Policy = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Rule = null)
{
    /// <summary>For a report: what each name stood for.</summary>
    public static IEnumerable<Term> Describe(IEnumerable<ChosenDispatcher> chosen, IEnumerable<Dispatcher> opened) =>
        chosen.Zip(opened).SelectMany(pair => Glossary.OfTested(
            pair.Second, pair.First.Policy is { } policy ? $"version {policy.Version} of the policy {policy.Name}" : null));

    /// <summary>What the caller gave, without the version that a name stood for.</summary>
    public string Asked() => Rule is null ? Name : $"{Name}={Rule}";
}

/// <summary>What a request means by a dispatcher: a rule or a registered policy, and never a file of the server's.</summary>
internal sealed class DispatcherChoice(FabRegistry fabs, PolicyRegistry policies)
{
    /// <summary>Refuses a name that is not known, and a policy that does not fit the fab, and blames <paramref name="field"/>.</summary>
    public async Task<ChosenDispatcher> ChooseAsync(string? name, FabVersion fab, string field, NamedRules? typed = null)
    {
        if (Rules.Find(name ?? throw StrictJson.Fault(field, "must be text, not null")) is not null)
        {
            return new(name);
        }

        string plain = Additions.Of(name).Name;
        if (typed?.Find(plain) is { } rule)
        {
            Simulator.CheckFit(await fabs.LoadAsync(fab), rule.ToDispatcher(name));
            return new(name, Rule: rule.Text);
        }

        PolicyReference reference = PolicyReference.Parse(plain, field);
        PolicyVersion version = await policies.FindAsync(reference) ?? throw (await policies.WhyAbsentAsync(reference) is { } cause
            ? new InputException(cause, field)
            : StrictJson.Fault(field, $"must be a policy or a rule ({string.Join(", ", DispatcherLocator.RuleNames)}), not '{name}'"));
        Simulator.CheckFit(await fabs.LoadAsync(fab), await policies.OpenAsync(version, name));
        return new(name, version);
    }

    /// <summary>The dispatchers of a request's field <c>dispatchers</c>, which may name the rules that it types.</summary>
    public Task<ChosenDispatcher[]> ChooseAllAsync(IEnumerable<string> names, FabVersion fab, NamedRules typed) =>
        Task.WhenAll(names.Select((name, index) => ChooseAsync(name, fab, $"dispatchers[{index}]", typed)));

    public async Task<Dispatcher> OpenAsync(ChosenDispatcher chosen)
    {
        Additions additions = Additions.Of(chosen.Name);
        return additions.AddTo(
            chosen.Policy is { } version ? await policies.OpenAsync(version, additions.Name)
            : chosen.Rule is { } text ? TypedRule.Parse(text, additions.Name).ToDispatcher(additions.Name)
            : Rules.Find(additions.Name)!);
    }
}
