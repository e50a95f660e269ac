namespace FabSched.Learning.TypedRules;

/// <summary>One term of a sum, with the factor that the signs and numbers around it come to.</summary>
internal readonly record struct Addend(double Factor, Term Term)
{
    /// <summary>Multiplies a sum out. What is no sum is its own only addend.</summary>
    public static IEnumerable<Addend> Of(Term term, double factor = 1) => term switch
    {
        Call(_, "+", var parts) => parts.SelectMany(part => Of(part, factor)),
        Call(_, "-", [var only]) => Of(only, -factor),
        Call(_, "-", [var left, var right]) => [.. Of(left, factor), .. Of(right, -factor)],
        Call(_, "*", [Number number, var other]) when IsModest(factor * number.Value) => Of(other, factor * number.Value),
        Call(_, "*", [var other, Number number]) when IsModest(factor * number.Value) => Of(other, factor * number.Value),
        Call(_, "/", [var other, Number number]) when IsModest(factor / number.Value) => Of(other, factor / number.Value),
        _ => [new(factor, term)],
    };

    /// <summary>
    /// Whether a factor may be multiplied into a sum. Zero, infinity and factors that could overflow would change the result.
    /// </summary>
    private static bool IsModest(double factor) => Math.Abs(factor) is > 1e-30 and < 1e30;
}
