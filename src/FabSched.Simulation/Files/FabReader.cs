using FabSched.Simulation.Clocks;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Files.Sources;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files;

/// <summary>Turns files into a fab that the engine can trust, or into a <see cref="FabFileException"/> with all their problems.</summary>
internal static class FabReader
{
    private static readonly TimeColumns TransportTime = new("DDIST", "DTIME", "DTIME2", "DUNITS");

    public static Fab Read(Package package, int? asRelease = null, string? name = null)
    {
        ProblemLog log = new(package.Name) { ReadsAsFirstReleased = asRelease == 1, ReadsAsSecondRelease = asRelease == 2 };
        FabFiles tables = new(new(package, log), log);
        NamePool setupNames = new();
        ToolReader tools = new(tables);
        StationReader stations = new(tables, tools.Groups);
        RecipeReader recipes = new(tables);
        Catalog<ProductEntry> products = new ProductReader(tables, new(tools.Groups, setupNames, recipes)).Read();
        SetupReader setups = new(tables, setupNames);
        Zone? zone = tables.Options.ReadZone();
        (DateTime, DateTime)? fittedOn = FittedFile.Read(tables.Source, log);
        OrderReader orders = new(tables, products, zone);
        FabDefinition definition = orders.AddTo(new()
        {
            ToolGroups = stations.WithStations(setups.WithSetupRuns(tools.Groups.Items)),
            Products = [.. products.Items.Select(entry => entry.Product)],
            LotTypes = [],
            ChangeOvers = setups.ReadChangeOvers(),
            Qualifications = recipes.ReadQualifications(stations),
            Reticles = recipes.Reticles(),
            ClosedHours = new ClosedHoursReader(tables, tools, stations).Read(),
            Calendars = new CalendarReader(tables, tools).Read(),
            Transports = ReadTransports(tables, tools.Locations),
            IntervalExcludesSetup = tables.Options.IsOff("SEQ_ADDS_SETUP_DELAYS"),
            TimeZone = zone?.Id,
        });

        if (!log.HasErrors && definition.Qualifications.Count + definition.ClosedHours.Count > 0)
        {
            RecipeReader.CheckSteps(definition, products.Items.Select(entry => entry.Route!).Distinct());
        }

        log.ThrowIfErrors();
        tables.ReportOtherFiles(needsSetupTimes: tools.Groups.Items.Any(group => group.SetupNeeds.Any(need => need.Time is null)));
        name ??= package.Choice is null ? package.Name : Path.GetFileNameWithoutExtension(tables.Source.Place.TrimEnd('/'));
        return new(name, definition)
        {
            Warnings = log.Warnings,
            OrderLabels = orders.Labels(),
            DatesHaveOffsets = orders.DatesHaveOffsets,
            FittedOn = fittedOn,
        };
    }

    private static List<Transport> ReadTransports(FabFiles tables, NamePool locations)
    {
        HashSet<string> occupied = [.. locations.Names];
        string Location(Row row, string column)
        {
            string location = locations.Read(row, column) ?? "";
            if (row.Require(column) && !occupied.Contains(location) && !tables.Log.HasErrors)
            {
                row.Warn(column, $"no tool group is at {Spelling.Quote(location)}{Spelling.Suggestion(location, occupied.Take(20))}");
            }

            return location;
        }

        List<Transport> transports = [];
        Dictionary<(string, string), int> lines = [];
        foreach (Row row in tables.Open(Schemas.Transports).Rows())
        {
            row.Require("DTIME");
            Transport move = new(Location(row, "FROMLOC"), Location(row, "TOLOC"), row.Time(TransportTime) ?? default);
            if (!lines.TryAdd((move.From, move.To), row.Line))
            {
                row.Error("TOLOC", $"this move is already defined on line {lines[(move.From, move.To)]}");
            }

            transports.Add(move);
            row.Limit(transports.Count, FabLimits.Transports, "transport times");
        }

        return transports;
    }
}
