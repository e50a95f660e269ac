using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using FabSched.Simulation.Clocks;
using FabSched.Simulation.Documents;
using FabSched.Simulation.Files.Sheets;
using FabSched.Simulation.Live;

namespace FabSched.Service.RunKinds;

/// <summary>Asks for a study that looks ahead from a live state.</summary>
internal abstract record StateRequest(string Fab, string? Id) : StudyRequest(Fab, Id)
{
    /// <summary>Room for the largest state in Base64.</summary>
    public const int MostBytes = StateDocument.MostBytes / 2 * 3;

    /// <summary>The live state, as a dispatch request has it.</summary>
    public JsonElement? State { get; init; }

    /// <summary>In its place, a file of any form that <c>--state</c> reads, in Base64.</summary>
    public string? StateFile { get; init; }

    public Stamp? Time { get; init; }

    /// <summary>The text of a map, such as <c>--map</c> reads. It goes before the one that is kept for the fab.</summary>
    public string? Map { get; init; }

    public bool SkipInvalid { get; init; }

    /// <summary>Null if the request has no state.</summary>
    public StateInput? AddStateTo(Dictionary<string, byte[]> inputs, string? fabMap = null)
    {
        if (Content() is not { } content)
        {
            return Time is null && Map is null ? null : throw StrictJson.Fault(Time is null ? "map" : "time", "needs a state");
        }

        StateInput input = new(Convert.ToHexStringLower(SHA256.HashData(content)), Time, SkipInvalid, Map, fabMap);
        inputs[input.Path()] = content;
        return input;
    }

    private byte[]? Content() => (State, StateFile) switch
    {
        (null, null) => null,
        ({ ValueKind: JsonValueKind.Object } state, null) => JsonMarshal.GetRawUtf8Value(state).ToArray(),
        (_, null) => throw StrictJson.Fault("state", "must be an object. Send a file as stateFile, in Base64"),
        (null, { } text) when Base64.IsValid(text) => Convert.FromBase64String(text),
        (null, _) => throw StrictJson.Fault("stateFile", "must be a file's content in Base64"),
        _ => throw StrictJson.Fault("stateFile", "must not be given together with state"),
    };
}

/// <summary>A state as the caller sent it, which is kept byte for byte, and how it is to be read.</summary>
internal sealed record StateInput(string Sha256, Stamp? Time, bool SkipInvalid, string? Map = null, string? FabMap = null)
{
    /// <summary>By its content, so that two callers who race for one id cannot mix their inputs.</summary>
    public string Path() => $"inputs/{Sha256}";

    public StateDocument Read(byte[] content)
    {
        StateReading reading = new(Time, Map: Parse(Map)) { FabMap = Parse(FabMap), SkipInvalid = SkipInvalid ? true : null };
        return LiveState.Read("state", new MemoryStream(content), reading).Document;
    }

    private static NameMap? Parse(string? map) => map is null ? null : NameMap.Parse("map", Encoding.UTF8.GetBytes(map));
}
