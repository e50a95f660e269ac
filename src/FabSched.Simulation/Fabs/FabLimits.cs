namespace FabSched.Simulation.Fabs;

/// <summary>The largest fab that we read. docs/fab-files.md lists these limits.</summary>
internal static class FabLimits
{
    /// <summary>A zip that arrives as a stream, and so is held in memory.</summary>
    public const int ZipBytes = 128 << 20;
    public const long ZipFileBytes = 2L << 30;
    public const int SheetCells = 200_000_000;
    public const int TableBytes = 512 << 20;
    public const int Files = 10_000;
    public const int FolderDepth = 6;
    public const int Lines = 10_000_000;
    public const int RowCharacters = 65_536;
    public const int NameCharacters = 200;

    public const int ToolGroups = 5_000;
    public const int Tools = 100_000;
    public const int Products = 2_000;
    public const int Steps = 500_000;
    public const int DedicationsPerRoute = 256;

    public const double LowestSpeed = 0.01, HighestSpeed = 100;
    public const int Qualifications = 1_000_000;
    public const int RecipeToolPairs = 16_000_000;
    public const int Reticles = 100_000;
    public const int ReticleCopies = 1_000;
    public const int ClosedStretches = 1_000_000;

    /// <summary>A skewed time's standard deviation, in multiples of its mean.</summary>
    public const int Variation = 10;

    public const int SetupRows = 500_000;
    public const int SetupsPerToolGroup = 1_000;
    public const int SetupPairs = 16_000_000;

    public const int Calendars = 50_000;
    public const int ToolCalendars = 2_000_000;
    public const double MaintenanceWindow = 0.5;
    public const int Locations = 1_000;
    public const int Transports = 250_000;

    public const int LotTypes = 5_000;
    public const int Priorities = 1_000;
    public const int HighestPriority = 1_000_000;
    public const int Orders = 4_000_000;
    public const int InitialLots = 200_000;
    public const int WafersPerLot = 1_000;
    public const int WafersPerBatch = 100_000;
    public const int LotsPerRelease = 10_000;

    /// <summary>Releases of an order, lots in a setup run, and wafers between maintenances.</summary>
    public const int Count = 1_000_000_000;

    public const int TimeDays = 100_000;

    /// <summary>Anything that repeats takes at least this long, so that the clock always advances.</summary>
    public const double ShortestPeriodSeconds = 1;
}
