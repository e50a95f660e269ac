using System.Security.Cryptography;
using FabSched.Service.Registry;
using FabSched.Simulation.Forecasts;
using FabSched.Simulation.Live;
using FabSched.Studies.Fabs;

namespace FabSched.Service.RunKinds;

/// <summary>What a forecast in the service looks ahead from. Without a state, that is the fab's initial lots.</summary>
internal sealed record ForecastDefinition(FabVersion Fab, ChosenDispatcher Dispatcher, ForecastSettings Settings, StateInput? State = null)
{
    public const string File = "definition.json";
}

/// <summary>A state as the caller sent it, which is kept byte for byte, and how it is to be read.</summary>
internal sealed record StateInput(string Sha256, DateTime? Time, bool SkipInvalid)
{
    public static StateInput Of(byte[] content, DateTime? time, bool skipInvalid) =>
        new(Convert.ToHexStringLower(SHA256.HashData(content)), time, skipInvalid);

    /// <summary>By its content, so that two callers who race for one id cannot mix their inputs.</summary>
    public string Path() => $"inputs/{Sha256}";

    public StateDocument Read(byte[] content) =>
        (LiveState.Read("state", new MemoryStream(content), Time) is var state && SkipInvalid ? state.SkippingInvalid() : state).Document;
}
