using System.Text;
using FabSched.Learning;
using FabSched.Learning.Scoring;
using FabSched.Learning.TypedRules;
using FabSched.Simulation;

namespace FabSched.Studies.Dispatchers;

/// <summary>A dispatcher as it is stored: a policy's JSON, or a typed rule's text. No rule starts with a brace.</summary>
internal static class DispatcherFile
{
    /// <summary>Null for a dispatcher that its name alone finds.</summary>
    public static byte[]? Write(Dispatcher dispatcher) => dispatcher switch
    {
        PolicyDispatcher policy => policy.Policy.ToJson(),
        RuleDispatcher rule => Encoding.UTF8.GetBytes(rule.Typed.Text),
        _ => null,
    };

    /// <exception cref="InputException">The content is neither.</exception>
    public static Dispatcher Parse(byte[] content, string name) =>
        IsRule(content) ? TypedRule.Parse(content, name).ToDispatcher(name) : Policy.Parse(content, name).ToDispatcher(name);

    /// <summary>
    /// Whether content is a typed rule. Empty text, a JSON list or a zip is not, so that it gets the policy reader's clearer error.
    /// </summary>
    public static bool IsRule(byte[] content) =>
        TypedRule.Decode(content[..Math.Min(content.Length, 1_000)]).TrimStart() is not ("" or ['{' or '[', ..] or ['P', 'K', < ' ', ..]);
}
