namespace FabSched.History.Records;

/// <summary>Numbers the lines of all files in one sequence, so that one integer says where a row came from.</summary>
internal sealed class Origins
{
    private readonly List<(string File, int LinesBefore)> files = [];

    public int Lines { get; private set; }

    public void Begin(string file) => files.Add((file, Lines));

    /// <summary>The number of a line of the file that was begun last.</summary>
    public int Row(int line) => Lines = files[^1].LinesBefore + line;

    public string Describe(int row)
    {
        (string file, int linesBefore) = files.FindLast(file => file.LinesBefore < row);
        return $"{file}, line {row - linesBefore}";
    }
}
