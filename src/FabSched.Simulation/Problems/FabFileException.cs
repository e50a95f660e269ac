namespace FabSched.Simulation;

/// <summary>A fab's files cannot be used. The message lists every problem, one a line.</summary>
public sealed class FabFileException : InputException
{
    internal FabFileException(IReadOnlyList<FabProblem> problems, IReadOnlyList<FabProblem> warnings) : base(Describe(problems))
    {
        Problems = problems;
        Warnings = warnings;
    }

    /// <summary>What must be fixed, by file and line.</summary>
    public IReadOnlyList<FabProblem> Problems { get; }

    /// <summary>What is doubtful besides. A misspelt column here may explain a problem.</summary>
    public IReadOnlyList<FabProblem> Warnings { get; }

    private static string Describe(IReadOnlyList<FabProblem> problems) =>
        problems.Count == 1 ? problems[0].ToString() : $"The fab has {problems.Count} problems:\n{string.Join('\n', problems)}";
}
