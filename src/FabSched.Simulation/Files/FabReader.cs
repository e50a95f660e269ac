using System.IO.Compression;
using FabSched.Simulation.Fabs;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Files.Sources;
using FabSched.Simulation.Problems;

namespace FabSched.Simulation.Files;

/// <summary>Turns files into a fab that the engine can trust, or into a <see cref="FabFileException"/> with all their problems.</summary>
internal static class FabReader
{
    private static readonly TimeColumns TransportTime = new("DDIST", "DTIME", "DTIME2", "DUNITS");

    public static Fab Read(string name, IEnumerable<SourceFile> files)
    {
        ProblemLog log = new(name);
        FabFiles tables = new(new(files, log), log);
        NamePool setupNames = new();
        ToolReader tools = new(tables);
        Catalog<ProductEntry> products = new ProductReader(tables, new(tools.Groups, setupNames)).Read();
        SetupReader setups = new(tables, setupNames);
        FabDefinition definition = new OrderReader(tables, products).AddTo(new()
        {
            ToolGroups = setups.WithSetupRuns(tools.Groups.Items),
            Products = [.. products.Items.Select(entry => entry.Product)],
            LotTypes = [],
            ChangeOvers = setups.ReadChangeOvers(),
            Calendars = new CalendarReader(tables, tools).Read(),
            Transports = ReadTransports(tables, tools.Locations),
            IntervalExcludesSetup = tables.Options.IsOff("SEQ_ADDS_SETUP_DELAYS"),
        });

        log.ThrowIfErrors();
        tables.ReportOtherFiles();
        return new(name, definition) { Warnings = log.Warnings };
    }

    public static Fab ReadPath(string name, string path)
    {
        try
        {
            if (Directory.Exists(path))
            {
                return Read(name, Listings.Folder(path));
            }

            if (!File.Exists(path))
            {
                throw Refusal(path, "there is no such folder or zip");
            }

            using FileStream zip = File.OpenRead(path);
            return ReadZip(name, zip);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw Refusal(path, $"it cannot be read: {e.Message}");
        }
    }

    public static Fab ReadZip(string name, Stream stream)
    {
        using MemoryStream? copy = stream.CanSeek ? null : CopyUpToLimit(stream);
        if ((copy ?? stream).Length > FabLimits.ZipBytes)
        {
            throw Refusal(name, $"the zip is larger than the limit of {FabLimits.ZipBytes >> 20} MB");
        }

        try
        {
            using ZipArchive zip = new(copy ?? stream, ZipArchiveMode.Read, leaveOpen: true);
            return Read(name, Listings.Zip(zip));
        }
        catch (Exception e) when (e is InvalidDataException or IOException)
        {
            throw Refusal(name, "this is not a zip, or it is a damaged one; a fab is a folder of tables, or a zip of that folder");
        }
    }

    private static MemoryStream CopyUpToLimit(Stream stream)
    {
        MemoryStream copy = new();
        byte[] buffer = new byte[1 << 16];
        while (copy.Length <= FabLimits.ZipBytes && stream.Read(buffer) is var read and > 0)
        {
            copy.Write(buffer, 0, read);
        }

        return copy;
    }

    private static FabFileException Refusal(string name, string message)
    {
        ProblemLog log = new(name);
        return log.Stop(log.General(message));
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
