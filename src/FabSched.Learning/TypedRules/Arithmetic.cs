using System.Diagnostics;
using System.Linq.Expressions;
using FabSched.Simulation.Numerics;
using static System.Linq.Expressions.Expression;

namespace FabSched.Learning.TypedRules;

/// <summary>
/// All that a rule can do, as code for the runtime to compile. Every value is a double, and every operation is either defined exactly
/// by IEEE 754 or is ours, so a rule gives the same bits on every machine.
/// </summary>
internal static class Arithmetic
{
    /// <summary>With how many values each takes.</summary>
    public static readonly IReadOnlyDictionary<string, (int Least, int Most)> Functions = new Dictionary<string, (int, int)>
    {
        ["if"] = (3, 3),
        ["min"] = (2, int.MaxValue),
        ["max"] = (2, int.MaxValue),
        ["abs"] = (1, 1),
        ["sqrt"] = (1, 1),
        ["exp"] = (1, 1),
        ["log"] = (1, 1),
    };

    public static bool IsOperator(string name) =>
        name is "+" or "-" or "*" or "/" or "<" or "<=" or ">" or ">=" or "==" or "!=" or "and" or "or" or "not";

    /// <summary>The code of a resolved term. <paramref name="known"/> gives that of names and tests, and may give that of others.</summary>
    public static Expression Emit(Term term, Func<Term, Expression?> known) => term is Number number
        ? Constant(number.Value)
        : known(term) ?? Emit(((Call)term).Function, [.. ((Call)term).Arguments.Select(argument => Emit(argument, known))]);

    /// <summary>Zero is false, and so is what is not a number.</summary>
    public static Expression IsTrue(Expression value) => GreaterThan(Apply(Math.Abs, value), Constant(0.0));

    public static Expression OneIf(Expression condition) => Condition(condition, Constant(1.0), Constant(0.0));

    public static Expression Sum(Expression[] values) => Fold(Add, values);

    private static Expression Emit(string function, Expression[] values) => (function, values) switch
    {
        ("+", [var only]) => only,
        ("-", [var only]) => Negate(only),
        ("+", [var left, var right]) => Add(left, right),
        ("-", [var left, var right]) => Subtract(left, right),
        ("*", [var left, var right]) => Multiply(left, right),
        ("/", [var left, var right]) => Divide(left, right),
        ("<", [var left, var right]) => OneIf(LessThan(left, right)),
        ("<=", [var left, var right]) => OneIf(LessThanOrEqual(left, right)),
        (">", [var left, var right]) => OneIf(GreaterThan(left, right)),
        (">=", [var left, var right]) => OneIf(GreaterThanOrEqual(left, right)),
        ("==", [var left, var right]) => OneIf(Equal(left, right)),
        ("!=", [var left, var right]) => OneIf(NotEqual(left, right)),
        ("and", [var left, var right]) => OneIf(AndAlso(IsTrue(left), IsTrue(right))),
        ("or", [var left, var right]) => OneIf(OrElse(IsTrue(left), IsTrue(right))),
        ("not", [var only]) => OneIf(Not(IsTrue(only))),
        ("if", [var condition, var then, var otherwise]) => Condition(IsTrue(condition), then, otherwise),
        ("min", _) => Fold(Math.Min, values),
        ("max", _) => Fold(Math.Max, values),
        ("abs", [var only]) => Apply(Math.Abs, only),
        ("sqrt", [var only]) => Apply(Math.Sqrt, only),
        ("exp", [var only]) => Apply(PortableMath.Exp, only),
        ("log", [var only]) => Apply(PortableMath.Log, only),
        _ => throw new UnreachableException(),
    };

    private static MethodCallExpression Apply(Func<double, double> function, Expression value) => Expression.Call(function.Method, value);

    private static Expression Fold(Func<double, double, double> function, Expression[] values) =>
        Fold((left, right) => Expression.Call(function.Method, left, right), values);

    /// <summary>Joins values as a balanced tree, so that a long list does not nest deeply.</summary>
    private static Expression Fold(Func<Expression, Expression, Expression> join, Expression[] values) => values is [var only]
        ? only
        : join(Fold(join, values[..(values.Length / 2)]), Fold(join, values[(values.Length / 2)..]));
}
