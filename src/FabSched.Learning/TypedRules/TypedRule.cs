using System.Text;
using FabSched.Learning.Formats;
using FabSched.Learning.TypedRules;
using FabSched.Simulation;

namespace FabSched.Learning;

/// <summary>
/// A dispatching rule as text, such as <c>2*criticalRatio + leastSetup/hour</c>. It is arithmetic over features and can reach nothing
/// else, so it may come from anyone. Immutable, so threads may share it.
/// </summary>
public sealed class TypedRule
{
    internal const string FileExtension = ".rule";

    private TypedRule(RuleText text)
    {
        Written = text;
        Dictionary<string, Term> stated = new RuleResolver(text, Vocabulary.Decisions).Resolve(RuleParser.Parse(text));
        Tests = [.. stated.Values.SelectMany(term => term.Parts()).OfType<NameTest>().Distinct()];
        Score = new(stated[RuleParser.Score], Tests);
    }

    /// <summary>The rule as it was written.</summary>
    public string Text => Written.Text;

    internal RuleText Written { get; }

    internal List<NameTest> Tests { get; }

    internal ScoreProgram Score { get; }

    /// <summary>Reads and compiles a rule. Errors call it <paramref name="sourceName"/>.</summary>
    /// <exception cref="InputException">The text is not a rule. The message has the line and the column.</exception>
    public static TypedRule Parse(string text, string sourceName)
    {
        ArgumentNullException.ThrowIfNull(text);
        return new(new(text, sourceName));
    }

    /// <summary>Reads a rule file, in UTF-8 or, with a byte order mark, in UTF-16.</summary>
    /// <exception cref="InputException">The file is missing, too large or not a rule.</exception>
    public static TypedRule Load(string path) => Parse(BoundedFile.Read(path, 4 * RuleText.MostCharacters), path);

    /// <summary>The rule as a dispatcher. In a fab that lacks a name that it tests for, it throws an <see cref="InputException"/>.</summary>
    /// <param name="name">What it is called in results.</param>
    public Dispatcher ToDispatcher(string name) => new RuleDispatcher(name, this);

    internal static TypedRule Parse(byte[] content, string sourceName) => Parse(Decode(content), sourceName);

    internal static string Decode(byte[] content)
    {
        using StreamReader text = new(new MemoryStream(content), Encoding.UTF8);
        return text.ReadToEnd();
    }
}
