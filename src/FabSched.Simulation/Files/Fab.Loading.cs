using FabSched.Simulation.Clocks;
using FabSched.Simulation.Files;
using FabSched.Simulation.Files.Sources;

namespace FabSched.Simulation;

public sealed partial class Fab
{
    private static readonly Dictionary<string, Lazy<Fab>> Bundle = ((string[])["demo", "foundry"]).ToDictionary(
        name => name, name => new Lazy<Fab>(() => FabReader.Read(new(name, Listings.Embedded($"{name}/")))));

    /// <summary>A small fab of our own making, in which the tools of a group are alike.</summary>
    public static Fab Demo => Bundle["demo"].Value;

    /// <summary>A small fab of our own making, with unlike tools, qualifications, reticles, holds, scrap and closed hours.</summary>
    public static Fab Foundry => Bundle["foundry"].Value;

    internal static IEnumerable<string> BundledNames => Bundle.Keys;

    /// <summary>What the files say that is doubtful or is not modelled.</summary>
    public IReadOnlyList<FabProblem> Warnings { get; internal init; } = [];

    /// <summary>The lot types behind each order of AutoSched's reports. They have no bearing on a simulation.</summary>
    internal ILookup<string, int>? OrderLabels { get; init; }

    /// <summary>Whether the files say how far any of their dates is from UTC.</summary>
    internal bool DatesHaveOffsets { get; init; }

    /// <summary>The days of history that it was fitted on, in UTC. They have no bearing on a simulation.</summary>
    internal (DateTime From, DateTime Until)? FittedOn { get; init; }

    /// <summary>Reads a fab from SMT2020-style tables, and names it after their folder, zip or workbook.</summary>
    /// <param name="folderOrZip">A folder, zip or workbook. If it holds several fabs, add a choice: <c>SMT2020.zip#3</c>.</param>
    /// <exception cref="FabFileException">The files cannot be used; it lists every problem.</exception>
    public static Fab Load(string folderOrZip)
    {
        ArgumentNullException.ThrowIfNull(folderOrZip);
        using Package package = Package.Open(folderOrZip);
        return FabReader.Read(package);
    }

    /// <summary>The bundled fab of this name, or null.</summary>
    internal static Fab? Bundled(string name) => Bundle.GetValueOrDefault(name)?.Value;

    /// <summary>Reads a zip or a workbook.</summary>
    internal static Fab Load(string name, Stream zip, string? choice = null) => Load(name, zip, choice, asRelease: null);

    /// <summary>Reads a stored upload as the release that accepted it did, so that the runs which name it go on.</summary>
    internal static Fab Reopen(string name, byte[] zip, string fingerprint, string? choice = null)
    {
        foreach (int? release in (int?[])[null, 2])
        {
            try
            {
                if (Load(name, new MemoryStream(zip), choice, release) is var fab && fab.AnswersTo(fingerprint))
                {
                    return fab;
                }
            }
            catch (FabFileException)
            {
                // Today's checks refuse these files. Go on, and read them as an earlier release did.
            }
        }

        return Load(name, new MemoryStream(zip), choice, asRelease: 1);
    }

    /// <summary>The fab as if this were its <c>TIME_ZONE</c>. A fab that has its own keeps it.</summary>
    internal Fab In(Zone? zone) => zone is null || zone.IsUtc || Definition.TimeZone is not null ? this
        : new(Name, (DatesHaveOffsets ? Definition : Definition.WithDatesIn(zone)) with { TimeZone = zone.Id })
        {
            Warnings = Warnings,
            OrderLabels = OrderLabels,
        };

    private static Fab Load(string name, Stream zip, string? choice, int? asRelease)
    {
        using Package package = Package.Open(name, zip, choice);
        return FabReader.Read(package, asRelease, name);
    }
}
