using System.Linq.Expressions;
using System.Runtime.CompilerServices;
using System.Text;
using FabSched.Learning.Features;
using FabSched.Learning.Formats;
using FabSched.Learning.TypedRules;
using FabSched.Simulation;
using FabSched.Simulation.Judging;

namespace FabSched.Learning;

/// <summary>
/// A dispatching rule as text, such as <c>2*criticalRatio + leastSetup/hour</c>. It is arithmetic over features and can reach nothing
/// else, so it may come from anyone. Immutable, so threads may share it.
/// </summary>
public sealed class TypedRule
{
    internal const string FileExtension = ".rule";

    private readonly RuleText written;
    private readonly List<NameTest> tests;
    private readonly ConditionalWeakTable<Fab, NameTests> answers = [];
    private readonly ByDecision<Judge> judges;
    private readonly Lazy<Judge> plainScore;
    private readonly Policy? formula;

    private TypedRule(string text, string sourceName)
    {
        (Text, written) = (text, new(text.ReplaceLineEndings("\n"), sourceName));
        Dictionary<string, Term> stated = new RuleResolver(written, Vocabulary.Decisions).Resolve(RuleParser.Parse(written));
        tests = [.. stated.Values.SelectMany(term => term.Parts()).OfType<NameTest>().Distinct()];
        Score = new(stated[RuleParser.Score], tests);
        string[] read = [.. stated[RuleParser.Score].Parts().OfType<Name>().Select(name => name.Text).Distinct()];
        Reads = [.. read.Select(FeatureSet.Find)];
        plainScore = new(() => new RuleJudge(stated[RuleParser.Score], [.. read], tests, TestsOf));
        judges = new(decision => stated.TryGetValue(decision.Statement, out Term? value) && Answers(value, decision)
            ? new RuleJudge(value, Vocabulary.NamesOf(decision), tests, TestsOf)
            : null);
        WeighsSetups = stated.TryGetValue(Vocabulary.WeighsSetups, out Term? constant)
            && Expression.Lambda<Func<double>>(Arithmetic.Emit(constant, _ => null)).Compile()() > 0;
        formula = PrintedFormula.ToPolicy(stated, WeighsSetups);
    }

    /// <summary>The rule as it was written.</summary>
    public string Text { get; }

    internal bool WeighsSetups { get; }

    internal ScoreProgram Score { get; }

    /// <summary>The features in its score.</summary>
    internal IReadOnlyList<Feature> Reads { get; }

    /// <summary>Its score for any values of those, with which an answer finds the feature that decided.</summary>
    internal Judge PlainScore => plainScore.Value;

    /// <summary>Reads and compiles a rule. Errors call it <paramref name="sourceName"/>.</summary>
    /// <exception cref="InputException">The text is not a rule. The message has the line and the column.</exception>
    public static TypedRule Parse(string text, string sourceName)
    {
        ArgumentNullException.ThrowIfNull(text);
        return new(text, sourceName);
    }

    /// <summary>Reads a rule file, in UTF-8 or, with a byte order mark, in UTF-16.</summary>
    /// <exception cref="InputException">The file is missing, too large or not a rule.</exception>
    public static TypedRule Load(string path) => Parse(BoundedFile.Read(path, 4 * RuleText.MostCharacters), path);

    /// <summary>The rule as a dispatcher. A fab that lacks a name that it tests for is an <see cref="InputException"/>.</summary>
    /// <param name="name">What it is called in results.</param>
    public Dispatcher ToDispatcher(string name) => formula?.ToDispatcher(name) ?? new RuleDispatcher(name, this) { Judges = judges };

    internal NameTests TestsOf(Fab fab) => answers.GetOrAdd(fab, static (fab, rule) => new(rule.written, rule.tests, fab), this);

    internal static TypedRule Parse(byte[] content, string sourceName) => Parse(Decode(content), sourceName);

    internal static string Decode(byte[] content)
    {
        using StreamReader text = new(new MemoryStream(content), Encoding.UTF8);
        return text.ReadToEnd();
    }

    /// <summary>A <c>wait</c> applies before a window only if it reads a window's feature. So older rules decide as before.</summary>
    private static bool Answers(Term value, Decision decision) => decision != Decision.Gate || value.Parts().OfType<Name>()
        .Any(name => !Vocabulary.NamesOf(Decision.Wait).Contains(name.Text));
}
