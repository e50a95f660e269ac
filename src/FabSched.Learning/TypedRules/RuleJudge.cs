using System.Linq.Expressions;
using FabSched.Simulation;
using FabSched.Simulation.Judging;
using static System.Linq.Expressions.Expression;

namespace FabSched.Learning.TypedRules;

/// <summary>A typed rule's score for one decision, as machine code.</summary>
internal sealed class RuleJudge : Judge
{
    private readonly Answering answer;
    private readonly Func<Fab, NameTests> testsOf;

    /// <param name="value">Resolved.</param>
    /// <param name="features">The names of what it is given, in order. Any other is 0.</param>
    /// <param name="tests">All the rule's tests on names.</param>
    /// <param name="testsOf">Their answers in a fab.</param>
    public RuleJudge(Term value, List<string> features, List<NameTest> tests, Func<Fab, NameTests> testsOf)
    {
        ParameterExpression values = Parameter(typeof(ReadOnlySpan<float>)), names = Parameter(typeof(NameTests));
        ParameterExpression group = Parameter(typeof(int)), lotType = Parameter(typeof(int));
        answer = Lambda<Answering>(Arithmetic.Emit(value, Known), values, names, group, lotType).Compile();
        this.testsOf = testsOf;

        Expression? Known(Term term) => term switch
        {
            Name name when !features.Contains(name.Text) => Constant(0.0),
            Name name => Expression.Call(typeof(RuleJudge), nameof(Read), null, values, Constant(features.IndexOf(name.Text))),
            NameTest test => Arithmetic.OneIf(Expression.Call(
                names, nameof(NameTests.Passes), null, Constant(tests.IndexOf(test)), NameTests.IsOnTool(test.Kind) ? group : lotType)),
            _ => null,
        };
    }

    private delegate double Answering(ReadOnlySpan<float> features, NameTests tests, int group, int lotType);

    public static double Read(ReadOnlySpan<float> features, int index) => features[index];

    /// <summary>A value above 0 stays so, even if it is too small for a float.</summary>
    public override float Score(ReadOnlySpan<float> features, in Subject subject)
    {
        double value = answer(features, testsOf(subject.Tables.Fab), subject.Group, subject.LotType);
        return value > 0 ? Math.Max((float)value, float.Epsilon) : (float)value;
    }
}
