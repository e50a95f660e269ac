namespace FabSched.Simulation.Problems;

/// <summary>Collects problems, so that reading goes on and the user hears of them all at once.</summary>
internal sealed class ProblemLog(string fabName)
{
    /// <summary>Of errors, and of warnings.</summary>
    public const int Most = 1_000;

    private readonly List<FabProblem> errors = [];
    private readonly HashSet<(string, int?, string?)> faultyCells = [];
    private readonly OrderedDictionary<(string, string?, string), (FabProblem First, int Count)> warnings = [];

    /// <summary>Set to reopen stored files that the first release accepted, and that later ones refuse or read otherwise.</summary>
    public bool ReadsAsFirstReleased { get; init; }

    /// <summary>Set to reopen files as the second release read them. It is also true for the first release, which read even less.</summary>
    public bool ReadsAsSecondRelease { get => field || ReadsAsFirstReleased; init; }

    public bool HasErrors => errors.Count > 0;

    public IReadOnlyList<FabProblem> Warnings => Sorted(warnings.Values.Select(warning => warning.Count == 1
        ? warning.First
        : warning.First with { Message = $"{warning.First.Message} ({warning.Count:N0} rows in all)" }));

    /// <summary>A problem of the whole fab.</summary>
    public FabProblem General(string message) => new(fabName, null, null, message);

    /// <summary>Only a cell's first error is kept, since any other follows from it.</summary>
    public void Error(FabProblem problem)
    {
        if (problem is { Line: not null, Column: not null } && !faultyCells.Add((problem.File, problem.Line, problem.Column)))
        {
            return;
        }

        errors.Add(problem);
        if (errors.Count == Most)
        {
            throw Stop(General($"reading stopped after {Most:N0} problems"));
        }
    }

    /// <summary>A warning that recurs down a column is given once, with its count.</summary>
    public void Warn(FabProblem problem)
    {
        var key = (problem.File, problem.Column, problem.Message);
        if (warnings.TryGetValue(key, out var known))
        {
            warnings[key] = (known.First, known.Count + 1);
        }
        else if (warnings.Count < Most)
        {
            warnings[key] = (problem, 1);
        }
        else
        {
            FabProblem rest = General($"warnings after the first {Most:N0} are not listed");
            warnings[(rest.File, null, rest.Message)] = (rest, 1);
        }
    }

    /// <summary>The exception for a problem after which reading cannot go on.</summary>
    public FabFileException Stop(FabProblem last) => new([.. Sorted(errors), Printable(last)], Warnings);

    /// <summary>Hands over the errors so far, for a reader that judges each row on its own.</summary>
    public FabProblem[] TakeErrors()
    {
        FabProblem[] taken = Sorted(errors);
        errors.Clear();
        return taken;
    }

    public void ThrowIfErrors()
    {
        if (HasErrors)
        {
            throw new FabFileException(Sorted(errors), Warnings);
        }
    }

    private static FabProblem[] Sorted(IEnumerable<FabProblem> problems) =>
        [.. problems.GroupBy(problem => problem.File).SelectMany(file => file.OrderBy(problem => problem.Line)).Select(Printable)];

    // Problems quote the user's text, and end up on terminals.
    private static FabProblem Printable(FabProblem problem) =>
        new(Printable(problem.File), problem.Line, problem.Column is null ? null : Printable(problem.Column), Printable(problem.Message));

    private static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? $"\\u{(int)c:x4}" : $"{c}"));
}
