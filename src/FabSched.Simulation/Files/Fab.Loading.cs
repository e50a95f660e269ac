using FabSched.Simulation.Files;
using FabSched.Simulation.Files.Sources;

namespace FabSched.Simulation;

public sealed partial class Fab
{
    private static readonly Lazy<Fab> Bundled = new(() => FabReader.Read(new("demo", Listings.Embedded("demo/"))));

    /// <summary>A small fab of our own making, with every feature of the model.</summary>
    public static Fab Demo => Bundled.Value;

    /// <summary>What the files say that is doubtful or is not modelled.</summary>
    public IReadOnlyList<FabProblem> Warnings { get; internal init; } = [];

    /// <summary>The lot types behind each order of AutoSched's reports. They have no bearing on a simulation.</summary>
    internal ILookup<string, int>? OrderLabels { get; init; }

    /// <summary>Reads a fab from SMT2020-style tables, and names it after their folder, zip or workbook.</summary>
    /// <param name="folderOrZip">A folder, zip or workbook. If it holds several fabs, add a choice: <c>SMT2020.zip#3</c>.</param>
    /// <exception cref="FabFileException">The files cannot be used; it lists every problem.</exception>
    public static Fab Load(string folderOrZip)
    {
        ArgumentNullException.ThrowIfNull(folderOrZip);
        using Package package = Package.Open(folderOrZip);
        return FabReader.Read(package);
    }

    /// <summary>Reads a zip or a workbook.</summary>
    internal static Fab Load(string name, Stream zip, string? choice = null) => Load(name, zip, choice, asFirstReleased: false);

    /// <summary>Reads a stored upload as the release that accepted it did, so that the runs which name it go on.</summary>
    internal static Fab Reopen(string name, byte[] zip, string fingerprint, string? choice = null)
    {
        try
        {
            if (Load(name, new MemoryStream(zip), choice) is var fab && fab.AnswersTo(fingerprint))
            {
                return fab;
            }
        }
        catch (FabFileException)
        {
            // Checks have been added since, and the reading below leaves them out.
        }

        return Load(name, new MemoryStream(zip), choice, asFirstReleased: true);
    }

    private static Fab Load(string name, Stream zip, string? choice, bool asFirstReleased)
    {
        using Package package = Package.Open(name, zip, choice);
        return FabReader.Read(package, asFirstReleased, name);
    }
}
