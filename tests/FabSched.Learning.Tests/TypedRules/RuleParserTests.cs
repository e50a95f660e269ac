using FabSched.Learning.Features;
using FabSched.Simulation;

namespace FabSched.Learning.Tests.TypedRules;

public class RuleParserTests
{
    private const string Sound = """
        slack = timeToDue - remainingProcess  # in seconds
        score = if(area == "Litho" and not priority > 10, min(slack / day, 1e9), -waiting / 2 hours) + sqrt(abs(nextQueue))
        """;

    [Theory]
    [InlineData("1 + 2 * 3 - 8 / 4 / 2", 6)]
    [InlineData("10 - 3 - 2", 5)]
    [InlineData("-(1 + 2) * - -2", -6)]
    [InlineData("1e9 + .5 + 2.E-1", 1_000_000_000.7)]
    [InlineData("2 hours + day / minute + 1week", 7_200 + 1_440 + 604_800)]
    [InlineData("(1 < 2) + (2 <= 2) + (3 > 4) + (3 >= 4) + (1 == 1) + (1 != 1)", 3)]
    [InlineData("1 or 1 and 0", 1)]
    [InlineData("not 1 < 2 || !0 && 0", 0)]
    [InlineData("if(0, 1, if(-2, 2, 3))", 2)]
    [InlineData("min(3, 1, 2) + max(1, 5) + abs(-2) + sqrt(16) + log(exp(3))", 15)]
    [InlineData("a = 2; b = a * a # '\r\n\t b + a;", 6)]
    [InlineData("score (lowest first) =\n  + 2\n  - 3  # remark\n", -1)]
    [InlineData("1 # one\r+ 2", 3)]
    [InlineData("-1 / 0", double.NegativeInfinity)]
    [InlineData("if(0 / 0, 1, 2) + (0 / 0 < 1)", 2)]
    public void Arithmetic_is_as_at_school(string text, double expected)
    {
        FeatureRow none = default;

        Assert.Equal(expected, TypedRule.Parse(text, "r").Score.Score(ref none, [], 0, 0), 1e-6);
    }

    [Theory]
    [InlineData("2*critcalRatio", "r, column 3: there is no name 'critcalRatio'; did you mean 'criticalRatio'?")]
    [InlineData("x = 1\nscore = sqr(x)", "r, line 2, column 9: there is no function 'sqr'; did you mean 'sqrt'?")]
    [InlineData("waiting +  * 2", "r, column 12: expected a number, a name or '(', not '*'.")]
    [InlineData("(waiting", "column 9: expected an operator or ')', not the end of the rule")]
    [InlineData("waiting priority", "column 9: expected an operator, or a new 'name =', not 'priority'")]
    [InlineData("score = waiting priority", "column 17: 'score' already has a meaning; is an operator missing?")]
    [InlineData("if(priority = 10, 1, 2)", "column 13: expected an operator, ',' or ')', not '='; did you mean '=='?")]
    [InlineData("1 < waiting < 3", "comparisons do not chain")]
    [InlineData("if(1, 2)", "column 1: if takes 3 values, not 2")]
    [InlineData("area == Litho", "column 9: area can only be compared with a name in quotes")]
    [InlineData("area == \"Litho", "column 9: expected a number, a name or '(', not a quote that is never closed")]
    [InlineData("'a' + 1", "column 1: text can only be compared with area")]
    [InlineData("scor = waiting", "column 1: 'scor' is never used; did you mean 'score'?")]
    [InlineData("hour = 1; hour", "column 1: 'hour' already has a meaning")]
    [InlineData("waiting; maintain = waiting", "column 21: 'waiting' is not a feature of maintain")]
    [InlineData("waiting; maintain = product == 'P'", "column 32: maintain cannot depend on the product")]
    [InlineData("# nothing", "the rule has no score")]
    [InlineData("1e999", "column 1: the number is too large")]
    [InlineData("System.IO.File.Delete(1)", "column 7: expected an operator")]
    public void A_fault_is_refused_with_its_place(string text, string message) => Assert.Contains(message, Refusal(text));

    [Fact]
    public void Every_size_has_a_limit()
    {
        string doubling = string.Concat(Enumerable.Range(0, 60).Select(level => $"a{level + 1} = a{level} + a{level}\n"));

        Assert.Contains("at most 20,000 characters", Refusal(new string(' ', 20_000) + "1"));
        Assert.Contains("at most 32 deep", Refusal(new string('(', 9_000) + "1" + new string(')', 9_000)));
        Assert.Contains("at most 250 operations deep", Refusal(new string('-', 300) + "1"));
        Assert.Contains("at most 2,000 terms", Refusal(new string('-', 19_000) + "1"));
        Assert.Contains("at most 2,000 terms", Refusal($"a0 = waiting\n{doubling}a60"));
        Assert.NotNull(TypedRule.Parse($"max({string.Join(", ", Enumerable.Repeat("priority / waiting", 600))})", "r"));
    }

    [Fact]
    public void Random_words_give_a_rule_or_a_clear_error()
    {
        string[] words =
            "( ) , + - * / < == = ! ; # ' \"a\" 1 .5 1e e if min not and area hour score x waiting nextQueue \n é \0 \ud800".Split(' ');
        Random random = new(2);
        int rules = Enumerable.Range(0, 5_000).Count(trial =>
            Parses(string.Join(trial % 2 == 0 ? " " : "", random.GetItems(words, trial % 9))));

        Assert.InRange(rules, 20, 1_000);
    }

    [Fact]
    public void Mangled_rules_give_a_rule_or_a_clear_error()
    {
        Random random = new(1);
        int rules = Enumerable.Range(0, 1_500).Count(_ =>
        {
            int at = random.Next(Sound.Length), cut = Math.Min(random.Next(3), Sound.Length - at);
            return Parses(Sound.Remove(at, cut).Insert(at, new((char)random.Next(128), random.Next(2))));
        });

        Assert.InRange(rules, 100, 1_400);
    }

    private static bool Parses(string text)
    {
        try
        {
            return TypedRule.Parse(text, "r").Text == text;
        }
        catch (InputException fault)
        {
            Assert.Matches(@"^r, (line \d+, )?column [1-9]\d*: \S", fault.Message);
            return false;
        }
    }

    private static string Refusal(string text) => Assert.Throws<InputException>(() => TypedRule.Parse(text, "r")).Message;
}
