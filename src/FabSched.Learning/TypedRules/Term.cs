namespace FabSched.Learning.TypedRules;

/// <summary>A part of a rule. <paramref name="At"/> is where it starts in the text.</summary>
internal abstract record Term(int At)
{
    /// <summary>The terms in it, with every named value written out.</summary>
    public virtual int Size => 1;

    public virtual int Depth => 1;

    /// <summary>Itself and everything in it.</summary>
    public virtual IEnumerable<Term> Parts() => [this];
}

internal sealed record Number(int At, double Value) : Term(At);

/// <summary>Once a rule is resolved, only features are left as names.</summary>
internal sealed record Name(int At, string Text) : Term(At);

/// <summary>Text in quotes. Once a rule is resolved, each is part of a <see cref="NameTest"/>.</summary>
internal sealed record Quoted(int At, string Text) : Term(At);

/// <summary>A function, or an operator by its symbol.</summary>
internal sealed record Call(int At, string Function, params IReadOnlyList<Term> Arguments) : Term(At)
{
    public override int Size { get; } = 1 + Arguments.Sum(argument => argument.Size);

    public override int Depth { get; } = 1 + Arguments.Select(argument => argument.Depth).DefaultIfEmpty().Max();

    public override IEnumerable<Term> Parts() => Arguments.SelectMany(argument => argument.Parts()).Prepend(this);
}

internal enum NameKind
{
    Area,
    ToolGroup,
    Product,
    LotType,
}

/// <summary>Such as <c>area == "Litho*"</c>.</summary>
internal sealed record NameTest(int At, NameKind Kind, string Pattern) : Term(At);

/// <summary><c>name = term</c>.</summary>
internal sealed record Statement(Name Name, Term Value);
