using FabSched.Simulation.Clocks;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Files.Sources;

namespace FabSched.Simulation.Live;

/// <summary>A fab's lots and tools at one moment, as its execution system exports them. Immutable, so threads may share it.</summary>
public sealed class LiveState
{
    internal LiveState(StateDocument document) => Document = document;

    /// <summary>When it was taken, in UTC. If the state gives no zone for it, the fab's zone may still move it.</summary>
    public DateTime Time => new StateClock(Document, null).Now;

    internal StateDocument Document { get; }

    /// <summary>Reads a state from JSON. Its names are checked once it meets a fab.</summary>
    /// <exception cref="InputException">It is not of the form of a state.</exception>
    public static LiveState Parse(ReadOnlySpan<byte> json) => new(StateDocument.Parse(json));

    /// <summary>Reads a JSON file, a table of lots, or a folder, zip or workbook with the tables <c>lots</c> and <c>tools</c>.</summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="time">When it was taken, in UTC, instead of what it says itself.</param>
    /// <exception cref="InputException">It cannot be read, or is not of the form of a state.</exception>
    public static LiveState Load(string path, DateTime? time = null) => Open(path, new(time));

    /// <summary>The same state, in which lots and tools that cannot be used are left out and listed, rather than refused.</summary>
    public LiveState SkippingInvalid() => new(Document with { SkipInvalid = true });

    /// <summary>The same state, with a zone for the times that have none.</summary>
    /// <param name="zone">Such as <c>Asia/Taipei</c>.</param>
    /// <exception cref="InputException">There is no such zone.</exception>
    public LiveState InZone(string zone)
    {
        ArgumentNullException.ThrowIfNull(zone);
        return new(Document with { Zone = Zone.Named(zone).Id });
    }

    internal static LiveState Open(string path, StateReading reading)
    {
        ArgumentNullException.ThrowIfNull(path);
        try
        {
            if (Directory.Exists(path))
            {
                using Package folder = Package.Open(path);
                return new(StateTables.Read(folder, reading));
            }

            using FileStream file = Listings.OpenShared(new(path));
            return Read(Path.GetFileName(path), file, reading);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: {(Path.Exists(path) ? failure.Message : "no such file or folder.")}", "state");
        }
    }

    /// <summary>Reads JSON, whatever it looks like.</summary>
    internal static LiveState ReadJson(byte[] json, StateReading reading) =>
        new(reading.ApplyTo(StateDocument.Parse(RenamedJson.Of(json, (reading.Map ?? NameMap.Empty).Then(reading.FabMap)))));

    /// <summary>Goes by the content, since a pipe has no extension.</summary>
    internal static LiveState Read(string name, Stream stream, StateReading reading)
    {
        using MemoryStream copy = new();
        byte[] buffer = new byte[1 << 16];
        while (copy.Length <= StateDocument.MostBytes && stream.Read(buffer) is var read and > 0)
        {
            copy.Write(buffer, 0, read);
        }

        byte[] bytes = copy.ToArray();
        bool isJson = name.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
            || StrictJson.AsUtf8(bytes).TrimStart(" \t\r\n"u8) is [] or [(byte)'{' or (byte)'[', ..];
        if (isJson || bytes.Length > StateDocument.MostBytes)
        {
            return ReadJson(bytes, reading);
        }

        using Package package = Workbook.IsContent(bytes)
            ? Package.Open(Path.GetFileNameWithoutExtension(name), copy)
            : new(name, [SourceFile.Of("lots.csv", bytes) with { Label = name }]);
        return new(StateTables.Read(package, reading));
    }
}
