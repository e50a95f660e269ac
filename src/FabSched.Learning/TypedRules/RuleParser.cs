using System.Globalization;
using System.Text.RegularExpressions;
using FabSched.Simulation.Problems;
using Parlot;
using Parlot.Fluent;
using static Parlot.Fluent.Parsers;

namespace FabSched.Learning.TypedRules;

/// <summary>
/// The grammar of a rule, from the loosest binding to the tightest. It knows no names: see <see cref="RuleResolver"/>.
/// <code>
/// rule       = { name "=" or [";"] }  with one bare or among them, at most, which is the score
/// or         = and { "or" and }
/// and        = not { "and" not }
/// not        = { "not" } comparison
/// comparison = sum [ ("&lt;" | "==" | …) sum ]
/// sum        = product { ("+" | "-") product }
/// product    = signed { ("*" | "/") signed }
/// signed     = { "+" | "-" } value
/// value      = number [unit] | text | name [ "(" or { "," or } ")" ] | "(" or ")"
/// </code>
/// </summary>
internal static partial class RuleParser
{
    public const string Score = "score";

    private const string WantsValue = "expected a number, a name or '('";

    private static readonly Parser<IReadOnlyList<Statement>> Grammar = BuildRule();

    /// <exception cref="Simulation.InputException">The text is not a rule.</exception>
    public static IReadOnlyList<Statement> Parse(RuleText rule)
    {
        if (rule.Text.Length > RuleText.MostCharacters)
        {
            throw rule.Fault(RuleText.MostCharacters, $"a rule may have at most {RuleText.MostCharacters:N0} characters");
        }

        // Replace comments with spaces, so that positions in error messages stay right.
        string code = TextOrComment().Replace(rule.Text, found => found.Value[0] == '#' ? new(' ', found.Length) : found.Value);
        CheckBrackets(rule, TextOrComment().Replace(code, found => new(' ', found.Length)));
        if (Grammar.TryParse(code, out IReadOnlyList<Statement>? statements, out ParseError? error))
        {
            return statements;
        }

        string rest = code[(error?.Position.Offset ?? 0)..].TrimStart();
        throw rule.Fault(code.Length - rest.Length, $"{error?.Message ?? WantsValue}, not {Describe(rest)}");
    }

    /// <summary>Only brackets make the parser recurse.</summary>
    private static void CheckBrackets(RuleText rule, string code)
    {
        for (int at = 0, open = 0; at < code.Length; at++)
        {
            open = Math.Max(0, open + (code[at] == '(' ? 1 : code[at] == ')' ? -1 : 0));
            if (open > RuleText.MostBrackets)
            {
                throw rule.Fault(at, $"brackets may nest at most {RuleText.MostBrackets} deep");
            }
        }
    }

    private static string Describe(string rest) => rest switch
    {
        "" => "the end of the rule",
        ['=', not '=', ..] => "'='; did you mean '=='?",
        ['"' or '\'', ..] when !(TextOrComment().Match(rest) is { Success: true, Index: 0 }) => "a quote that is never closed",
        _ => Spelling.Quote(FirstWord().Match(rest).Value),
    };

    private static Parser<IReadOnlyList<Statement>> BuildRule()
    {
        Parser<Term> value = BuildExpression();

        // The remark is what the first release printed before a formula.
        Parser<Name> assigned = Word()
            .AndSkip(ZeroOrOne(Terms.Text("(lowest first)")))
            .AndSkip(Terms.Char('=').WhenNotFollowedBy(Literals.Char('=')));
        Parser<Statement> named = assigned.And(value.ElseError(WantsValue)).Then(found => new Statement(found.Item1, found.Item2));
        Parser<Statement> bare = value.Then(term => new Statement(new(term.At, Score), term));
        Parser<IReadOnlyList<Statement>> definitions = ZeroOrMany(named.AndSkip(ZeroOrOne(Terms.Char(';'))));
        return definitions.And(ZeroOrOne(bare.AndSkip(ZeroOrOne(Terms.Char(';'))))).And(definitions)
            .Then<IReadOnlyList<Statement>>(found => [.. found.Item1, .. found.Item2, .. found.Item3])
            .AndSkip(ZeroOrOne(Terms.WhiteSpace()))
            .AndSkip(Eof().ElseError("expected an operator, or a new 'name ='"));
    }

    private static Deferred<Term> BuildExpression()
    {
        Deferred<Term> expression = Deferred<Term>();
        Parser<Term> product = Chain(Prefixed(Symbol("+", "-"), BuildValue(expression)), Symbol("*", "/"));
        Parser<Term> sum = Chain(product, Symbol("+", "-"));
        Parser<Term> comparison = Chain(sum, Symbol("<=", ">=", "==", "!=", "<", ">"), chains: false);
        Parser<Term> negation = Prefixed(Keyword("not", "!"), comparison);
        expression.Parser = Chain(Chain(negation, Keyword("and", "&&")), Keyword("or", "||"));
        return expression;
    }

    private static Parser<Term> BuildValue(Parser<Term> expression)
    {
        Parser<Term> required = expression.ElseError(WantsValue);
        Parser<IReadOnlyList<Term>> arguments = Terms.Char('(')
            .SkipAnd(Separated(Terms.Char(','), required))
            .AndSkip(Terms.Char(')').ElseError("expected an operator, ',' or ')'"));
        Parser<Term> number = Token(NumberPattern()).And(ZeroOrOne(Word().When((_, word) => Units.Seconds.ContainsKey(word.Text))))
            .Then<Term>(found => new Number(
                found.Item1.At,
                double.Parse(found.Item1.Text, CultureInfo.InvariantCulture) * (found.Item2 is [var unit] ? Units.Seconds[unit.Text] : 1)));
        return OneOf(
            number,
            Token(TextOrComment()).Then<Term>(text => new Quoted(text.At, text.Text[1..^1])),
            Word().When((_, word) => word.Text is not ("and" or "or" or "not")).And(ZeroOrOne(arguments))
                .Then<Term>(found => found.Item2 is [var given] ? new Call(found.Item1.At, found.Item1.Text, given) : found.Item1),
            Terms.Char('(').SkipAnd(required).AndSkip(Terms.Char(')').ElseError("expected an operator or ')'")));
    }

    /// <summary>Operands with operators between them, from left to right. <c>a &lt; b &lt; c</c> would mislead, so is refused.</summary>
    private static Parser<Term> Chain(Parser<Term> operand, Parser<Name> symbol, bool chains = true)
    {
        Parser<Name> another = chains ? Fail<Name>() : symbol.Error("comparisons do not chain: expected 'and' or 'or' between two");
        return operand.And(ZeroOrMany(symbol.And(operand.ElseError(WantsValue)).AndSkip(ZeroOrOne(another)))).Then(found =>
            found.Item2.Aggregate(found.Item1, (left, next) => new Call(next.Item1.At, next.Item1.Text, left, next.Item2)));
    }

    private static Parser<Term> Prefixed(Parser<Name> symbol, Parser<Term> operand) => OneOf(
        OneOrMany(symbol).And(operand.ElseError(WantsValue)).Then(found =>
            found.Item1.Reverse().Aggregate(found.Item2, (inner, sign) => new Call(sign.At, sign.Text, inner))),
        operand);

    private static Parser<Name> Symbol(params string[] symbols) => Token(new($"^(?:{string.Join('|', symbols.Select(Regex.Escape))})"));

    private static Parser<Name> Keyword(string word, string symbol) =>
        OneOf(Word().When((_, found) => found.Text == word), Symbol(symbol)).Then(found => found with { Text = word });

    private static Parser<Name> Word() => Token(WordPattern());

    /// <summary>What a pattern matches at the cursor, and where.</summary>
    private static Parser<Name> Token(Regex pattern) => SkipWhiteSpace(new PatternParser(pattern));

    [GeneratedRegex(@"^(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")]
    private static partial Regex NumberPattern();

    [GeneratedRegex(@"^[\p{L}_]\w*")]
    private static partial Regex WordPattern();

    [GeneratedRegex(@"^(?:\w+|\p{Cs}{2}|[\s\S])")]
    private static partial Regex FirstWord();

    [GeneratedRegex("""
        "[^"\n]*"|'[^'\n]*'|#[^\n]*
        """)]
    private static partial Regex TextOrComment();

    private sealed class PatternParser(Regex pattern) : Parser<Name>
    {
        public override bool Parse(ParseContext context, ref ParseResult<Name> result)
        {
            Cursor cursor = context.Scanner.Cursor;
            int start = cursor.Offset;
            Regex.ValueMatchEnumerator matches = pattern.EnumerateMatches(cursor.Span);
            if (!matches.MoveNext() || matches.Current.Index != 0)
            {
                return false;
            }

            result.Set(start, start + matches.Current.Length, new(start, new(cursor.Span[..matches.Current.Length])));
            cursor.Advance(matches.Current.Length);
            return true;
        }
    }
}
