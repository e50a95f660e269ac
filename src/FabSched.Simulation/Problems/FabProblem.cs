namespace FabSched.Simulation;

/// <summary>Something wrong or doubtful in a fab's files.</summary>
/// <param name="File">The file's name, or the fab's where no single file is at fault.</param>
/// <param name="Line">The line, from 1, if the problem has one.</param>
/// <param name="Column">The column's name, if the problem has one.</param>
/// <param name="Message">The cause and, where we can tell, the fix.</param>
public sealed record FabProblem(string File, int? Line, string? Column, string Message)
{
    /// <summary>The place and the message on one line.</summary>
    public override string ToString() =>
        $"{File}{(Line is null ? "" : $", line {Line}")}{(Column is null ? "" : $", column {Column}")}: {Message}";
}
