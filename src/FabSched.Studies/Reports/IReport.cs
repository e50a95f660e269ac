namespace FabSched.Studies.Reports;

/// <summary>A finished study of any kind, as a host needs it.</summary>
internal interface IReport
{
    IEnumerable<string> Warnings { get; }

    /// <summary>Files that only some studies of this kind have. One that an earlier run left must go.</summary>
    IEnumerable<string> OptionalFiles => [];

    /// <summary>The typed result, as <c>--json</c> prints it.</summary>
    byte[] ToJson();

    /// <summary>The page, the CSV files and the JSON. The JSON comes last, so that whoever finds it finds the rest.</summary>
    IEnumerable<(string Name, byte[] Content)> Files();
}
