using System.Linq.Expressions;
using FabSched.Learning.Features;
using FabSched.Learning.Scoring;
using static System.Linq.Expressions.Expression;

namespace FabSched.Learning.TypedRules;

/// <summary>
/// A rule's score as machine code, in two parts. The first runs when a lot joins its queue, and stores whatever stays constant while it
/// waits. The second runs at each decision, and reads only those stored numbers and the changing features.
/// </summary>
internal sealed class ScoreProgram
{
    private readonly ParameterExpression lot = Parameter(typeof(QueuedLot));
    private readonly ParameterExpression row = Parameter(typeof(FeatureRow).MakeByRefType());
    private readonly ParameterExpression kept = Parameter(typeof(double[]));
    private readonly ParameterExpression first = Parameter(typeof(int));
    private readonly ParameterExpression now = Parameter(typeof(double));
    private readonly List<Expression> keeping = [Empty()];
    private readonly Dictionary<string, Expression> keptFeatures = [];
    private readonly List<NameTest> tests;

    /// <param name="score">Resolved.</param>
    /// <param name="tests">All the rule's tests on names.</param>
    public ScoreProgram(Term score, List<NameTest> tests)
    {
        this.tests = tests;
        string[] measured = [.. score.Parts().OfType<Name>().Select(name => name.Text).Where(name => !QueuedLot.HasLine(name)).Distinct()];
        Measured = FeatureSet.Named(measured);
        MeasuresFixed = Measured.Has(~(FeatureKind.Fit | FeatureKind.OfStep));
        MeasuresChanging = Measured.Has(~(FeatureKind.Fit | FeatureKind.Fixed));

        // Where nothing is measured at a decision, scoring every lot is faster than keeping an index.
        Parts = MeasuresChanging && WeightedSum.PartsOf(score) is { } parts && IsWorthAnIndex(parts.Weighed) ? parts : null;
        Score = Lambda<Scoring>(Sum(score), row, kept, first, now).Compile();
        Keep = Lambda<Keeping>(Block(typeof(void), keeping), lot, row, kept, first).Compile();
    }

    /// <summary>Writes <see cref="KeptCount"/> numbers from <paramref name="first"/> on, given the lot's fixed features.</summary>
    public delegate void Keeping(QueuedLot lot, ref FeatureRow row, double[] kept, int first);

    /// <summary>The score, given those numbers and the lot's changing features.</summary>
    public delegate double Scoring(ref FeatureRow row, double[] kept, int first, double now);

    public Keeping Keep { get; }

    public Scoring Score { get; }

    public int KeptCount => keeping.Count - 1;

    /// <summary>The features that a <see cref="FeatureReader"/> has to measure.</summary>
    public FeatureSet Measured { get; }

    public bool MeasuresFixed { get; }

    public bool MeasuresChanging { get; }

    /// <summary>The parts for a <see cref="FormulaIndex"/>. Null if the rule has no index, so that every lot is scored.</summary>
    public FormulaParts? Parts { get; }

    /// <summary>Without a date in the score, most lots at a step tie. The index could then rule out none of them.</summary>
    private static bool IsWorthAnIndex(FeatureSet weighed) => weighed.Names.Any(name => QueuedLot.HasLine(name) || name is "slackRatio");

    private static bool IsLine(Term term) => term is Name name && QueuedLot.HasLine(name.Text);

    private static bool IsFixed(Term term) =>
        term.Parts().OfType<Name>().All(name => !IsLine(name) && FeatureSet.IsFixed(FeatureSet.Find(name.Text)));

    private static Expression Total(IEnumerable<Addend> addends, Func<Term, Expression> value) =>
        Arithmetic.Sum([.. addends.Select(addend => Multiply(Constant(addend.Factor), value(addend.Term)))]);

    /// <summary>
    /// The addends that are fixed or straight lines in time are kept as one line. That rounds differently from the text, so it is done
    /// only to the outermost sum, which no comparison reads.
    /// </summary>
    private Expression Sum(Term score)
    {
        Addend[] all = [.. Addend.Of(score)], lines = [.. all.Where(addend => IsLine(addend.Term))];
        if (lines.Length == 0)
        {
            return Arithmetic.Emit(score, AtDecision);
        }

        ILookup<bool, Addend> byKept = all.ToLookup(addend => IsLine(addend.Term) || IsFixed(addend.Term));
        Expression offset = Total(byKept[true], term => IsLine(term) ? Property(Line(term), "Offset") : Arithmetic.Emit(term, OnArrival));
        Expression line = KeptLine(offset, Total(lines, term => Property(Line(term), "Slope")));
        return byKept.Contains(false) ? Add(line, Total(byKept[false], term => Arithmetic.Emit(term, AtDecision))) : line;
    }

    private Expression? AtDecision(Term term) => term switch
    {
        Name name when keptFeatures.TryGetValue(name.Text, out Expression? known) => known,
        Name name when IsLine(name) => keptFeatures[name.Text] = KeptLine(Property(Line(name), "Offset"), Property(Line(name), "Slope")),
        Name name => IsFixed(name) ? keptFeatures[name.Text] = Kept(Measurement(name)) : Measurement(name),
        _ => IsFixed(term) && term.Parts().Any(part => part is Name or NameTest) ? Kept(Arithmetic.Emit(term, OnArrival)) : null,
    };

    private Expression? OnArrival(Term term) => term switch
    {
        Name name => Measurement(name),
        NameTest test => Arithmetic.OneIf(Expression.Call(
            lot, nameof(QueuedLot.Passes), null, Constant(tests.IndexOf(test)), Constant(NameTests.IsOnTool(test.Kind)))),
        _ => null,
    };

    private UnaryExpression Measurement(Name name) => Convert(Property(row, "Item", Constant(FeatureSet.Find(name.Text))), typeof(double));

    private MemberExpression Line(Term feature) => Property(lot, ((Name)feature).Text);

    private BinaryExpression KeptLine(Expression offset, Expression slope) => Add(Kept(offset), Multiply(Kept(slope), now));

    private IndexExpression Kept(Expression value)
    {
        IndexExpression place = ArrayAccess(kept, Add(first, Constant(KeptCount)));
        keeping.Add(Assign(place, value));
        return place;
    }
}
