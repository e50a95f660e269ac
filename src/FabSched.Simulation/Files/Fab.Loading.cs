using FabSched.Simulation.Files;
using FabSched.Simulation.Files.Sources;

namespace FabSched.Simulation;

public sealed partial class Fab
{
    private static readonly Lazy<Fab> Bundled = new(() => FabReader.Read("demo", Listings.Embedded("demo/")));

    /// <summary>A small fab of our own making, with every feature of the model.</summary>
    public static Fab Demo => Bundled.Value;

    /// <summary>What the files say that is doubtful or is not modelled.</summary>
    public IReadOnlyList<FabProblem> Warnings { get; internal init; } = [];

    /// <summary>Reads a fab from SMT2020-style tables, and names it after their folder or zip.</summary>
    /// <exception cref="FabFileException">The files cannot be used; it lists every problem.</exception>
    public static Fab Load(string folderOrZip)
    {
        ArgumentNullException.ThrowIfNull(folderOrZip);
        string name = Directory.Exists(folderOrZip)
            ? new DirectoryInfo(Path.TrimEndingDirectorySeparator(folderOrZip)).Name
            : Path.GetFileNameWithoutExtension(folderOrZip);
        return FabReader.ReadPath(name, folderOrZip);
    }

    internal static Fab Load(string name, Stream zip) => FabReader.ReadZip(name, zip);
}
